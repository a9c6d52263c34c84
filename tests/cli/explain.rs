//! `explain`

use serde_json::json;

use crate::sandbox::{BROKEN, Sandbox};

#[test]
fn each_uniform_has_a_verdict_and_its_source_line() {
    let sandbox = Sandbox::with_pair();
    let run = sandbox.run("explain in").exits(0).prints("lit.vert (vertex)").prints("vec4 tint: shared: ");
    run.prints("mat4 projectionMat: per-view (projection): ").prints("lit.vert:2:14  uniform mat4 projectionMat;");
    sandbox.run("explain in/lit.frag --per-view tint").exits(0).prints("vec4 tint: per-view");
    assert_eq!(sandbox.names(""), ["in/lit.frag", "in/lit.vert"]);
}

#[test]
fn json_has_the_same_and_the_diagnostics() {
    let sandbox = Sandbox::with_pair();
    sandbox.write("in/z.frag", BROKEN);
    let report = sandbox.run("explain in/lit.vert in/z.frag --format json").exits(1).json();
    let uniform = &report["shaders"][0]["uniforms"][0];
    assert_eq!([&uniform["name"], &uniform["verdict"], &uniform["role"]], ["projectionMat", "perView", "projection"]);
    assert_eq!(uniform["declared"], json!({ "file": "in/lit.vert", "line": 2, "column": 14 }));
    assert_ne!(uniform["reason"], "");
    assert_eq!(report["diagnostics"][0]["file"], "in/z.frag");
}
