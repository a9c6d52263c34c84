//! A whole app goes in, and a folder that runs comes out.

use crate::sandbox::{FRAGMENT, Sandbox, VERTEX};

fn app() -> Sandbox {
    let script = format!("link(`{VERTEX}`, `{FRAGMENT}`);");
    Sandbox::with(&[
        ("in/app.js", &script),
        ("in/look.css", "p {}"),
        ("in/art/mesh.bin", "\0\r\n"),
        ("in/.env", "hidden"),
        ("in/node_modules/lib/a.css", ""),
        ("in/glsl-multiview.toml", "exclude = ['*.psd']"),
        ("in/art/raw.psd", ""),
    ])
}

#[test]
fn other_files_are_named_and_copied_on_request() {
    let sandbox = app();
    sandbox.run("convert in --inline --out out").exits(0).says("art/mesh.bin and 1 other file were not copied");
    sandbox.report("in", "").says_once(&["pass --copy-files"]);
    sandbox.report("in", "--copy-files").converts_cleanly(2);
    assert_eq!(sandbox.names("out"), ["app.js", "art/mesh.bin", "look.css", "multiview.json"]);
    assert_eq!(sandbox.read("out/art/mesh.bin"), "\0\r\n");
    sandbox.run("convert in --inline --copy-files --out out --check").exits(0);
    sandbox.remove("in/art/mesh.bin");
    sandbox.run("convert in --inline --copy-files --out out").exits(0).says("1 removed");
    sandbox.run("convert in --inline --copy-files --out in").exits(2).says("never overwritten");
}

#[test]
fn an_included_file_is_converted_and_not_copied() {
    let sandbox = app();
    sandbox.write("in/a.frag", format!("#include \"fog.txt\"\n{FRAGMENT}"));
    sandbox.write("in/fog.txt", "uniform lowp float smooth;");
    sandbox.run("convert in --inline --copy-files --out out").exits(0);
    assert_eq!(sandbox.read("out/fog.txt"), "uniform lowp float smooth_;");
}

#[test]
fn converting_the_output_again_changes_nothing() {
    let fragment = "varying vec2 at; void main() { gl_FragColor = vec4(at, level, 1.0); }";
    for prelude in [
        "precision mediump float;\n#define level 0.5",
        "#extension GL_OES_standard_derivatives : enable\nprecision mediump float; // host\nuniform float level;",
        "precision mediump float; uniform sampler2D texture; varying float smooth;\n#define level texture2D(texture, at).r",
        "precision mediump float; uniform float time; float level = time;",
    ] {
        let sandbox = app();
        sandbox.write("host.glsl", prelude);
        sandbox.write("in/app.js", format!("link(`{VERTEX}`, `{fragment}`);"));
        sandbox.write("in/a.vert", VERTEX);
        sandbox.write("in/a.frag", fragment);
        for flags in ["--fragment-prelude host.glsl", "--fragment-prelude host.glsl --views 1"] {
            sandbox.run(&format!("convert in --inline --copy-files --out once {flags}")).exits(0);
            sandbox.run(&format!("convert once --inline --copy-files --out twice {flags}")).exits(0);
            let [mut once, mut twice] = ["once", "twice"].map(|folder| sandbox.tree(folder));
            // It records where each file came from.
            assert!(once.remove("multiview.json").is_some() && twice.remove("multiview.json").is_some());
            assert!(once == twice, "{prelude}\n{}", sandbox.read("twice/a.frag"));
        }
    }
}

#[test]
fn an_es_300_original_still_gets_its_prelude() {
    let shader =
        "#version 300 es\nprecision mediump float; uniform float other; out vec4 c; void main() { c = vec4(level); }";
    let sandbox =
        Sandbox::with(&[("in/a.frag", shader), ("host.glsl", "precision mediump float; uniform float level;")]);
    sandbox.report("in", "--prelude host.glsl").converts_cleanly(1);
    assert!(sandbox.read("out/a.frag").contains("uniform float level;"));
}
