//! A browser that hangs, dies or is interrupted costs one pair and leaves nothing behind.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::harness::{Running, Sandbox, Verified, eventually, text};

fn write_browser(sandbox: &Sandbox, script: &str) {
    sandbox.write("browser", format!("#!/bin/sh\n{script}\n"));
    fs::set_permissions(sandbox.path("browser"), fs::Permissions::from_mode(0o755)).unwrap();
}

/// A real browser that notes its process id and folder in `started`.
fn write_noting_browser(sandbox: &Sandbox) {
    let real = ["chromium", "chromium-browser", "google-chrome"].iter().find_map(|name| which::which(name).ok());
    let real = real.expect("this test needs Chromium or Chrome on PATH");
    write_browser(sandbox, &format!("echo \"$$ $TMPDIR\" >> started\nexec '{}' \"$@\"", real.display()));
}

fn started(sandbox: &Sandbox) -> Vec<(String, String)> {
    let lines = fs::read_to_string(sandbox.path("started")).unwrap_or_default();
    lines.lines().filter_map(|line| line.split_once(' ')).map(|(id, folder)| (id.into(), folder.into())).collect()
}

pub fn signal(name: &str, id: &str) {
    assert!(Command::new("sh").args(["-c", "kill -s \"$0\" \"$1\"", name, id]).status().unwrap().success());
}

fn is_running(group: &str) -> bool {
    let list = text(&Command::new("ps").args(["-A", "-o", "pgid=,stat="]).output().expect("this test needs ps").stdout);
    list.lines().filter_map(|line| line.trim().split_once(' ')).any(|(id, state)| id == group && !state.contains('Z'))
}

fn assert_nothing_is_left(sandbox: &Sandbox) {
    for (id, folder) in started(sandbox) {
        eventually("the browser and its folder are gone", || {
            (!is_running(&id) && !Path::new(&folder).exists()).then_some(())
        });
    }
}

/// `a` and `c` are quick, and `b` takes days.
fn with_endless_pair() -> Sandbox {
    let sandbox = Sandbox::new();
    let body = "highp float x = uv.x;
        for (int i = 0; i < 30000; i++) for (int j = 0; j < 30000; j++) x = sin(x) + uv.y;
        gl_FragColor = vec4(x);";
    sandbox.plain("a");
    sandbox.painted("b", "", body);
    sandbox.plain("c");
    write_noting_browser(&sandbox);
    sandbox
}

/// Returns once the browser has been handed `b`.
fn start_endless_pair(sandbox: &Sandbox) -> Running {
    let mut command = sandbox.command(&["verify", "src", "--browser", "./browser", "--timeout", "600"]);
    let running = Running(command.stdout(fs::File::create(sandbox.path("stdout")).unwrap()).spawn().unwrap());
    eventually("the first pair has passed", || sandbox.read("stdout").contains("passed").then_some(()));
    running
}

#[test]
fn an_endless_shader_times_out() {
    let sandbox = with_endless_pair();
    let verified = sandbox.verify(&["src/b.vert", "--browser", "./browser", "--timeout", "1"]);
    verified.assert("b", "inconclusive timeout");
    assert_eq!(verified.code, 1);
    assert_nothing_is_left(&sandbox);
}

#[test]
fn a_dead_browser_is_replaced() {
    let sandbox = with_endless_pair();
    let mut running = start_endless_pair(&sandbox);
    signal("KILL", &started(&sandbox)[0].0);
    assert!(running.wait().success());
    let stdout = sandbox.read("stdout");
    assert!(stdout.contains("b: the browser died") && stdout.ends_with("2 passed, 1 inconclusive\n"), "{stdout}");
    assert_eq!(started(&sandbox).len(), 2);
    assert_nothing_is_left(&sandbox);
}

#[test]
fn ctrl_c_cleans_up_before_it_exits() {
    let sandbox = with_endless_pair();
    let mut running = start_endless_pair(&sandbox);
    signal("INT", &running.0.id().to_string());
    assert_eq!(running.wait().code(), Some(130));
    assert!(!Path::new(&started(&sandbox)[0].1).exists());
    assert_nothing_is_left(&sandbox);
}

#[test]
fn ctrl_c_ends_each_browser_of_compare() {
    let sandbox = Sandbox::new();
    write_noting_browser(&sandbox);
    sandbox.write("site/index.html", "<script>for (;;);</script>");
    sandbox.write("script.js", "");
    let args =
        ["compare", "site/index.html", "--script", "script.js", "--browser", "./browser", "--report", "out/a.html"];
    let mut running = Running(sandbox.command(&args).spawn().unwrap());
    eventually("three browsers have started", || (started(&sandbox).len() == 3).then_some(()));
    signal("INT", &running.0.id().to_string());
    assert_eq!(running.wait().code(), Some(130));
    assert_nothing_is_left(&sandbox);
    assert_eq!(fs::read_dir(sandbox.path("out")).unwrap().count(), 0);
}

#[test]
fn even_a_kill_leaves_nothing() {
    let sandbox = with_endless_pair();
    drop(start_endless_pair(&sandbox));
    assert_eq!(started(&sandbox).len(), 1);
    assert_nothing_is_left(&sandbox);
}

#[test]
fn a_browser_that_does_not_start_is_quoted() {
    let sandbox = Sandbox::new();
    sandbox.plain("a");
    write_browser(&sandbox, "echo 'libnss3.so is missing' >&2; exit 127");
    let output = sandbox.command(&["verify", "src", "--browser", "./browser"]).stdin(Stdio::null()).output().unwrap();
    assert!(text(&output.stderr).contains("libnss3.so is missing"), "{}", text(&output.stderr));
    assert_eq!(output.status.code(), Some(2));
}

#[test]
fn a_proxy_in_the_environment_is_not_used() {
    let sandbox = Sandbox::new();
    sandbox.plain("a");
    let proxy = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let mut command = sandbox.command(&["verify", "src", "--format", "json"]);
    command.envs(["http_proxy", "https_proxy"].map(|name| (name, format!("http://{}", proxy.local_addr().unwrap()))));
    Verified::from(command.output().unwrap()).assert_all_passed();
    proxy.set_nonblocking(true).unwrap();
    assert!(proxy.accept().is_err(), "the browser called the proxy");
}
