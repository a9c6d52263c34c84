//! Files that shaders include.

use crate::sandbox::{FRAGMENT, Sandbox};

const CAMERA: &str = "uniform mat4 projectionMat;\nuniform highp float shift;\n";

fn vertex_with(include: &str) -> String {
    format!(
        "#include {include}\nattribute vec4 position;\nvoid main() {{ gl_Position = projectionMat * position; gl_PointSize = shift; }}\n"
    )
}

#[test]
fn an_included_file_is_written_for_its_includer_and_not_listed() {
    let sandbox = Sandbox::with(&[
        ("in/a.vert", &vertex_with("\"lib/all.glsl\"")),
        ("in/lib/all.glsl", "#include \"../camera.inc\"\n"),
        ("in/camera.inc", CAMERA),
        ("in/unused.glsl", "vec4 tap(sampler2D map) { return texture2D(map, vec2(0.0)); }\n"),
    ]);
    sandbox.convert();
    assert_eq!(sandbox.names("out"), ["a.vert", "camera.inc", "lib/all.glsl", "multiview.json", "unused.glsl"]);
    assert_eq!(sandbox.listed(), ["a.vert"]);
    assert!(sandbox.read("out/a.vert").contains("#include \"lib/all.glsl\""));
    assert!(sandbox.read("out/camera.inc").contains("leftProjectionMat"));
    assert!(sandbox.read("out/unused.glsl").contains("texture(map"));

    sandbox.write("in/lib/all.glsl", CAMERA);
    sandbox.convert();
    assert!(!sandbox.path("out/camera.inc").exists());
}

#[test]
fn an_included_file_with_a_main_is_not_converted_alone() {
    let sandbox =
        Sandbox::with(&[("in/red.frag", "#define RED\n#include \"base.frag\"\n"), ("in/base.frag", FRAGMENT)]);
    sandbox.convert().says("in/base.frag is included");
    assert_eq!(sandbox.listed(), ["red.frag"]);
    assert!(!sandbox.read("out/base.frag").contains("#version"));
}

#[test]
fn includers_come_to_split_the_same_uniforms() {
    let shader = vertex_with("\"camera.glsl\"");
    let sandbox = Sandbox::with(&[("in/a.vert", &shader), ("in/b.vert", &shader), ("in/camera.glsl", CAMERA)]);
    sandbox.write("glsl-multiview.toml", "[[override]]\nfiles = ['b.vert']\nper-view = ['shift']");
    sandbox.convert();
    assert_eq!(sandbox.per_view("a.vert"), ["projectionMat", "shift"]);
    assert!(sandbox.read("out/camera.glsl").contains("leftShift"));
}

#[test]
fn includers_that_cannot_agree_are_named() {
    let shader = vertex_with("\"camera.glsl\"");
    let camera = format!("// The camera.\n{CAMERA}");
    let sandbox = Sandbox::with(&[("in/a.vert", &shader), ("in/b.vert", &shader), ("in/camera.glsl", &camera)]);
    sandbox.write("glsl-multiview.toml", "[[override]]\nfiles = ['b.vert']\nuniform-style = 'array'");
    let run = sandbox.run("convert in --out out").exits(1);
    run.says("chunk-conflict").says("in/b.vert and in/a.vert").says("in/camera.glsl:2:1");
    assert_eq!(sandbox.listed(), ["a.vert"]);
    sandbox.run("convert in --out out --expand-includes").exits(0);
    assert_eq!(sandbox.names("out"), ["a.vert", "b.vert", "multiview.json"]);
}

#[test]
fn both_stages_can_include_their_varyings() {
    let sandbox = Sandbox::with(&[
        ("in/uv.glsl", "varying mediump vec2 uv;\n"),
        ("in/a.vert", "#include \"uv.glsl\"\nvoid main() { uv = vec2(0.0); gl_Position = vec4(0.0); }\n"),
        ("in/a.frag", "#include \"uv.glsl\"\nvoid main() { gl_FragColor = uv.xyxy; }\n"),
    ]);
    sandbox.convert();
    assert_eq!(sandbox.listed(), ["a.frag", "a.vert"]);
}

#[test]
fn a_file_from_an_include_folder_is_mirrored_too() {
    let sandbox = Sandbox::with(&[("in/a.vert", &vertex_with("<gl/camera>")), ("lib/gl/camera.glsl", CAMERA)]);
    sandbox.run("convert in --out out").exits(1).says("in/a.vert:1:").says("-I");
    sandbox.run("convert in --out out -I lib").exits(0).says("lib/gl/camera.glsl is from an include folder");
    assert!(sandbox.read("out/gl/camera.glsl").contains("leftProjectionMat"));
    sandbox.run("convert in --out lib -I lib").exits(2).says("never overwritten");
    assert_eq!(sandbox.read("lib/gl/camera.glsl"), CAMERA);
}

#[test]
fn an_include_that_is_not_written_is_never_silent() {
    let sandbox = Sandbox::with(&[("in/a.vert", &vertex_with("\"../camera.glsl\"")), ("camera.glsl", CAMERA)]);
    sandbox.convert().says("warning[include]").says("in/a.vert:1:").says("camera.glsl unconverted");
    sandbox.run("convert in --out out --strict").exits(1);
    assert_eq!(sandbox.names(""), ["camera.glsl", "in/a.vert", "out/multiview.json"]);
    sandbox.run("convert in/a.vert").exits(0).prints("#include").says("--expand-includes");
    sandbox.write("in/a.frag", FRAGMENT);
    assert_eq!(sandbox.run("convert in/a.vert --expand-includes").exits(0).prints("leftProjectionMat").stderr, "");
}

#[test]
fn a_cycle_is_a_located_error() {
    let sandbox = Sandbox::with(&[("in/a.vert", &vertex_with("\"b.glsl\"")), ("in/b.glsl", "#include \"./a.vert\"\n")]);
    sandbox.run("convert in --out out").exits(1).says("error[include]").says("in/b.glsl:1:");
}

#[test]
fn an_error_in_an_included_file_is_shown_once() {
    let shader = vertex_with("\"camera.glsl\"");
    let camera = format!("{CAMERA}float f() {{ return missing; }}\n");
    let sandbox = Sandbox::with(&[("in/a.vert", &shader), ("in/b.vert", &shader), ("in/camera.glsl", &camera)]);
    let run = sandbox.run("convert in --out out").exits(1).says("2 refused");
    assert_eq!(run.stderr.matches("in/camera.glsl:3:").count(), 1, "{}", run.stderr);
}
