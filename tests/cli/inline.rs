//! `--inline`

use crate::sandbox::{BROKEN, FRAGMENT, Sandbox, VERTEX};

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

#[test]
fn a_run_without_inline_names_the_files_that_it_passes_over() {
    let sandbox = Sandbox::with(&[("in/demo.html", &page(VERTEX)), ("in/plain.js", "go();\n")]);
    sandbox.run("convert in --out out").exits(2).says("in/demo.html holds shaders").says("pass --inline");
    sandbox.write("in/a.vert", VERTEX);
    sandbox.convert().says("in/demo.html holds shaders too; pass --inline");
    sandbox.report("in", "").converts_cleanly(2);
}

#[test]
fn the_summary_counts_shaders_and_the_report_still_counts_files() {
    let script = format!("a = `{VERTEX}`; b = `{VERTEX}`; c = `${{more}}\n{VERTEX}`; d = `{VERTEX} float x = y;`;");
    let sandbox = Sandbox::with(&[("in/a.js", &script), ("in/plain.js", ""), ("in/part.glsl", "float one;")]);
    sandbox
        .run("convert in --out out --inline")
        .says("2 shaders converted, 1 part converted, 1 left alone, 1 refused:");
    let summary = &sandbox.report("in", "").counts([2, 1, 1]).0["summary"];
    assert_eq!([&summary["files"], &summary["converted"], &summary["refused"]], [3, 2, 1]);
}

/// Two files of one program, with `SHADER` for each stage's text.
const PAIRS: &[[(&str, &str); 2]] = &[
    [("sky.vert.js", "export default SHADER"), ("sky.frag.js", "export default SHADER")],
    [("SkyVS.js", "var shader = SHADER"), ("SkyFS.js", "var shader = SHADER")],
    [("vertex/sky.ts", "export default SHADER"), ("fragment/sky.ts", "export default SHADER")],
    [("a.js", "export const skyVS = SHADER"), ("b.js", "export const skyFS = SHADER")],
    [("a.js", "exports.skyVS = SHADER"), ("b.js", "exports.skyFS = SHADER")],
    [("a.js", "export const vertexShader = SHADER"), ("b.js", "export const fragmentShader = SHADER")],
    [("a.js", "export const quad = SHADER"), ("b.js", "import { quad as q } from './a.js'; link(q, SHADER)")],
];

fn with_two_files(pair: &[(&str, &str); 2], shaders: [&str; 2]) -> Sandbox {
    let sandbox = Sandbox::with(&[("in/other.js", &format!("const seaVS = `{VERTEX}`, seaFS = `{FRAGMENT}`;"))]);
    for ((name, script), shader) in pair.iter().zip(shaders) {
        sandbox.write(&format!("in/{name}"), script.replace("SHADER", &format!("`{shader}`")));
    }
    sandbox
}

#[test]
fn stages_in_two_files_split_the_same_uniforms() {
    let vertex = VERTEX.replace("void", "uniform mediump vec4 tint; // multiview: per-view\nvoid");
    for pair in PAIRS {
        let sandbox = with_two_files(pair, [&vertex, FRAGMENT]);
        sandbox.report("in", "").converts_cleanly(4);
        let fragment = sandbox.read(&format!("out/{}", pair[1].0));
        assert!(fragment.contains("leftTint") && !sandbox.read("out/other.js").contains("leftTint"), "{pair:?}");
        assert_eq!(sandbox.run(&format!("convert --inline in/{}", pair[1].0)).stdout, fragment);
    }
}

#[test]
fn stages_in_two_files_are_left_as_they_were_together() {
    for pair in PAIRS {
        let sandbox = with_two_files(pair, [VERTEX, &format!("${{lights}}\n{FRAGMENT}")]);
        let messages = sandbox.report("in", "").counts([2, 2, 0]).messages();
        assert!(messages.iter().any(|it| it.contains("left alone too") && it.contains(pair[1].0)), "{messages:?}");
        let vertex = sandbox.read(&format!("in/{}", pair[0].0));
        assert_eq!(sandbox.read(&format!("out/{}", pair[0].0)), vertex);
        assert_eq!(sandbox.run(&format!("convert --inline in/{}", pair[0].0)).stdout, vertex);
    }
}

#[test]
fn a_folders_only_vertex_file_serves_every_fragment_file() {
    let module = |shader: &str| format!("export default `{shader}`");
    let sandbox = Sandbox::with(&[("in/quad.vert.js", &module(VERTEX)), ("in/blur.frag.js", &module(FRAGMENT))]);
    sandbox.write("in/glow.frag.js", module(BROKEN));
    sandbox.report("in", "").counts([0, 2, 1]);
    sandbox.report("in", "--exclude glow.*").converts_cleanly(2);
}

#[test]
fn two_pages_are_two_apps() {
    let broken = format!("<script id=\"fs\" type=\"x-shader/x-fragment\">{BROKEN}</script>");
    Sandbox::with(&[("in/a.html", &page(VERTEX)), ("in/b.html", &broken)]).report("in", "").counts([1, 0, 1]);
}
