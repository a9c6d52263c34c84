//! Inputs, flags, streams and exit codes.

use serde_json::json;

use crate::sandbox::{BROKEN, FRAGMENT, Run, Sandbox, VERTEX};

#[test]
fn a_folder_is_mirrored_with_a_manifest_and_a_summary() {
    let sandbox = Sandbox::with(&[("in/a/lit.vert", VERTEX), ("in/a/lit.frag", FRAGMENT), ("in/notes.md", "#")]);
    let run = sandbox.convert().says("2 shaders converted: 2 uniforms split, 0 renames, 0 warnings");
    assert_eq!(run.stdout, "");
    assert_eq!(sandbox.names("out"), ["a/lit.frag", "a/lit.vert", "multiview.json"]);
    assert!(sandbox.read("out/a/lit.vert").starts_with("#version 300 es\n"));
    assert_eq!((&sandbox.manifest()["version"], &sandbox.manifest()["views"]), (&json!(1), &json!(2)));
    assert_eq!(sandbox.per_view("a/lit.vert"), ["projectionMat", "modelViewMat"]);
}

#[test]
fn a_file_and_stdin_print_what_the_folder_gives() {
    let sandbox = Sandbox::with_pair();
    sandbox.convert();
    let expected = Run { code: Some(0), stdout: sandbox.read("out/lit.vert"), stderr: String::new() };
    assert_eq!(sandbox.run("convert in/lit.vert"), expected);
    assert_eq!(sandbox.run_with_input("convert - --stage vertex", VERTEX), expected);
}

#[test]
fn flags_reach_the_conversion() {
    let sandbox = Sandbox::with_pair();
    let convert = |flags: &str| sandbox.run(&format!("convert in/lit.vert {flags}")).exits(0);
    assert!(!convert("--views 1").stdout.contains("multiview"));
    convert("--views 4").prints("num_views = 4");
    convert("--extension GL_OVR_multiview").prints("GL_OVR_multiview :");
    convert("--uniform-style array").prints("[2]");
    assert!(!convert("--shared modelViewMat").stdout.contains("leftModelViewMat"));
    assert!(!convert("--single-view lit.*").stdout.contains("multiview"));
    sandbox.run("convert in --out out --per-view tint --no-validate").exits(0);
    assert_eq!(sandbox.per_view("lit.frag"), ["tint"]);
    assert_eq!(sandbox.manifest()["shaders"]["lit.frag"]["naga"], "skipped");
}

#[test]
fn a_define_picks_the_branch_to_check_and_is_not_written() {
    let text = "void main() {\n#if LEVEL == 2\n  gl_FragColor = missing;\n#endif\n}\n";
    let sandbox = Sandbox::with(&[("a.frag", text)]);
    assert!(!sandbox.run("convert a.frag -D LEVEL=1").exits(0).stdout.contains("#define LEVEL"));
    sandbox.run("convert a.frag -DLEVEL=2").exits(1).says("a.frag:3:18");
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    let sandbox = Sandbox::with_pair();
    sandbox.write("in/bad.frag", BROKEN);
    let run = sandbox.run("convert in --out out").exits(1);
    run.says("error[undeclared-name]").says("in/bad.frag:2:18").says("gl_FragColor = missing;").says("1 refused");
    assert_eq!(sandbox.names("out"), ["lit.frag", "lit.vert", "multiview.json"]);
    assert_eq!(sandbox.listed(), ["lit.frag", "lit.vert"]);
    assert_eq!(sandbox.run("convert in/bad.frag").exits(1).stdout, "");
}

#[test]
fn json_is_one_document_even_when_the_run_cannot_start() {
    let sandbox = Sandbox::with(&[("in/bad.frag", BROKEN), ("in/lit.vert", VERTEX)]);
    let run = sandbox.run("convert in --out out --format json").exits(1);
    assert_eq!(run.stderr, "");
    let (report, error) = (run.json(), &run.json()["diagnostics"][0]);
    assert_eq!([&error["severity"], &error["line"], &error["column"]], [&json!("error"), &json!(2), &json!(18)]);
    assert_eq!([&report["summary"]["converted"], &report["summary"]["refused"]], [1, 1]);
    assert_eq!(report["changes"][0], json!({ "file": "lit.vert", "change": "added" }));

    assert_eq!(sandbox.run("convert gone --out out --format json").exits(2).json()["diagnostics"][0]["code"], "io");
    sandbox.run("convert in/lit.vert --format json").exits(0).prints("#version").says("\"converted\":1");
}

#[test]
fn wrong_usage_exits_with_2() {
    let sandbox = Sandbox::with_pair();
    sandbox.write("empty/readme.md", "");
    for (arguments, cause) in [
        ("convert in", "--out"),
        ("convert in --check", "--out"),
        ("convert in --out out --views 5", "--views"),
        ("convert - --out out", "stdin"),
        ("convert gone.vert", "gone.vert"),
        ("convert empty --out out", "no shaders"),
        ("convert in --out in/lit.vert", "is a file"),
        ("convert in --out out --per-view a --shared a", "both"),
        ("convert in --out out --exclude [", "not a glob"),
        ("convert in --out out -I gone", "gone"),
    ] {
        assert_eq!(sandbox.run(arguments).exits(2).says(cause).stdout, "");
    }
    assert!(!sandbox.path("out").exists());
}

#[test]
fn diff_writes_nothing() {
    let sandbox = Sandbox::with_pair();
    sandbox
        .run("convert in --diff --out out")
        .exits(0)
        .prints("-attribute vec3 position;\n")
        .prints("+in vec3 position;\n");
    sandbox.run("convert in --diff").exits(0).prints("+#version 300 es");
    assert_eq!(sandbox.names(""), ["in/lit.frag", "in/lit.vert"]);
}

#[test]
fn emit_js_exports_the_text_and_the_entry() {
    let sandbox = Sandbox::with_pair();
    sandbox.write("in/lit.vert", format!("// `${{a}}` \"quoted\"\n{VERTEX}"));
    let text = sandbox.run("convert in/lit.vert").exits(0).stdout;
    sandbox.run("convert in --out out --emit js").exits(0);
    let module = sandbox.read("out/lit.vert.js");
    let (default, entry) = module
        .strip_prefix("export default ")
        .unwrap()
        .split_once(";\nexport const name = \"lit.vert\";\nexport const manifest = ")
        .unwrap();
    assert_eq!(serde_json::from_str::<String>(default).unwrap(), text);
    let entry: serde_json::Value = serde_json::from_str(entry.trim_end_matches(";\n")).unwrap();
    assert_eq!(entry, sandbox.manifest()["shaders"]["lit.vert.js"]);
}

#[test]
fn any_number_of_threads_gives_the_same_files_and_messages() {
    let sandbox = Sandbox::with(&[]);
    for index in 0..40 {
        sandbox.write(&format!("in/{}/s{index}.vert", index % 3), VERTEX);
        sandbox.write(&format!("in/{}/s{index}.frag", index % 3), if index % 4 == 0 { BROKEN } else { FRAGMENT });
    }
    let results = [1, 5].map(|jobs| {
        let run = sandbox.run(&format!("convert in --out out --jobs {jobs}")).exits(1);
        std::fs::rename(sandbox.path("out"), sandbox.path(&format!("out{jobs}"))).unwrap();
        (run, sandbox.tree(&format!("out{jobs}")))
    });
    assert_eq!(results[0], results[1]);
}

#[test]
fn a_closed_pipe_is_a_quiet_exit() {
    let sandbox = Sandbox::with_pair();
    for arguments in ["convert in/lit.vert", "convert in --diff", "explain in", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        Run::from(sandbox.command(arguments).stdout(writer).output().unwrap()).exits(0).does_not_say("error");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_stdout_is_an_error() {
    let full = std::fs::File::create("/dev/full").unwrap();
    let output = Sandbox::with_pair().command("convert in/lit.vert").stdout(full).output().unwrap();
    Run::from(output).exits(2).says("no space left");
}

#[test]
#[cfg(unix)]
fn control_characters_do_not_reach_the_terminal() {
    let sandbox = Sandbox::with(&[
        ("in/\x1b[2Jbad.frag", "void main() { /* \x1b]0;title\x07 \u{9b} */ gl_FragColor = missing; }"),
        ("in/\x1b[2Jgood.frag", &FRAGMENT.replace("tint;", "tint; // \x1b[31m")),
    ]);
    for arguments in [
        "convert in --diff",
        "convert in -o out --check",
        "explain in",
        "explain in --format json",
        "review in --snapshots s",
    ] {
        let run = sandbox.run(arguments).exits(1);
        assert!(!(run.stdout + &run.stderr).contains(['\x1b', '\x07', '\u{9b}']), "{arguments}");
    }
}

#[test]
fn a_very_long_line_is_cut_in_the_message() {
    let padding = format!("/* {} */", "é".repeat(100_000));
    let sandbox =
        Sandbox::with(&[("a.frag", &format!("void main() {{ {padding} gl_FragColor = missing; {padding} }}"))]);
    let run = sandbox.run("convert a.frag").exits(1).says("a.frag:1:100037").says("= missing;");
    assert!(run.stderr.len() < 2000, "{} bytes", run.stderr.len());
}

#[test]
fn help_has_examples_and_completions_know_the_flags() {
    let sandbox = Sandbox::with(&[]);
    for command in ["convert", "explain", "review", "completions"] {
        sandbox.run(&format!("{command} --help")).exits(0).prints("Examples:");
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        sandbox.run(&format!("completions {shell}")).exits(0).prints("per-view");
    }
}
