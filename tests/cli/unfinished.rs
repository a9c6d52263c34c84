//! Texts that a host still adds to or edits. Each gets one message, whose advice is then followed.
//! `js/test/folders.test.js` follows the way through `capture`.

use crate::sandbox::{FRAGMENT, Sandbox, VERTEX};

const CAPTURE: &str = "`glsl-multiview capture PAGE.html --out DIR`, or have auto.js";

/// Checks that `before` gets one message with these words, and that `after` converts with none under `flags`.
#[track_caller]
fn follow(name: &str, before: &str, words: &[&str], after: &str, flags: &str) {
    let name = format!("in/{name}");
    let sandbox = Sandbox::with(&[(&name, before), ("host/inputs.glsl", VERTEX.split("void").next().unwrap())]);
    sandbox.write("host/precision.glsl", "precision mediump float;");
    sandbox.write("host/shade.glsl", "mediump vec4 shade(sampler2D map) { return texture2D(map, vec2(0.5)); }");
    sandbox.report("in", "").says_once(words).says_once(&[CAPTURE]);
    sandbox.write(&name, after);
    sandbox.report("in", flags).converts_cleanly(1);
}

fn main_of(shader: &str) -> &str {
    &shader[shader.find("void").unwrap()..]
}

#[test]
fn names_that_the_host_declares() {
    let words = ["error[unfinished]", "`projectionMat`, `modelViewMat` and `position` are", "--vertex-prelude"];
    follow("a.vert", main_of(VERTEX), &words, main_of(VERTEX), "--vertex-prelude host/inputs.glsl");
    let one = "void main() { gl_Position = position.xyzz; }";
    follow("a.vert", one, &["error[undeclared-name]", "--prelude"], one, "--prelude host/inputs.glsl");
    let call = FRAGMENT.replace("vec4 tint", "sampler2D map").replace("= tint", "= shade(map)");
    follow("a.frag", &call, &["warning[host-supplied]", "--prelude"], &call, "--prelude host/shade.glsl");
}

#[test]
fn slips_of_the_keyboard_are_not_put_down_to_the_host() {
    let sandbox = Sandbox::with(&[("in/a.vert", &VERTEX.replace("Mat *", "Matt *"))]);
    let messages = sandbox.report("in", "").messages();
    assert!(messages.len() == 2 && messages.iter().all(|it| it.contains("did you mean")), "{messages:?}");
}

#[test]
fn an_undeclared_camera_is_named_however_the_shader_gets_through() {
    let shader = |camera: &str| format!("attribute vec4 p;\nvoid main() {{\n  gl_Position = {camera} * p;\n}}");
    for (text, flags, camera) in [
        (shader("czm_modelViewProjectionRelativeToEye"), "--no-validate", "`czm_modelView"),
        (shader("viewProjection"), "-D viewProjection=mat4(1.0)", "`viewProjection`"),
        (shader("MVP"), "", "`MVP`"),
        (shader("\n#ifdef MOVED\nviewMatrix *\n#endif\n2.0"), "", "`viewMatrix`"),
    ] {
        let sandbox = Sandbox::with(&[("in/a.vert", &text)]);
        sandbox.report("in", flags).says_once(&["warning[unfinished]", camera, "not split"]).counts([1, 0, 0]);
    }
    let aliased = VERTEX.replace("= projectionMat", "= projectionMatrix");
    Sandbox::with(&[("in/a.vert", &aliased)]).report("in", "-D projectionMatrix=projectionMat").converts_cleanly(1);
}

#[test]
fn a_precision_that_the_host_adds() {
    let bare = FRAGMENT.replace("precision mediump float;", "precision mediump int;");
    let words = ["warning[unfinished] in/a.frag:2", "above `#version`", "--fragment-prelude"];
    follow("a.frag", &bare, &words, &bare, "--fragment-prelude host/precision.glsl");
    follow("a.frag", &bare, &words, FRAGMENT, "");
    follow("a.frag", &bare, &words, &bare.replace("vec4 tint", "lowp vec4 tint"), "");
}

#[test]
fn placeholders() {
    let shader = |size: &str| FRAGMENT.replace("void", &format!("uniform float weights[{size}];\nvoid"));
    for placeholder in ["%taps%", "$taps", "$taps$", "${taps}", "{{ taps }}", "@taps@"] {
        let words = [&*format!("`{placeholder}` is not GLSL"), "-D taps=VALUE"];
        follow("a.frag", &shader(placeholder), &words, &shader("taps"), "-D taps=4");
    }
    let in_macro = format!("#define N %taps%\n{}", shader("N"));
    follow("a.frag", &in_macro, &["in/a.frag:1: `%taps%`"], &in_macro.replace('%', ""), "-D taps=4");
}

#[test]
fn pragmas_that_the_host_expands() {
    let shader = |line: &str| FRAGMENT.replace("uniform vec4 tint;", line);
    let words = ["error[unfinished]", "`tint` is not declared", "expands `#pragma style`"];
    follow("a.frag", &shader("#pragma style: take vec4 tint"), &words, FRAGMENT, "");
    let unused = format!("#pragma style: take vec4 glow\n{FRAGMENT}");
    let known = format!("#pragma optimize(off)\n#pragma vscode_glsllint_stage : frag\n{FRAGMENT}");
    follow("a.frag", &unused, &["warning[unfinished]", "must be ES 3.00"], &known, "");
}

#[test]
fn lines_of_which_the_host_deletes_one() {
    let shader = |lines: &str| FRAGMENT.replace("uniform vec4 tint;", lines);
    let marked = shader("uniform vec4 tint; // tinted\nconst vec4 tint = vec4(1.0); // plain");
    let branches = shader("#ifdef TINTED\nuniform vec4 tint;\n#else\nconst vec4 tint = vec4(1.0);\n#endif");
    follow("a.frag", &marked, &["declared twice", "#ifdef and #else"], &branches, "");
}

#[test]
fn texts_that_the_host_ends_or_makes_es_300() {
    follow("a.vert", &VERTEX.replace('}', ""), &["if the host adds the rest"], VERTEX, "");
    let volume = FRAGMENT.replace("void", "precision lowp sampler3D;\nvoid");
    follow("a.frag", &volume, &["only ES 3.00 has this type"], FRAGMENT, "");
}

#[test]
fn shaders_in_scripts() {
    let script = |shader: &str| format!("export const sky = `{shader}`;");
    let with = |line: &str| script(&VERTEX.replace("void", &format!("{line}\nvoid")));
    let included = with("#include \"../host/shade.glsl\"");
    follow("a.js", &with("${shade}"), &["this hole", "--expand-includes"], &included, "--expand-includes");
    follow("a.js", &with("#include <shade>"), &["error[unfinished]", "write its text"], &script(VERTEX), "");
    let piece = format!("{}\nexport const more = 'varying float fog;';", script(VERTEX));
    follow("a.js", &piece, &["this piece", "write it into its shader"], &with("varying float fog;"), "");
    let prefixed = format!("{}compile(defines + sky);", script(VERTEX));
    let replaced = prefixed.replace("defines + sky", r"sky.replace('\n', '\n' + defines)");
    follow("a.js", &prefixed, &["put in front", "source.replace("], &replaced, "");
    let odd = script(&format!("#\n{VERTEX}"));
    follow("a.js", &odd, &["/* glsl */"], &odd.replace("= `", "= /* glsl */ `"), "");
    let unstaged = script("varying lowp float fog; void main() {}");
    follow("a.js", &unstaged, &["ends in Vertex or Fragment"], &unstaged.replace("sky", "skyFragment"), "");
}
