use crate::{FRAGMENT, VERTEX, convert, keys, messages};

/// Only the vertex shader says that `k` differs per eye, so a fragment shader splits it only when they are paired.
const SPLITS: &str = "uniform mediump vec4 k; // multiview: per-view\nvoid main() { gl_Position = k; }";
const SHARES: &str = "precision mediump float; uniform vec4 k; void main() { gl_FragColor = k; }";

#[track_caller]
fn check_splits(name: &str, host: &str, expected: &[&str]) {
    let result = convert(name, &host.replace("SPLITS", SPLITS).replace("SHARES", SHARES).replace("OTHER", VERTEX));
    let splits_k = |shader: &&glsl_multiview::inline::InlineShader| {
        shader.entry.as_ref().unwrap().per_view.iter().any(|uniform| uniform.name == "k")
    };
    assert_eq!(result.shaders.iter().filter(splits_k).map(|shader| &shader.key).collect::<Vec<_>>(), expected);
}

#[test]
fn stages_pair_by_name() {
    let host = "const skyVS = `SPLITS`, floorVS = `OTHER`, floorFS = `SHARES`, skyFragmentSource = `SHARES`;";
    check_splits("a.js", host, &["skyVS", "skyFragmentSource"]);
}

#[test]
fn stages_pair_by_being_listed_together() {
    let host = "const a = `SPLITS`, b = `OTHER`, c = `SHARES`, d = `SHARES`; link(gl, a, d); link(gl, b, c);";
    check_splits("a.js", host, &["a", "d"]);
    check_splits("a.js", "x = { a: `SPLITS`, b: `SHARES` }; y = { a: `OTHER`, b: `SHARES` };", &["x.a", "x.b"]);
    let elements = [("a", "SPLITS"), ("b", "OTHER"), ("c", "SHARES"), ("d", "SHARES")]
        .map(|(id, shader)| format!("<script type=x-shader id={id}>{shader}</script>"));
    check_splits("a.html", &format!("{}<script>link(gl, ['a', 'd']);</script>", elements.concat()), &["a", "d"]);
}

#[test]
fn the_only_vertex_shader_serves_every_fragment_shader() {
    check_splits("a.js", "const a = `SPLITS`, b = `SHARES`, c = `SHARES`;", &["a", "b", "c"]);
}

#[test]
fn keys_are_made_of_names() {
    let host = "export const Blur = { 'vertexShader': V, fragmentShader: F };
        class Sky { static vs = V; init() { this.fs = F; } }
        link(V, F); link(V, F);";
    let host = host.replace('V', &format!("`{VERTEX}`")).replace(" F", &format!(" `{FRAGMENT}`"));
    let expected = [
        "Blur.vertexShader",
        "Blur.fragmentShader",
        "Sky.vs",
        "Sky.init.fs",
        "vertex",
        "fragment",
        "vertex-2",
        "fragment-2",
    ];
    assert_eq!(keys(&convert("a.js", &host)), expected);
}

/// The keys of the shaders that were converted. `HOLED` is a fragment shader that is left alone.
fn converted_keys(host: &str) -> Vec<String> {
    let host = host.replace("HOLED", "`${lights} FRAGMENT`").replace("VERTEX", VERTEX).replace("FRAGMENT", FRAGMENT);
    let result = convert("a.js", &host);
    let converted: Vec<_> = result.shaders.into_iter().filter(|it| it.entry.is_some()).map(|it| it.key).collect();
    assert_eq!(result.text.matches("#version").count(), converted.len());
    converted
}

#[test]
fn a_pair_is_converted_whole_or_not_at_all() {
    let good = "good = { vs: `VERTEX`, fs: `FRAGMENT` };";
    for bad in [
        "bad = { vs: `VERTEX`, fs: HOLED };",
        "bad = { vs: `VERTEX float a = missing;`, fs: `FRAGMENT` };",
        "bad = { vs: `VERTEX`, fs: ['#define FOG', chunks.phong].join('\\n') };",
        "const badVS = `VERTEX`, badFS = `FRAGMENT`; compile(defines + badFS);",
        "const badVS = `VERTEX`, badFS = []; badFS.push('void main() {'); badFS.push('gl_FragColor = c; }');",
        "const quad = `VERTEX`, blur = `FRAGMENT`, glow = HOLED; link(quad, blur); link(quad, glow);",
        "const one = `VERTEX`, two = `VERTEX`, three = `FRAGMENT`, four = HOLED;",
    ] {
        assert_eq!(converted_keys(&format!("{good}{bad}")), ["good.vs", "good.fs"], "{bad}");
    }
}

#[test]
fn an_imported_stage_that_is_out_of_reach_is_named() {
    for path in ["./quad.vert", "./quad.vert?raw", "../shaders/quadVS.js"] {
        let host = |shader: &str| format!("import quad from '{path}'; const fs = `{shader}`; link(gl, quad, fs);");
        assert_eq!(messages(&convert("a.js", &host(FRAGMENT))), [""; 0]);
        let messages = messages(&convert("a.js", &host(&format!("${{lights}} {FRAGMENT}")))).join("\n");
        assert!(
            messages.contains("`fs` stays ES 1.00, so it will not link") && messages.contains("quad"),
            "{messages}"
        );
    }
}

#[test]
fn shaders_that_nothing_pairs_are_analysed_apart() {
    check_splits("a.js", "const a = `SPLITS`, b = `OTHER`, c = `SHARES`, d = `SHARES`;", &["a"]);
}

#[test]
fn names_free_a_pair_that_was_held_in_doubt() {
    let host = format!("const one = `{VERTEX}`, two = `{VERTEX}`, three = `{FRAGMENT}`, four = `${{a}} {FRAGMENT}`;");
    assert!(messages(&convert("a.js", &host))[0].contains("`one` was left alone too: nothing names its other stage"));
    assert_eq!(converted_keys(&host.replace("one", "skyVS").replace("three", "skyFS")), ["skyVS", "skyFS"]);
}
