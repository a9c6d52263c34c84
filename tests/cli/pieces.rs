//! The outside inputs in `pieces/`: a folder for each habit of real projects, whose README gives the right result.

use std::path::PathBuf;

use crate::sandbox::{Report, Sandbox};

/// Each is in the name of a test here.
const FOLDERS: [&str; 12] = [
    "engine-include",
    "half-pair",
    "host-declares",
    "host-pragma",
    "host-prefix",
    "line-variants",
    "main-without-gl",
    "mislabelled-script",
    "placeholder",
    "pushed-lines",
    "summary-counts",
    "untagged-piece",
];

const VERTEX_PRELUDE: &str = "uniform mat4 modelViewMatrix, projectionMatrix;
uniform mat3 normalMatrix;
attribute vec3 position, normal;
attribute vec2 uv;";
const PRELUDES: &str = "--vertex-prelude inputs.glsl --fragment-prelude precision.glsl";

fn pieces() -> PathBuf {
    let shared = std::env::var_os("GLSL_MULTIVIEW_SHARED");
    let shared = shared.expect("GLSL_MULTIVIEW_SHARED must name the folder of outside shaders");
    std::path::absolute(shared).unwrap().join("pieces")
}

fn convert(folder: &str, flags: &str) -> (Sandbox, Report) {
    let sandbox = Sandbox::with(&[("inputs.glsl", VERTEX_PRELUDE), ("precision.glsl", "precision highp float;")]);
    let report = sandbox.report(pieces().join(folder), flags);
    (sandbox, report)
}

#[track_caller]
fn assert_unchanged(sandbox: &Sandbox, folder: &str) {
    for entry in pieces().join(folder).read_dir().unwrap().map(Result::unwrap) {
        assert_eq!(sandbox.tree("out")[entry.file_name().to_str().unwrap()], std::fs::read(entry.path()).unwrap());
    }
}

#[test]
#[ignore = "needs GLSL_MULTIVIEW_SHARED"]
fn every_folder_is_tested() {
    let entries = pieces().read_dir().unwrap().map(Result::unwrap).filter(|entry| entry.path().is_dir());
    let mut folders: Vec<_> = entries.map(|entry| entry.file_name()).collect();
    folders.sort();
    assert_eq!(folders, FOLDERS);
}

#[test]
#[ignore = "needs GLSL_MULTIVIEW_SHARED"]
fn host_declares() {
    let cameras = ["`modelViewMatrix`", "`normalMatrix`", "`projectionMatrix`"];
    let report = convert("host-declares", "").1;
    report.says_once(&cameras).says_once(&["--prelude", "capture", "auto.js"]).counts([0, 0, 1]);
    let (sandbox, report) = convert("host-declares", PRELUDES);
    report.converts_cleanly(1);
    assert_eq!(sandbox.per_view("glow.js#glow.vertexShader"), ["modelViewMatrix", "projectionMatrix", "normalMatrix"]);
    let defines = "-D modelViewMatrix=mat4(1.0) -D projectionMatrix=mat4(1.0) -D normalMatrix=mat3(1.0) \
                   -D position=vec3(0.0) -D normal=vec3(1.0)";
    for flags in ["--no-validate", defines] {
        convert("host-declares", flags).1.says_once(&cameras).says_once(&["warning", "not split"]);
    }
}

#[test]
#[ignore = "needs GLSL_MULTIVIEW_SHARED"]
fn host_prefix_and_host_pragma() {
    convert("host-prefix", "").1.says_once(&["warning", "precision", "above `#version`"]).counts([1, 0, 0]);
    convert("host-prefix", PRELUDES).1.converts_cleanly(1);
    convert("host-pragma", "").1.says_once(&["warning", "#pragma painter", "must be ES 3.00"]).counts([1, 0, 0]);
}

#[test]
#[ignore = "needs GLSL_MULTIVIEW_SHARED"]
fn untagged_piece_main_without_gl_and_pushed_lines() {
    for folder in ["untagged-piece", "main-without-gl", "pushed-lines"] {
        let (sandbox, report) = convert(folder, "");
        report.says_once(&["warning", "left alone", "capture"]).counts([0, 1, 0]);
        assert_unchanged(&sandbox, folder);
    }
}

#[test]
#[ignore = "needs GLSL_MULTIVIEW_SHARED"]
fn engine_include() {
    let messages = convert("engine-include", "").1.counts([0, 1, 1]).messages();
    let (_, message) = messages[0].split_once("ground.js:3: ").unwrap();
    assert!(message.contains("capture") && !message.contains("folder") && !message.contains("-I"), "{message}");
}

#[test]
#[ignore = "needs GLSL_MULTIVIEW_SHARED"]
fn half_pair() {
    let (sandbox, report) = convert("half-pair", "");
    report.counts([0, 1, 1]);
    assert_unchanged(&sandbox, "half-pair");
    convert("half-pair", PRELUDES).1.converts_cleanly(2);
}

#[test]
#[ignore = "needs GLSL_MULTIVIEW_SHARED"]
fn line_variants_and_placeholder() {
    convert("line-variants", "").1.says_once(&["deletes one of the lines", "capture"]).counts([0, 0, 1]);
    convert("placeholder", "").1.says_once(&["`%sheetCount%`", "a placeholder", "capture"]).counts([0, 0, 1]);
}

#[test]
#[ignore = "needs GLSL_MULTIVIEW_SHARED"]
fn mislabelled_script() {
    let (sandbox, report) = convert("mislabelled-script", "");
    report.converts_cleanly(1);
    assert_eq!(sandbox.manifest()["shaders"]["page.html#ring-vertex"]["stage"], "vertex");
}

#[test]
#[ignore = "needs GLSL_MULTIVIEW_SHARED"]
fn summary_counts() {
    convert("summary-counts", "").1.says_once(&["warning", "found no shaders"]).counts([0, 0, 0]);
}
