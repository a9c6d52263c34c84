//! The preview server, on loopback. `js/test/viewer.test.js` tests its page.

use std::fs::File;
use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::harness::{Running, Sandbox, eventually, text};

struct Server {
    _process: Running,
    sandbox: Sandbox,
    host: String,
}

impl Server {
    fn start(flags: &[&str]) -> Self {
        let sandbox = Sandbox::new();
        sandbox.plain("mesh");
        sandbox.write("src/secret.txt", "secret");
        let mut command = sandbox.command(&[&["preview", "src", "--port", "0"], flags].concat());
        command.stderr(Stdio::null());
        let process = Running(command.stdout(File::create(sandbox.path("stdout")).unwrap()).spawn().unwrap());
        let port = eventually("it says how to reach it", || {
            Some(sandbox.read("stdout").split_once("adb reverse tcp:")?.1.split_once(' ')?.0.to_owned())
        });
        Self { _process: process, sandbox, host: format!("127.0.0.1:{port}") }
    }

    /// The status and the whole response.
    fn send(&self, request: &str, headers: &str, body: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let fixed = format!("Connection: close\r\nContent-Type: application/json\r\nContent-Length: {}", body.len());
        // The server may answer and hang up before it has read a long body.
        drop(stream.write_all(format!("{request} HTTP/1.1\r\n{headers}{fixed}\r\n\r\n{body}").as_bytes()));
        let mut response = Vec::new();
        drop(stream.read_to_end(&mut response));
        let response = text(&response);
        (response.split(' ').nth(1).and_then(|status| status.parse().ok()).unwrap_or(0), response)
    }

    fn get(&self, path: &str) -> (u16, String) {
        self.send(&format!("GET {path}"), &format!("Host: {}\r\n", self.host), "")
    }

    fn json(&self, path: &str) -> Value {
        serde_json::from_str(self.get(path).1.split_once("\r\n\r\n").unwrap().1).unwrap()
    }

    fn post(&self, body: &Value) -> u16 {
        self.send("POST /results", &format!("Host: {0}\r\nOrigin: http://{0}\r\n", self.host), &body.to_string()).0
    }
}

#[test]
fn it_answers_only_its_own_names_and_its_own_page() {
    let server = Server::start(&[]);
    for (host, status) in [
        ("localhost:9000", 200),
        ("[::1]:9000", 200),
        ("other.invalid", 403),
        ("localhost.other.invalid", 403),
        ("127.0.0.1.other.invalid", 403),
        ("other.invalid@localhost", 403),
        ("", 403),
    ] {
        assert_eq!(server.send("GET /pairs", &format!("Host: {host}\r\n"), "").0, status, "{host}");
    }
    let body = json!({ "finished": ["passed"] });
    for origin in ["Origin: http://other.invalid\r\n", "Origin: http://127.0.0.1:1\r\n", "Origin: null\r\n", ""] {
        let headers = format!("Host: {}\r\n{origin}", server.host);
        assert_eq!(server.send("POST /results", &headers, &body.to_string()).0, 403, "{origin}");
        assert_eq!(server.send("GET /pairs", &headers, "").0, if origin.is_empty() { 200 } else { 403 });
    }
    assert!(!server.sandbox.read("stdout").contains("1 passed"));
    assert_eq!(server.post(&body), 204);
    assert!(server.sandbox.read("stdout").ends_with("1 pair: 1 passed\n"));
}

#[test]
fn it_serves_only_what_it_was_given() {
    let server = Server::start(&[]);
    let (status, page) = server.get("/");
    assert!(status == 200 && page.contains("content-security-policy: default-src 'self'"), "{page}");
    for path in [
        "/secret.txt",
        "/src/secret.txt",
        "/viewer/../src/secret.txt",
        "/pairs/..%2fsrc%2fsecret.txt",
        "/pairs/mesh.vert",
        "/images/0",
    ] {
        assert_eq!(server.get(path).0, 404, "{path}");
    }
}

#[test]
fn what_is_posted_is_limited_and_stays_text() {
    let server = Server::start(&[]);
    let id = &server.json("/pairs")["pairs"][0]["id"];
    let result = |message: &str| json!({ "status": "failed", "message": message, "log": message });
    assert_eq!(server.post(&json!({ "compared": { "id": id, "result": result(&"x".repeat(300_000)) } })), 413);
    assert_eq!(server.post(&json!({ "compared": { "id": "other", "result": result("") } })), 404);
    assert_eq!(server.post(&json!({ "compared": { "id": id, "result": { "status": "\u{1b}c" } } })), 422);

    let hostile = format!("\u{1b}]0;title\u{7}\u{9b}2J\r\npassed       forged{}", "x".repeat(100_000));
    assert_eq!(server.post(&json!({ "compared": { "id": id, "result": result(&hostile) } })), 204);
    assert_eq!(server.post(&json!({ "opened": { "renderer": hostile, "path": hostile } })), 204);
    let terminal = server.sandbox.read("stdout");
    assert!(terminal.contains("failed       mesh: \\u{1b}]0;title") && terminal.len() < 5000, "{terminal}");
    assert!(!terminal.contains(|c: char| c.is_control() && c != '\n') && !terminal.contains("\npassed"));
}

#[test]
fn a_change_ends_the_wait_and_a_broken_config_does_not_end_the_server() {
    let server = Server::start(&[]);
    let next = |known: &Value| {
        let path = format!("/changes/{}", known["revision"].as_str().unwrap());
        eventually("the list changes", || Some(server.json(&path)).filter(|list| list != known))
    };
    let first = server.json("/pairs");
    server.sandbox.write("glsl-multiview.toml", "veiws = 2");
    let broken = next(&first);
    assert!(broken["error"].as_str().unwrap().contains("veiws"));
    std::fs::remove_file(server.sandbox.path("glsl-multiview.toml")).unwrap();
    assert_eq!(next(&broken), first);
}

#[test]
fn host_serves_https_alone() {
    let server = Server::start(&["--host", "127.0.0.1"]);
    let directions = server.sandbox.read("stdout");
    assert!(directions.contains(&format!("https://{}/", server.host)) && directions.contains("self-signed"));
    assert_eq!(server.get("/").0, 0);
}

#[test]
fn a_taken_port_or_a_wrong_address_is_a_clear_error() {
    let sandbox = Sandbox::new();
    sandbox.plain("mesh");
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();
    for (flags, expected) in [(["--port", &port], "choose another with --port"), (["--host", "quest"], "not an IP")] {
        let output = sandbox.run(&[&["preview", "src"], &flags[..]].concat());
        assert!(text(&output.stderr).contains(expected), "{}", text(&output.stderr));
        assert_eq!(output.status.code(), Some(2));
    }
}
