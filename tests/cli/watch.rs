//! `convert --watch`

use std::io::{BufRead, BufReader};
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use crate::sandbox::{BROKEN, FRAGMENT, Sandbox};

struct Watching {
    child: Child,
    /// One JSON report for each round.
    rounds: Receiver<String>,
}

impl Watching {
    fn start(sandbox: &Sandbox, arguments: &str) -> Self {
        let mut child = sandbox.command(&format!("convert {arguments} --watch --format json")).spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let (sender, rounds) = channel();
        std::thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Self { child, rounds }
    }

    #[track_caller]
    fn until_a_round_says(&self, text: &str) {
        while !self.rounds.recv_timeout(Duration::from_secs(60)).expect(text).contains(text) {}
    }
}

impl Drop for Watching {
    fn drop(&mut self) {
        drop(self.child.kill());
        drop(self.child.wait());
    }
}

#[test]
fn edits_errors_new_files_includes_and_the_config_are_followed() {
    let sandbox = Sandbox::with_pair();
    sandbox.write("lib/tint.inc", "uniform mediump vec4 tint;\n");
    let watching = Watching::start(&sandbox, "in --out out -I lib");
    watching.until_a_round_says(r#""lit.frag","change":"added""#);

    sandbox.write("in/lit.frag", BROKEN);
    watching.until_a_round_says("undeclared-name");
    assert!(!sandbox.path("out/lit.frag").exists());
    sandbox.write("in/new/a.frag", FRAGMENT.replace("uniform vec4 tint;", "#include <tint.inc>"));
    watching.until_a_round_says(r#""new/a.frag","change":"added""#);
    sandbox.write("lib/tint.inc", "uniform lowp vec4 tint;\n");
    watching.until_a_round_says(r#""tint.inc","change":"changed""#);

    sandbox.write("glsl-multiview.toml", "veiws = 3");
    watching.until_a_round_says("did you mean");
    sandbox.write("glsl-multiview.toml", "views = 3");
    watching.until_a_round_says(r#""lit.vert","change":"changed""#);
    sandbox.remove("in/lit.vert");
    watching.until_a_round_says(r#""lit.vert","change":"removed""#);
}

#[test]
fn a_file_that_an_editor_replaces_stays_watched() {
    let sandbox = Sandbox::with_pair();
    let watching = Watching::start(&sandbox, "in/lit.frag --out out");
    watching.until_a_round_says("added");
    for name in ["first", "second"] {
        sandbox.write("in/swap", FRAGMENT.replace("tint", name));
        std::fs::rename(sandbox.path("in/swap"), sandbox.path("in/lit.frag")).unwrap();
        watching.until_a_round_says(r#""lit.frag","change":"changed""#);
        assert!(sandbox.read("out/lit.frag").contains(name));
    }
}

#[test]
fn preludes_are_followed() {
    let sandbox = Sandbox::with_pair();
    sandbox.write("glsl-multiview.toml", "fragment-prelude = 'host/fragment.txt'");
    sandbox.write("host/fragment.txt", "#define FIRST\n");
    let watching = Watching::start(&sandbox, "in --out out --vertex-prelude other/vertex.txt");
    watching.until_a_round_says("vertex.txt is not a file");
    sandbox.write("other/vertex.txt", "#define FIRST\n");
    watching.until_a_round_says(r#""lit.vert","change":"added""#);
    for (prelude, shader) in [("host/fragment.txt", "lit.frag"), ("other/vertex.txt", "lit.vert")] {
        sandbox.write(prelude, "#define SECOND\n");
        watching.until_a_round_says(&format!(r#""{shader}","change":"changed""#));
        assert!(sandbox.read(&format!("out/{shader}")).contains("SECOND"));
    }
}
