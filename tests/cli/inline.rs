//! `--inline`

use crate::sandbox::{BROKEN, Sandbox, VERTEX};

fn page(shader: &str) -> String {
    format!("<p>café © déjà</p>\r\n<script id=\"vs\" type=\"x-shader/x-vertex\">\n{shader}</script>\n")
}

#[test]
fn hosts_are_taken_only_on_request_and_listed_by_shader() {
    let sandbox = Sandbox::with(&[("in/demo.html", &page(VERTEX)), ("in/plain.js", "go();\n"), ("in/a.vert", VERTEX)]);
    sandbox.run("convert in/demo.html").exits(2).says("--inline");
    sandbox.run("convert in --out out --inline").exits(0);
    assert_eq!(sandbox.listed(), ["a.vert", "demo.html#vs"]);
    assert!(sandbox.read("out/demo.html").contains("x-vertex\">#version 300 es"));
    assert_eq!(sandbox.read("out/plain.js"), "go();\n");
    assert_eq!(sandbox.run("convert in/demo.html --inline").exits(0).stdout, sandbox.read("out/demo.html"));
    sandbox.convert();
    assert_eq!(sandbox.names("out"), ["a.vert", "multiview.json"]);
}

#[test]
fn a_host_keeps_its_encoding() {
    let sandbox = Sandbox::with(&[("in/demo.html", &page(VERTEX))]);
    let converted = sandbox.run("convert in/demo.html --inline").exits(0).stdout;
    let encoders: [fn(&str) -> Vec<u8>; 3] = [
        |text| format!("\u{feff}{text}").into_bytes(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
    ];
    for encode in encoders {
        sandbox.write("in/demo.html", encode(&page(VERTEX)));
        sandbox.run("convert in --out out --inline").exits(0);
        assert_eq!(sandbox.tree("out")["demo.html"], encode(&converted));
    }
}

#[test]
fn an_error_points_into_the_host() {
    let sandbox = Sandbox::with(&[("in/app.js", &format!("// An app.\nconst fs = glsl`{BROKEN}`;\n"))]);
    sandbox.run("convert in --out out --inline").exits(1).says("in/app.js:3:18");
    assert_eq!(sandbox.listed(), [""; 0]);
}
