//! What stays as it is, and what is refused. `docs/rewrites.md` holds the plain befores and afters.

use glsl_multiview::manifest::{Checked, RenamedKind};
use glsl_multiview::{Extension, Options, Stage, UniformStyle, convert};

use crate::shaders::*;

const CAMERA: &str = "attribute vec4 p;\nuniform mat4 mvp;\nvoid main() { gl_Position = mvp * p; }\n";

#[test]
fn converting_the_output_changes_nothing() {
    let styles = [options(|_| ()), options(|it| it.views = 1), options(|it| it.uniform_style = UniformStyle::Array)];
    for (files, options) in [(hard_shaders(), &styles[0]), (hard_shaders(), &styles[1])]
        .into_iter()
        .chain(styles.iter().map(|style| (fixtures(), style)))
    {
        let once = files.converted(options);
        for (name, twice) in once.converted(options).0 {
            assert_eq!(twice, once.0[&name], "{name}");
        }
        for stem in files.stems() {
            let split = |files: &Files| -> Vec<_> {
                let uniforms = files
                    .convert_pair(stem, options)
                    .iter()
                    .flat_map(|it| entry(it).per_view.clone())
                    .collect::<Vec<_>>();
                let mut views: Vec<_> = uniforms.into_iter().map(|uniform| (uniform.name, uniform.views)).collect();
                views.sort();
                views
            };
            assert_eq!(split(&once), split(&files), "{stem}");
        }
    }
}

#[test]
fn added_lines_end_as_the_file_does() {
    let with_lf = text(&vertex(CAMERA)).to_owned();
    for line_end in ["\r\n", "\r"] {
        assert_eq!(text(&vertex(&CAMERA.replace('\n', line_end))), with_lf.replace('\n', line_end));
    }
    assert_eq!(text(&vertex(CAMERA.trim_end())), with_lf.trim_end());
}

#[test]
fn spaces_from_a_web_page_become_plain_ones_but_not_in_comments() {
    let converted = vertex(&format!("//\u{a0}é\n{}", CAMERA.replace(' ', "\u{a0}")));
    assert_eq!(text(&converted).replace("//\u{a0}é\n", ""), text(&vertex(CAMERA)));
}

#[test]
fn options_shape_the_header_and_the_uniforms() {
    let with = |change: fn(&mut Options)| convert("a.vert", CAMERA, &options(change));
    assert_eq!(text(&with(|it| it.views = 1)), format!("#version 300 es\n{}", CAMERA.replace("attribute", "in")));
    assert!(
        text(&with(|it| it.extension = Extension::Multiview)).contains("\n#extension GL_OVR_multiview : require\n")
    );
    let four = with(|it| it.views = 4);
    assert!(text(&four).contains("num_views = 4) in;\nin vec4 p;\nuniform mat4 mvp[4];\n"));
    assert_eq!(entry(&four).per_view[0].views, ["mvp[0]", "mvp[1]", "mvp[2]", "mvp[3]"]);
    assert_refused(&with(|it| it.views = 5), "config 5 views");
    assert_refused(
        &convert("a.vert", text(&four), &Options::default()),
        "cannot-convert a.vert:3:20: this shader is already written for 4",
    );
}

#[test]
fn new_names_keep_to_the_style_of_the_old() {
    for (name, left) in [
        ("u_view", "left_u_view"),
        ("VIEW_MATRIX", "LEFT_VIEW_MATRIX"),
        ("_View", "left_View"),
        ("defined", "leftDefined"),
        ("uMV", "leftUMV"),
    ] {
        assert_eq!(entry(&vertex(&CAMERA.replace("mvp", name))).per_view[0].views[0], left);
    }
}

#[test]
fn a_name_that_only_looks_like_a_clash_is_left_alone() {
    let body = "precision mediump float;\n#define filter 1\nuniform float round, texture;\nstruct S { float inverse; };\n\
                void main() { float textureLod = round * texture * float(filter); }\n";
    assert_eq!(text(&fragment(body)), format!("#version 300 es\n{body}"));
}

#[test]
fn renames_that_the_host_sees_are_listed_and_warned_about() {
    let converted = vertex(
        "attribute float centroid; struct A { float active; }; struct B { A a; }; struct Unseen { float common; };\n\
         uniform B filter; varying float smooth; void main() { smooth = centroid * filter.a.active; }",
    );
    let renamed: Vec<_> = entry(&converted).renamed.iter().map(|it| (it.kind, &*it.from, &*it.to)).collect();
    let expected = [
        (RenamedKind::Attribute, "centroid", "centroid_"),
        (RenamedKind::Field, "active", "active_"),
        (RenamedKind::Uniform, "filter", "filter_"),
    ];
    assert_eq!(renamed, expected);
    assert_eq!(messages(&converted).len(), 3);
}

#[test]
fn stages_that_are_converted_apart_agree_on_varyings() {
    let files = hard_shaders();
    for name in ["new-name-in-the-way.vert", "new-name-in-the-way.frag"] {
        let alone = files.convert(&[name], &Options::default());
        assert!(
            text(&alone[0]).contains(" vec2 smooth_;\n") && text(&alone[0]).contains(" float texture_;\n"),
            "{}",
            text(&alone[0])
        );
    }
}

#[test]
fn defines_choose_what_is_checked_and_never_reach_the_output() {
    let files = hard_shaders();
    let plain = files.converted(&Options::default());
    for defines in [&["ONE"][..], &["TWO"], &["ONE", "TWO"]] {
        assert_eq!(files.converted(&defining(defines)).0, plain.0, "{defines:?}");
    }
    for stem in files.stems() {
        for conversion in files.convert_pair(stem, &defining(&["COUNT=2", "ONE"])) {
            assert_eq!(entry(&conversion).naga, Checked::Passed, "{:?}", messages(&conversion));
        }
    }
}

#[test]
fn a_branch_that_does_not_parse_gets_its_words_converted_and_a_warning() {
    let converted = fragment("void main() {\n#ifdef LATER\ngl_FragColor = texture2D(map, uv) +;\n#endif\n}\n");
    assert!(text(&converted).contains("fragColor = texture(map, uv) +;"));
    assert!(messages(&converted)[0].starts_with("unread-branch a.frag:2:1"), "{:?}", messages(&converted));
}

#[test]
fn branches_that_test_one_macro_are_read_in_step() {
    let source = "#ifndef MODE\n#define MODE 0\n#endif\nvoid main() {\nhighp vec2 both;\n#if (MODE == 1)\n#define luma both.x\n#endif\n\
                  #if (MODE == 0)\nhighp float luma;\n#endif\nluma = 1.0;\n}";
    assert_eq!(messages(&fragment(source)), [""; 0]);
}

#[test]
fn the_content_tells_the_stage_when_the_name_does_not() {
    let stage = |text| convert("shader.glsl", text, &Options::default());
    assert_eq!(entry(&stage(CAMERA)).stage, Stage::Vertex);
    assert_eq!(entry(&stage("// gl_Position\nvoid main() { gl_FragColor = vec4(1); }")).stage, Stage::Fragment);
    assert_refused(&stage("void main() {}"), "unknown-stage shader.glsl:1:1");
    let both = "void main() {\n#ifdef VERTEX\ngl_Position = vec4(0);\n#else\ngl_FragColor = vec4(1);\n#endif\n}";
    assert_refused(&stage(both), "unknown-stage shader.glsl:5:1: this file has both stages");
}

#[test]
fn what_cannot_be_converted_is_refused_at_its_place() {
    let samplers = "precision mediump float; uniform sampler2D maps[2]; struct S { vec4 c; };\n";
    for (source, expected) in [
        (
            format!(
                "{samplers}S get(sampler2D s) {{ return S(vec4(0)); }}\nvoid main() {{ for (int i = 0; i < 2; i++) get(maps[i]); }}"
            ),
            "3:47: ES 3.00 wants a constant index",
        ),
        (
            format!("{samplers}void f(float a[2]) {{}}\nvoid main() {{ float a[2]; f((1, a)); }}"),
            "3:33: WebGL2 does not allow an array",
        ),
        (
            format!("{samplers}#define GLOBAL(n) float n = time;\nuniform float time; GLOBAL(t)\nvoid main() {{}}"),
            "3:28: ES 3.00 wants a global's",
        ),
        (
            format!(
                "{samplers}#define LEAST(x) min(x, x)\nint min(int a, int b) {{ return a; }}\nvoid main() {{ LEAST(1); LEAST(1.0); }}"
            ),
            "2:18: this can mean both",
        ),
        (
            format!("{samplers}struct C {{ mat4 view; sampler2D map; }};\nuniform C camera;\nvoid main() {{}}"),
            "3:11: `camera` differs per eye, but cannot",
        ),
        (
            "void main() { bool many = gl_MaxVaryingVectors > 30; }".to_owned(),
            "1:27: ES 3.00 has no `gl_MaxVaryingVectors`",
        ),
        (
            "#define START uniform highp mat4 view; void\nSTART main() {}".to_owned(),
            "2:1: `view` differs per eye, but cannot",
        ),
        (
            "#version 300 es\nuniform Scene { highp mat4 projection; };\nvoid main() {}".to_owned(),
            "2:28: `projection` differs per eye, but cannot",
        ),
    ] {
        let refused = fragment(&source);
        assert_refused(&refused, &format!("cannot-convert a.frag:{expected}"));
        assert!(refused.diagnostics[0].help.is_some());
    }
}

#[test]
fn other_languages_are_named() {
    for (source, expected) in [
        ("", "1:1: the file is empty"),
        ("#version 330 core\nvoid main() {}", "1:10: this looks like desktop GLSL"),
        (
            "void main() { gl_Position = gl_ModelViewProjectionMatrix * gl_Vertex; }",
            "1:29: this looks like desktop GLSL",
        ),
        ("void mainImage(out vec4 c, in vec2 p) { c = vec4(iTime); }", "1:6: this looks like a Shadertoy snippet"),
        ("float4 main(float2 uv : TEXCOORD) : SV_Target { return 0; }", "1:1: this looks like HLSL"),
    ] {
        assert_refused(&fragment(source), &format!("not-webgl a.frag:{expected}"));
    }
    assert!(text(&fragment("#define float4 vec4\nvoid main() { mediump float4 c; }")).ends_with("float4 c; }"));
}

#[test]
fn the_older_spelling_of_the_extension_gets_a_note() {
    let older = options(|it| (it.extension, it.strict) = (glsl_multiview::Extension::Multiview, true));
    let conversion = glsl_multiview::convert("a.vert", "void main() {}", &older);
    assert!(text(&conversion).contains("#extension GL_OVR_multiview : require"));
    assert!(messages(&conversion)[0].starts_with("extension-name a.vert:1:1: WebGL promises only"));
    assert_eq!(messages(&vertex("void main() {}")), [""; 0]);
}
