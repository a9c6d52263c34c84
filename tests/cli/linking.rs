//! How a script shows which shaders are one program, and what is said when nothing does.

use crate::sandbox::Sandbox;

/// Only the vertex shader shows that `seat` differs per eye, so the fragment shader splits it only in a pair.
const SOLID: &str = "attribute vec4 p; uniform mat4 glass, seat; void main() { gl_Position = glass * seat * p; }";
const HAZE: &str = "precision highp float; uniform mat4 seat; void main() { gl_FragColor = seat[0]; }";
const QUAD: &str = "attribute vec2 p; void main() { gl_Position = vec4(p, 0.0, 1.0); }";
const PLAIN: &str = "precision highp float; uniform mat4 seat; void main() { gl_FragColor = seat[1]; }";

/// Each file is `name: text`, and the shaders' names stand for their texts.
fn project(files: &[&str]) -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    for (name, text) in files.iter().map(|file| file.split_once(": ").unwrap()) {
        let shaders = [("SOLID", SOLID), ("HAZE", HAZE), ("QUAD", QUAD), ("PLAIN", PLAIN)];
        sandbox.write(&format!("in/{name}"), shaders.iter().fold(text.to_owned(), |text, (a, b)| text.replace(a, b)));
    }
    sandbox
}

/// Checks that `SOLID` is paired with `HAZE` and not with `PLAIN`, and that nothing is said.
#[track_caller]
fn check(files: &[&str]) -> Sandbox {
    let sandbox = project(files);
    assert_eq!(sandbox.report("in", "").all_messages(), [""; 0], "{files:?}");
    let manifest = sandbox.manifest();
    let fragments = manifest["shaders"].as_object().unwrap().iter().filter(|(_, entry)| entry["stage"] == "fragment");
    let split: Vec<_> = fragments.filter(|(key, _)| sandbox.per_view(key) == ["seat"]).map(|(key, _)| key).collect();
    let [key] = split[..] else { panic!("{split:?} in {files:?}") };
    let text = sandbox.read(&format!("out/{}", key.split('#').next().unwrap()));
    assert!(text.split("void main()").any(|it| it.contains("seat[0]")) && text.contains("leftSeat"), "{files:?}");
    sandbox
}

const STRINGS: &str = "const a = `SOLID`, b = `QUAD`, c = `PLAIN`, d = `HAZE`;";

#[test]
fn a_script_links_its_strings() {
    for code in [
        "const one = make(gl.VERTEX_SHADER, a), two = make(gl.FRAGMENT_SHADER, d); link(one, two); link(b, c);",
        "link(make(V, a), make(F, d)); link(make(V, b), make(F, c));",
        "var v = make(a), f = make(d); link(v, f); v = make(b); f = make(c); link(v, f);",
        "function x() { const v = make(a), f = make(d); link(v, f); } function y() { const v = b, f = c; link(v, f); }",
        "class S { x() { this.v = make(a); this.f = make(d.trim()); } y() { link(this.v, this.f); } } link(b, c);",
        "const all = { v: a, w: b, f: d, g: c }; link(all.v, all['f']); const { w, g } = all; link(w, g);",
        "const text = () => a; link(text(), d); link(b, c);",
        "const v = gl.createShader(V), f = gl.createShader(F); gl.shaderSource(v, a); gl.shaderSource(f, d);
         gl.attachShader(program, v); gl.attachShader(program, f); link(b, c);",
    ] {
        let sandbox = check(&[&format!("app.js: {STRINGS} {code}")]);
        assert_eq!(sandbox.per_view("app.js#d"), ["seat"], "{code}");
    }
}

#[test]
fn a_script_links_the_shaders_of_other_files() {
    let files = ["gl/a.vert: SOLID", "gl/b.vert: QUAD", "gl/c.frag: PLAIN", "gl/d.frag: HAZE"];
    for code in [
        "import a from './gl/a.vert?raw'; import d from '@/gl/d.frag'; link(a, d); load('gl/b.vert', 'gl/c.frag');",
        "const a = await (await fetch('/gl/a.vert')).text(); link(a, require('./gl/d.frag')); x(['b.vert', 'c.frag']);",
    ] {
        let sandbox = check(&[&files[..], &[&format!("app.js: {code}")]].concat());
        assert_eq!(sandbox.per_view("gl/d.frag"), ["seat"]);
        sandbox.run("convert in --out out").exits(0).does_not_say("unpaired");
        assert_eq!(sandbox.per_view("gl/d.frag"), ["seat"]);
    }
    let modules = ["x/v.js: export const a = `SOLID`, b = `QUAD`;", "y/f.ts: export const c = `PLAIN`, d = `HAZE`;"];
    let user = "app.js: import { a, b } from './x/v.js'; import * as f from './y/f'; go(a, f.d); go(b, f.c);";
    check(&[modules[0], modules[1], user]);
    check(&[&format!("texts.js: {STRINGS}"), "app.js: makeProgram(a, d); makeProgram(b, c);"]);
    let element = |id, text| format!("<script type=x-shader id={id}>{text}</script>");
    let page = [element("a", "SOLID"), element("b", "QUAD"), element("c", "PLAIN"), element("d", "HAZE")].concat();
    check(&[&format!("index.html: {page}"), "js/app.js: go(find('#a').text, find('#d').text); go('b', 'c');"]);
}

#[test]
fn a_string_links_with_a_file() {
    let script = "import f from './gl/d.frag?raw'; const v = `SOLID`; link(v, f);";
    for files in [
        ["gl/d.frag: HAZE", &format!("app.js: {script}")],
        [
            "gl/d.frag: HAZE",
            &format!("App.vue: <template><p/></template><script setup lang='ts'>{script} let n: 1</script>"),
        ],
        ["gl/d.frag: HAZE", &format!("App.svelte: <script>{script}</script>{{#if a < b}}<canvas/>{{/if}}")],
        ["gl/d.frag: HAZE", "app.js: const v = `SOLID`; fetch('gl/d.frag').then(start);"],
        ["sky.frag: HAZE", "app.js: export const skyVS = `SOLID`;"],
        ["gl/a.vert: SOLID", "app.js: import v from './gl/a.vert'; link(v, `HAZE`);"],
    ] {
        let sandbox = check(&files);
        let script = files[1].split_once(':').unwrap().0;
        assert_eq!(
            sandbox.run(&format!("convert --inline in/{script}")).stdout,
            sandbox.read(&format!("out/{script}"))
        );
    }
}

#[test]
fn a_string_stays_with_a_file_that_is_refused_and_warns_of_one_that_is_not() {
    let script = |shader: &str| format!("app.js: import f from './d.frag'; link(`{shader}`, f);");
    project(&["d.frag: HAZE float x = y;", &script("SOLID")]).report("in", "").counts([0, 1, 1]);
    let sandbox = project(&["d.frag: HAZE", &script("${more} SOLID")]);
    assert!(sandbox.report("in", "").counts([1, 1, 0]).messages().concat().contains("pass --exclude 'd.frag'"));
    assert!(!sandbox.report("in", "--exclude d.frag").counts([0, 1, 0]).messages().concat().contains("will not link"));
}

#[test]
fn folders_that_are_named_for_a_stage_are_one() {
    for (vertex, fragment) in [("vertexShaders", "fragmentShaders"), ("vertex_shaders", "frags"), ("VS", "fs-src")] {
        let sandbox = check(&[&format!("{vertex}/lit.glsl: SOLID"), &format!("{fragment}/lit.glsl: HAZE")]);
        assert!(sandbox.run(&format!("convert in/{fragment}/lit.glsl")).prints("leftSeat").stderr.is_empty());
    }
}

#[test]
fn an_empty_main_is_a_shader() {
    for code in
        ["depthFS = `void main() {}`", "link(v, 'void main(void) { return; }')", "x = `void main() { discard; }`"]
    {
        let sandbox = project(&[&format!("app.js: const v = `SOLID`; {code}")]);
        assert_eq!(sandbox.report("in", "").counts([2, 0, 0]).all_messages(), [""; 0], "{code}");
    }
    let files = ["depth.vert.js: export default `SOLID`", "depth.frag.js: export default `void main() {}`"];
    project(&files).report("in", "").converts_cleanly(2);
    project(&["lesson.js: c = `void main() {}`"]).report("in", "").says_once(&["found no shaders"]);
}

#[track_caller]
fn check_unpaired(files: &[&str], flags: &str, words: &[&str]) {
    let messages = project(files).report("in", flags).all_messages();
    let said: Vec<_> = messages.iter().filter(|it| it.contains("[unpaired]")).collect();
    assert!(said.len() == 1 && words.iter().all(|word| said[0].contains(word)), "{messages:#?}");
}

#[test]
fn a_stage_with_no_partner_is_named() {
    let warning = ["warning", "no vertex shader was found", "library"];
    check_unpaired(&["app.js: effect(`HAZE`);"], "", &warning);
    check_unpaired(&["app.js: effect(`HAZE`);"], "--strict", &["error"]);
    check_unpaired(&["a.frag: HAZE", "b.frag: PLAIN"], "", &warning);
    let own_pair = "link(`SOLID`, `HAZE`)";
    check_unpaired(&[&format!("app.js: import lib from 'lib'; {own_pair}; lib.pass(`PLAIN`);")], "", &warning);
    check_unpaired(
        &["a.vert: SOLID", "app.js: import v from './a.vert'; link(v, `HAZE`);"],
        "--exclude a.vert",
        &warning,
    );
    check_unpaired(&["a/a.vert: QUAD", "a/a.frag: PLAIN", "b/b.frag: HAZE"], "", &["note", "`in/b/b.frag`"]);
    // The advice.
    let own_vertex = project(&["app.js: effect({ vertex: `SOLID`, fragment: `HAZE` });"]);
    assert_eq!(own_vertex.report("in", "").all_messages(), [""; 0]);
    check(&[
        "a/x.vert: SOLID",
        "b/y.frag: HAZE",
        "glsl-multiview.toml: [[pair]]\nvertex='a/x.vert'\nfragment='b/y.frag'",
    ]);
}

#[test]
fn a_uniform_that_is_split_in_one_of_two_possible_partners_is_a_warning() {
    let files = ["a/a.vert: SOLID", "a/a.frag: HAZE", "b/b.frag: PLAIN"];
    check_unpaired(&files, "", &["warning", "`seat` is split in in/a/a.vert but not here", "--per-view seat"]);
    check_unpaired(&files, "--per-view seat", &["note"]);
    let strings = ["app.js: const a = `SOLID`, b = `QUAD`, c = `void main() {}`, d = `HAZE`;"];
    check_unpaired(&strings, "", &["warning", "`seat` is split in `a` but not here"]);
    assert_eq!(project(&strings).report("in", "--per-view seat").all_messages(), [""; 0]);
}

#[test]
fn one_cause_gets_one_warning() {
    let many = "app.js: const v = `${head} QUAD`, a = `PLAIN`, b = `PLAIN`, c = `PLAIN`;";
    let messages = project(&[many]).report("in", "").counts([0, 4, 0]).messages();
    assert!(
        messages.len() == 2 && messages[1].contains("links with `v`; the same goes for `b` and `c`"),
        "{messages:?}"
    );
}

#[test]
fn text_that_a_helper_puts_in_front_is_seen() {
    let pair = "const v = `SOLID`, f = `HAZE`;";
    for helper in [
        "function make(text, lines) { gl.shaderSource(s, lines.map((it) => `#define ${it}\\n`).join('') + text); }",
        "const make = (text, head) => gl.shaderSource(s, `${head}\\n${text}`);",
        "function make(text) { if (head) text = head + text; gl.shaderSource(s, text); }",
        "const make = (text) => inner({ text }); function inner({ text }) { gl.shaderSource(s, [head, text].join('\\n')); }",
        "function add(text) { return head + text; } function make(text) { gl.shaderSource(s, add(text)); }",
        "function add(e, t) { return t.sort(), t + e } function make(e, t) { e = add(e, t), gl.shaderSource(s, e) }",
        "function make(text) { return lib.compile('#define FOG\\n' + text); }",
    ] {
        let together = [format!("app.js: {pair} {helper} link(make(v), make(f));")];
        let apart = [format!("app.js: {pair} link(make(v), make(f));"), format!("lib/gl.js: {helper} // shaderSource")];
        for files in [&together[..], &apart] {
            let files: Vec<_> = files.iter().map(String::as_str).collect();
            let messages = project(&files).report("in", "").counts([0, 2, 0]).messages();
            assert!(messages.iter().all(|it| it.contains("text is put in front of it here")), "{messages:?}");
        }
    }
    let file = project(&["a.vert: SOLID", "a.frag: HAZE", "app.js: import f from './a.frag'; make(head + f);"]);
    file.report("in", "").says_once(&["in/app.js:1", "`in/a.frag` will not compile"]);
    for harmless in [
        r"function make(text) { gl.shaderSource(s, text.replace('\n', '\n' + head)); }",
        r"function make(text) { gl.shaderSource(s, text + more); if (bad) throw Error(log + '\n' + text); }",
    ] {
        check(&[&format!("app.js: {pair} {harmless} link(make(v), make(f));")]);
    }
    let url = "app.js: const get = (name) => fetch(base + name); gl.shaderSource(s, await get('a.frag'));";
    check(&["a.vert: SOLID", "a.frag: HAZE", url]);
}
