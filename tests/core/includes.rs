//! Files that are parts of other shaders.

use glsl_multiview::{Options, convert};

use crate::shaders::*;

#[test]
fn every_shader_needs_the_same_text_of_a_chunk() {
    let files = hard_shaders();
    let converted = files.converted(&Options::default());
    let conversions: Vec<_> = files.stems().flat_map(|stem| files.convert_pair(stem, &Options::default())).collect();
    let chunks: Vec<_> = conversions.iter().flat_map(|it| &it.output.as_ref().unwrap().chunks).collect();
    assert_eq!(chunks.len(), 9);
    for chunk in chunks {
        assert_eq!(chunk.text, converted.0[&chunk.source.name]);
    }
}

#[test]
fn include_lines_stay_and_can_be_inlined() {
    let files = Files::of(&[
        ("a.frag", "#include <b> // why\n#include b;\nvoid main() { f(); }"),
        ("b", "#pragma once\nvoid f() { gl_FragDepthEXT = 1.0; }"),
    ]);
    let converted = files.convert(&["a.frag"], &Options::default());
    assert_eq!(text(&converted[0]), format!("#version 300 es\n{}", files.0["a.frag"]));
    let inlined = converted[0].output.as_ref().unwrap().with_includes_inlined();
    assert!(inlined.contains("gl_FragDepth = 1.0") && !inlined.contains("#include"));
    assert_eq!(messages(&fragment(&inlined)), [""; 0]);
}

#[test]
fn errors_point_into_the_file_that_has_them() {
    let refused = |b: &str| {
        Files::of(&[("a.frag", "\n#include \"b\"\nvoid main() {}"), ("b", b)])
            .convert(&["a.frag"], &Options::default())
            .remove(0)
    };
    assert_refused(&refused("#ifdef X\n#include \"c\"\n#endif"), "include b:2:1: cannot include `c`");
    assert_refused(&refused("#include \"a.frag\""), "include b:1:1: circular include: a.frag -> b -> a.frag");
    assert_refused(&refused("varying lowp float v;\nconst int n = missing;"), "undeclared-name b:2:15");
}

#[test]
fn a_part_alone_gets_no_header_and_no_entry() {
    for (part, expected) in [
        (
            "vec4 tap(sampler2D s) { return texture2D(s, uv); }\n#pragma glslify: export(tap)",
            "vec4 tap(sampler2D s) { return texture(s, uv); }\n#pragma glslify: export(tap)",
        ),
        (
            "float round(float x) { return x; }\n#pragma glslify: export(round)",
            "float round_(float x) { return x; }\n#pragma glslify: export(round_)",
        ),
        ("if (fade) colour *= textureCube(sky, ray);", "if (fade) colour *= texture(sky, ray);"),
    ] {
        let converted = convert("part.glsl", part, &Options::default());
        assert_eq!(text(&converted), expected);
        assert!(converted.output.unwrap().entry.is_none());
    }
    let camera = convert("part.glsl", "uniform mat4 view;", &Options::default());
    assert!(messages(&camera)[1].starts_with("part part.glsl:1:14: `view` is now `leftView` and `rightView`"));
    let needs_main = convert("part.glsl", "uniform float time;\nfloat t = time;", &Options::default());
    assert_refused(&needs_main, "cannot-convert part.glsl:2:7");
}
