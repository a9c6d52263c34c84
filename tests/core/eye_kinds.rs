//! Each kind of thing that differs per eye, in several spellings, beside what only looks like it.

use glsl_multiview::{Code, Options};

use crate::eyes::outcome;
use crate::shaders::*;

const ATTRIBUTES: &str = "attribute vec4 p; attribute vec3 n; attribute vec2 t;";
const VARYINGS: &str = "varying vec4 A, B; varying vec3 P, N; varying vec2 T;";

fn vertex_shader(text: &str) -> &str {
    match text.trim() {
        "MESH" => "uniform mat4 mvp; void main() { P = p.xyz; N = n; T = t; gl_Position = mvp * p; }",
        "LIT" => {
            "uniform mat4 viewProj, model;
             void main() { P = (model * p).xyz; N = mat3(model) * n; gl_Position = viewProj * model * p; }"
        }
        "EYE_SPACE" => {
            "uniform mat4 proj, modelView;
             void main() { P = (modelView * p).xyz; N = mat3(modelView) * n; gl_Position = proj * modelView * p; }"
        }
        "QUAD" => "void main() { T = p.xy; gl_Position = vec4(p.xy, 0.0, 1.0); }",
        other => other,
    }
}

#[test]
fn each_kind_is_found_by_its_use_and_its_look_alikes_are_not() {
    check_kinds(include_str!("eye_kinds.txt"));
}

#[test]
fn the_letters_of_a_swizzle_make_no_difference() {
    for letters in ["rgba", "stpq"] {
        let respelt = |piece: &str| {
            let (word, rest) = piece.split_at(piece.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(piece.len()));
            let swizzle: Option<String> = word.chars().map(|c| letters.chars().nth("xyzw".find(c)?)).collect();
            swizzle.unwrap_or_else(|| word.to_owned()) + rest
        };
        check_kinds(&include_str!("eye_kinds.txt").split('.').map(respelt).collect::<Vec<_>>().join("."));
    }
}

fn check_kinds(programs: &str) {
    let mut wrong = Vec::new();
    for section in programs.split("\n=== ").skip(1) {
        let (heading, program) = section.split_once('\n').unwrap();
        let (title, expected) = heading.split_once(':').unwrap();
        let (vertex, fragment) = program.split_once("\n--\n").unwrap_or((program, "void main() {}"));
        let vertex = format!("{ATTRIBUTES} {VARYINGS}\n{}", vertex_shader(vertex));
        let fragment = format!("precision highp float; {VARYINGS}\n#define OUT gl_FragColor\n{fragment}");
        let pair = Files::of(&[("a.vert", &vertex), ("a.frag", &fragment)]).convert_pair("a", &Options::default());
        let has_input_warning = pair.iter().flat_map(|it| &it.diagnostics).any(|it| it.code == Code::PerViewInput);
        let found = format!("{}{}", outcome(&pair), if has_input_warning { " !" } else { "" });
        if found.trim() != expected.trim() {
            let reasons: Vec<_> = pair.iter().flat_map(messages).collect();
            wrong.push(format!("{title}: expected `{}`, found `{found}` {reasons:#?}", expected.trim()));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_texture_of_the_screen_is_told_both_fixes() {
    let source =
        "precision highp float; uniform sampler2D s; void main() { gl_FragColor = texture2D(s, gl_FragCoord.xy); }";
    let warning = &fragment(source).diagnostics[0];
    let help = warning.help.as_ref().unwrap();
    assert!(warning.code == Code::PerViewTexture && help.contains("--layered s") && help.contains("--per-view s"));
    for ruling in ["layered", "per-view", "shared"] {
        assert_eq!(messages(&fragment(&format!("// multiview: {ruling}\n{source}"))), [""; 0]);
    }
}
