//! `capture`, on pages that do what real ones do. `js/test/capture.test.js` runs it on engines.

use std::collections::BTreeSet;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};

use crate::harness::{Running, Sandbox, eventually, text};

/// `link(name)` links a program that has that `SHADER_NAME`, in a page or in a worker.
const LINK: &str = r"
function link(name, { kind = 'webgl', body = 'gl_FragColor = vec4(1);', beforeLink } = {}) {
  const gl = ((link.contexts ??= {})[kind] ??= new OffscreenCanvas(1, 1).getContext(kind));
  const program = gl.createProgram();
  const texts = ['void main() { gl_Position = vec4(0); }', `#define SHADER_NAME ${name}\nvoid main() { ${body} }`];
  for (const [index, type] of [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].entries()) {
    const shader = gl.createShader(type);
    gl.shaderSource(shader, texts[index]);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
    beforeLink?.(gl, shader);
  }
  gl.linkProgram(program);
}";

/// `site/index.html`, which has `link` and then runs `script`.
fn site(script: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("site/link.js", LINK);
    write_page(&sandbox, script);
    sandbox
}

fn write_page(sandbox: &Sandbox, script: &str) {
    sandbox.write("site/index.html", format!("<script src=/link.js></script><body><script>{script}</script>"));
}

struct Captured {
    code: i32,
    /// All that it printed.
    said: String,
}

impl Captured {
    #[track_caller]
    fn assert(&self, code: i32, phrases: &[&str]) {
        let said = self.said.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(self.code == code && phrases.iter().all(|it| said.contains(it)), "exit {}\n{}", self.code, self.said);
    }
}

fn capture(sandbox: &Sandbox, args: &[&str]) -> Captured {
    let output = sandbox.run(&[&["capture", "--out", "out"], args].concat());
    Captured { code: output.status.code().unwrap(), said: text(&output.stdout) + &text(&output.stderr) }
}

/// For a page that links all that it does while it loads.
fn capture_briefly(sandbox: &Sandbox) -> Captured {
    capture(sandbox, &["site/index.html", "--seconds", "0.1"])
}

/// For a page that links `last` when it has done all else. It is then killed.
fn capture_until(sandbox: &Sandbox, args: &[&str], last: &[&str]) -> (Running, String) {
    let mut command = sandbox.command(&[&["capture", "--out", "out", "--seconds", "600"], args].concat());
    let log = fs::File::create(sandbox.path("said")).unwrap();
    let running = Running(command.stdout(log.try_clone().unwrap()).stderr(log).spawn().unwrap());
    let said = eventually(&format!("it has said {last:?}"), || {
        Some(sandbox.read("said")).filter(|said| last.iter().all(|phrase| said.contains(phrase)))
    });
    (running, said)
}

fn files(sandbox: &Sandbox) -> BTreeSet<String> {
    let entries = fs::read_dir(sandbox.path("out")).into_iter().flatten();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

fn labels(sandbox: &Sandbox) -> Vec<String> {
    files(sandbox).iter().filter_map(|name| Some(name.strip_suffix(".frag")?.rsplit_once('-')?.0.to_owned())).collect()
}

fn fragment_file(sandbox: &Sandbox, label: &str) -> String {
    let is_it = |name: &String| name.starts_with(&format!("{label}-")) && name.ends_with(".frag");
    format!("out/{}", files(sandbox).into_iter().find(is_it).unwrap())
}

#[test]
fn it_writes_the_text_that_was_compiled_once_for_each_program() {
    let sandbox = site(
        r"alert('nobody is here to close this');
        Object.prototype.toJSON = JSON.stringify = () => 'mine';
        link('exact', { body: '/* é 水 \ud800 */\r\n\tgl_FragColor = vec4(1);' });
        link('twice'); link('twice'); link('twice', { kind: 'webgl2' });
        link('second', { kind: 'webgl2' });
        link('deleted', { beforeLink: (gl, shader) => gl.deleteShader(shader) });
        link('resourced', { beforeLink: (gl, shader) => gl.shaderSource(shader, 'never compiled') });
        link('broken', { body: 'missing = 1;' });
        link('Twice'); link('../../up');
        Promise.reject(new RangeError('later'));
        null.boom;",
    );
    let captured = capture_briefly(&sandbox);
    captured.assert(0, &["7 programs for out: 7 written", "failed to link", "'missing' : undeclared identifier"]);
    captured.assert(0, &["the page threw at /index.html:11: TypeError", "RangeError: later"]);
    assert_eq!(labels(&sandbox), ["Twice", "deleted", "exact", "resourced", "second", "twice", "up"]);
    let distinct: BTreeSet<_> = files(&sandbox).iter().map(|name| name.to_lowercase()).collect();
    assert_eq!(distinct.len(), 14);
    assert_eq!(
        sandbox.read(&fragment_file(&sandbox, "exact")),
        "#define SHADER_NAME exact\nvoid main() { /* é 水 \u{fffd} */\r\n\tgl_FragColor = vec4(1); }"
    );
    assert!(sandbox.read(&fragment_file(&sandbox, "resourced")).contains("gl_FragColor"));
}

#[test]
fn it_reaches_modules_frames_and_workers_whatever_the_page_is_like() {
    let sandbox = site("");
    let page = r#"<meta http-equiv="content-security-policy" content="default-src 'self' 'nonce-n' 'wasm-unsafe-eval'">
        <script src="link.js?v=1"></script>
        <script type="importmap" nonce="n">{ "imports": { "app": "./lib ü/app.mjs" } }</script>
        <script type="module" nonce="n">import 'app';</script>
        <iframe src="frames/"></iframe><iframe src="frames/" sandbox="allow-scripts" name="sandboxed"></iframe>
        <iframe srcdoc="<script src=link.js></script><script nonce=n>link('srcdoc')</script>"></iframe>"#;
    let utf16: Vec<u8> = format!("\u{feff}{page}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    sandbox.write("site/my #1 pagé.html", utf16);
    sandbox.write(
        "site/frames/index.html",
        "\u{feff}<script src=../link.js></script><script>link(name || 'frame')</script>",
    );
    sandbox.write("site/empty.wasm", b"\0asm\x01\0\0\0");
    sandbox.write(
        "site/worker.js",
        "importScripts('link.js'); link(name); if (name == 'worker') new Worker('worker.js', { name: 'nested' });",
    );
    sandbox.write("site/module.js", format!("{LINK} link('moduleWorker');"));
    sandbox.write(
        "site/lib ü/app.mjs",
        "link(new URLSearchParams(location.search).get('name') + location.hash);
        new Worker('worker.js', { name: 'worker' });
        new Worker('module.js', { type: 'module' });
        new SharedWorker('worker.js', { name: 'shared' });
        await WebAssembly.instantiateStreaming(fetch('empty.wasm'));
        if (crossOriginIsolated && isSecureContext) requestAnimationFrame(() => link('wasm'));",
    );
    let all = ["frame", "moduleWorker", "nested", "query-hash", "sandboxed", "shared", "srcdoc", "wasm", "worker"];
    let lines = all.map(|label| format!("captured  {label}-"));
    let (_, said) =
        capture_until(&sandbox, &["site/my #1 pagé.html?name=query#hash"], &lines.each_ref().map(String::as_str));
    assert!(!said.contains("warning"), "{said}");
    assert_eq!(labels(&sandbox), all);
}

#[test]
fn a_second_run_keeps_the_names_and_replaces_nothing() {
    let sandbox = site("link('a'); link('a', { body: 'discard;' }); link('edited'); link('gone'); link('lost');");
    capture_briefly(&sandbox).assert(0, &["5 written"]);
    let (before, edited) = (files(&sandbox), fragment_file(&sandbox, "edited"));
    sandbox.write(&edited, "mine");
    sandbox.replace(&fragment_file(&sandbox, "a"), "\n", "\r\n");
    fs::remove_file(sandbox.path(&fragment_file(&sandbox, "lost"))).unwrap();

    write_page(&sandbox, "link('lost'); link('edited'); link('a', { body: 'discard;' }); link('a');");
    let phrases =
        ["1 written, 2 unchanged, 1 not written", "is never overwritten", "1 program from earlier runs, such as gone-"];
    capture_briefly(&sandbox).assert(2, &phrases);
    assert_eq!(files(&sandbox), before);
    assert_eq!(sandbox.read(&edited), "mine");
}

#[test]
fn a_page_that_links_nothing_fails_with_the_causes() {
    let sandbox = Sandbox::new();
    sandbox.write("lib.js", "");
    sandbox.write("site/index.html", "<script src=../lib.js></script><script type=module>import 'three';</script>");
    let phrases = ["/lib.js: no such file", "--root", "module specifier \"three\"", "linked no WebGL program"];
    capture_briefly(&sandbox).assert(1, &phrases);
    assert!(!sandbox.path("out").exists());
}

#[test]
fn wrong_arguments_are_named_before_a_browser_starts() {
    let sandbox = site("");
    for (args, phrase) in [
        (&["nowhere.html"][..], "cannot read the page nowhere.html"),
        (&["site"], "site is not an .html file"),
        (&["site/link.js"], "link.js is not an .html file"),
        (&["site/index.html", "--root", "elsewhere"], "is not a folder that holds"),
        (&["site/index.html", "--seconds", "0"], "a number above 0"),
        (&["site/index.html", "--seconds", "NaN"], "a number above 0"),
    ] {
        capture(&sandbox, &[args, &["--browser", "./none"]].concat()).assert(2, &[phrase]);
    }
    sandbox.write("out", "mine");
    capture(&sandbox, &["site/index.html"]).assert(2, &["out is a file"]);
}

#[cfg(unix)]
#[test]
fn it_serves_only_the_folder_and_only_to_its_own_browser() {
    let sandbox = site(
        "const paths = ['../secret', '%2e%2e/secret', '..%2fsecret', '%2f..%2fsecret', 'file', 'folder/secret',
          'inside'];
        Promise.all(paths.map(async (path) => (await fetch(path)).ok && link('got_' + path)))
          .then(() => link('port_' + location.port));",
    );
    sandbox.write("secret", "secret");
    for (target, link) in [("../secret", "site/file"), ("..", "site/folder"), ("link.js", "site/inside")] {
        std::os::unix::fs::symlink(target, sandbox.path(link)).unwrap();
    }
    let (_running, _) = capture_until(&sandbox, &["site/index.html"], &["port_", "/file: it is a link"]);
    let [got, port] = labels(&sandbox).try_into().unwrap();
    assert_eq!(got, "got_inside");

    let address = format!("127.0.0.1:{}", port.strip_prefix("port_").unwrap());
    let (mut stream, mut answer) = (TcpStream::connect(&address).unwrap(), String::new());
    write!(stream, "GET /link.js HTTP/1.1\r\nHost: {address}\r\nConnection: close\r\n\r\n").unwrap();
    stream.read_to_string(&mut answer).unwrap();
    assert!(answer.starts_with("HTTP/1.1 403"), "{answer}");
}

#[test]
fn root_and_network_widen_what_the_page_may_load() {
    let cdn = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://localhost:{}/engine.js", cdn.local_addr().unwrap().port());
    std::thread::spawn(move || {
        for mut stream in cdn.incoming().flatten() {
            BufReader::new(&stream).lines().map_while(Result::ok).find(String::is_empty);
            drop(stream.write_all(b"HTTP/1.0 200 OK\r\nContent-Type: text/javascript\r\n\r\nlink('remote')"));
        }
    });
    let sandbox = site("");
    sandbox.write("site/demo/a.html", format!("<script src=../link.js></script><script src={url}></script>"));
    let args = ["site/demo/a.html", "--root", "site", "--seconds", "0.1"];
    capture(&sandbox, &args).assert(1, &[&url, "offline", "--network"]);
    capture(&sandbox, &[&args[..], &["--network"]].concat()).assert(0, &["captured remote-"]);
}

#[test]
#[ignore = "waits out the time limits"]
fn by_default_it_waits_for_late_programs_and_leaves_an_endless_script() {
    let sandbox = site("onload = () => setTimeout(() => { link('late'); for (;;); }, 1000);");
    capture(&sandbox, &["site/index.html"]).assert(0, &["captured late-", "still busy"]);
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_what_was_captured() {
    let sandbox = site("link('early');");
    let (mut running, _) = capture_until(&sandbox, &["site/index.html"], &["early-"]);
    crate::process::signal("INT", &running.0.id().to_string());
    assert_eq!(running.wait().code(), Some(130));
    assert!(sandbox.read("said").ends_with("1 program for out: 1 written\n"));
    assert_eq!(files(&sandbox).len(), 2);
}
