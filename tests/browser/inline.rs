//! `--inline`: the shaders inside scripts and pages are compared as files are.

use crate::harness::{MESH, Sandbox, fragment};

fn app() -> Sandbox {
    let sandbox = Sandbox::new();
    let paint = |colour: &str| fragment("", &format!("gl_FragColor = vec4(uv, {colour}, 1.0);"));
    let element = |id: &str, text: &str| format!("<script type='x-shader' id='{id}'>{text}</script>");
    sandbox.write("src/index.html", element("vs", MESH) + &element("fs", &paint("0.25")));
    sandbox.write("src/gl/far.frag", paint("0.5"));
    let script = format!("const n = 1, near = `{}`, mesh = `{MESH}`;", paint("${n}.0 * ${gain}"));
    sandbox
        .write("src/app.js", format!("import far from './gl/far.frag'; {script} link(mesh, near); link(mesh, far);"));
    sandbox
}

#[test]
fn strings_and_elements_are_compared_fresh_and_as_written() {
    let sandbox = app();
    let flags = ["src", "--inline", "-D", "gain=0.75"];
    sandbox.convert(&flags[1..]);
    for converted in [&[][..], &["--converted", "out"]] {
        let verified = sandbox.verify(&[&flags, converted].concat());
        verified.assert_all_passed();
        let names: Vec<_> = verified.pairs().iter().map(|pair| pair["name"].as_str().unwrap()).collect();
        assert_eq!(names, ["app.js#mesh + app.js#near", "app.js#mesh + gl/far.frag", "index.html#vs + index.html#fs"]);
    }
    sandbox.replace("out/index.html", "0.25", "0.75");
    let verified = sandbox.verify(&[&flags[..], &["--converted", "out"]].concat());
    verified.assert("index.html#vs + index.html#fs", "different pixels");
}

#[test]
fn a_string_that_is_left_alone_or_has_no_partner_does_not_pass() {
    let sandbox = Sandbox::new();
    let plain = fragment("", "gl_FragColor = vec4(1.0);");
    sandbox.write("src/a.js", format!("const aVS = `${{head}} {MESH}`, aFS = `{plain}`;"));
    sandbox.write("src/b.js", format!("const lone = `{plain}`;"));
    let verified = sandbox.verify(&["src", "--inline"]);
    verified.assert("a.js#aVS + a.js#aFS", "refused inline");
    verified.assert("b.js#lone", "inconclusive unpaired");
}
