//! `review`

use crate::sandbox::{BROKEN, FRAGMENT, Sandbox, VERTEX};

const REVIEW: &str = "review in --snapshots snaps";

fn accepted() -> Sandbox {
    let sandbox = Sandbox::with_pair();
    sandbox.run(REVIEW).exits(1).prints("new: lit.vert").prints("+#version 300 es").says("--accept");
    assert!(!sandbox.path("snaps").exists());
    sandbox.run(&format!("{REVIEW} --accept")).exits(0).says("2 accepted");
    sandbox
}

#[test]
fn a_snapshot_reads_as_facts_and_then_the_shader() {
    let sandbox = accepted();
    let facts = "// glsl-multiview snapshot 1\n// stage: vertex\n\
        // per-view: mat4 projectionMat (projection) -> leftProjectionMat, rightProjectionMat\n\
        // per-view: mat4 modelViewMat (modelView) -> leftModelViewMat, rightModelViewMat\n// ---\n";
    assert_eq!(sandbox.read("snaps/lit.vert.snap"), facts.to_owned() + &sandbox.run("convert in/lit.vert").stdout);
    assert_eq!(sandbox.run(REVIEW).exits(0).says("No changes").stdout, "");
}

#[test]
fn a_change_to_the_uniforms_comes_before_the_diff() {
    let shown = accepted().run(&format!("{REVIEW} --per-view tint")).exits(1).stdout;
    assert!(shown.starts_with("changed: lit.frag\n  + per-view: vec4 tint"), "{shown}");
    assert!(shown.contains("\n-uniform vec4 tint;\n"), "{shown}");
}

#[test]
fn line_ends_and_marks_are_no_change() {
    let sandbox = accepted();
    sandbox.write("in/lit.vert", VERTEX.replace('\n', "\r\n"));
    sandbox
        .write("snaps/lit.frag.snap", format!("\u{feff}{}", sandbox.read("snaps/lit.frag.snap").replace('\n', "\r\n")));
    sandbox.run(REVIEW).exits(0);
}

#[test]
fn only_snapshots_of_deleted_shaders_are_removed() {
    let sandbox = accepted();
    sandbox.write("snaps/other.snap", "another tool's");
    sandbox.run("review in/lit.vert --snapshots snaps").exits(0);
    sandbox.remove("in/lit.vert");
    sandbox.write("in/lit.frag", BROKEN);
    sandbox.run(REVIEW).exits(1).prints("removed: lit.vert");
    sandbox.run(&format!("{REVIEW} --accept")).exits(1).says("undeclared-name");
    assert_eq!(sandbox.names("snaps"), ["lit.frag.snap", "other.snap"]);
}

/// util-linux's `script` gives the command a terminal.
#[test]
#[cfg(target_os = "linux")]
fn on_a_terminal_each_change_is_asked_about() {
    use std::io::{Read, Write};
    use std::process::{Command, Stdio};

    let sandbox = Sandbox::with(&[("in/a.frag", FRAGMENT), ("in/b.frag", FRAGMENT), ("in/c.frag", FRAGMENT)]);
    let mut script = Command::new("script");
    script.args(["-qec", &format!("\"$BINARY\" {REVIEW}"), "/dev/null"]).current_dir(sandbox.path(""));
    script.env("BINARY", env!("CARGO_BIN_EXE_glsl-multiview")).env("TERM", "xterm").env("SHELL", "/bin/sh");
    let mut child =
        script.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("util-linux's script is installed");
    let mut keys = child.stdin.take().unwrap();
    keys.write_all(b"rxa\ns\n").unwrap();
    let mut shown = String::new();
    child.stdout.take().unwrap().read_to_string(&mut shown).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1), "{shown}");
    assert!(shown.contains("3 changes: 1 accepted, 1 rejected, 1 skipped"), "{shown}");
    assert_eq!(sandbox.names("snaps"), ["b.frag.snap"]);
}
