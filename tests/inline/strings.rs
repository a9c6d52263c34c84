use glsl_multiview::{Code, inline};

use crate::{FRAGMENT, VERTEX, alone, convert, converted, left_alone, messages};

#[test]
fn a_template_gets_the_text_that_a_file_would() {
    let shader = format!("\n  // é 😀\n  {VERTEX}\n");
    for (before, after) in [
        ("const a = ", ";"),
        ("const a = glsl", ";"),
        ("const a = /* glsl */ ", ".trim();"),
        ("compile(gl, String.raw", ");"),
        ("const é = <Mesh vertex={", "} />;"),
    ] {
        let host = |shader: &str| format!("// 😀\n{before}`{shader}`{after}\n");
        assert_eq!(converted("app.js", &host(&shader)), host(&alone(&shader)));
    }
}

#[test]
fn typescript_is_read() {
    let host = |shader: &str| format!("enum E {{ A }}\nconst n = <number>1, a: string = `{shader}` as const;");
    assert_eq!(converted("APP.TS", &host(VERTEX)), host(&alone(VERTEX)));
}

#[test]
fn new_lines_in_an_array_become_elements() {
    let lines = ["uniform mat4 mvp;", "attribute vec4 p;", "void main() {", "  gl_Position = mvp * p;", "}"];
    let host = |text: &str| format!("var vs = [\n\t'{}'\n].join( \"\\n\" );", text.replace('\n', "',\n\t'"));
    let shader = lines.join("\n");
    assert_eq!(converted("app.js", &host(&shader)), host(&alone(&shader)));
}

#[test]
fn new_lines_in_a_sum_become_operands() {
    let shader = "attribute vec4 p;\nvoid main() {\n  gl_Position = p;\n}";
    let host = |text: &str| format!("var vs =\n  \"{}\";", text.replace('\n', "\\n\" +\n  \""));
    assert_eq!(converted("app.js", &host(shader)), host(&alone(shader)));
}

#[test]
fn an_array_that_is_joined_elsewhere_keeps_its_elements() {
    let text = converted("app.js", "a.lines = ['attribute vec4 p;', 'void main() { gl_Position = p; }'];");
    assert!(text.starts_with("a.lines = ['#version 300 es\\n"), "{text}");
    assert!(text.ends_with("in vec4 p;', 'void main() { gl_Position = p; }'];"), "{text}");
}

#[test]
fn a_list_of_whole_shaders_is_no_list_of_lines() {
    let host =
        |vertex: &str, fragment: &str| format!("a = [`{vertex}`, `{fragment}`]; b = [gl.VERTEX_SHADER, `{vertex}`];");
    assert_eq!(converted("app.js", &host(VERTEX, FRAGMENT)), host(&alone(VERTEX), &alone(FRAGMENT)));
}

#[test]
fn escapes_are_read_and_kept() {
    let host = "x = '\\x61ttri\\\nbute\\tvec4 p; // it\\'s \\u{1F600}\\u00e9\\nvoid main() { gl_Position = p; }'";
    let text = converted("app.js", host);
    assert!(text.contains("in\\tvec4 p; // it\\'s \\u{1F600}\\u00e9\\nvoid"), "{text}");
    assert_eq!(inline::sole_string(&text), Some(alone(&inline::sole_string(host).unwrap())));
}

#[test]
fn the_line_ends_of_the_host_are_kept() {
    let host =
        format!("const a = `\n{}\n`;\nconst b = [\n  '{VERTEX}',\n].join('\\n');\n", FRAGMENT.replace("; ", ";\n"));
    for line_end in ["\r\n", "\r"] {
        let expected = converted("app.js", &host).replace('\n', line_end);
        assert_eq!(converted("app.js", &host.replace('\n', line_end)), expected);
    }
}

#[test]
fn other_strings_stay() {
    for host in [
        format!("// `{VERTEX}`\n/* `{VERTEX}` */"),
        format!("const help = `Write this: {VERTEX}`;"),
        format!("const page = `<script type=x-shader/x-vertex>{VERTEX}</script>`;"),
        format!("log('got ' + '{VERTEX}');"),
        "const c = `void main() { puts(s); }`; // gl_Position".to_owned(),
        "source.replace('void main() {', 'gl_Position');".to_owned(),
        "const twice = glsl`float twice(float x) { return 2.0 * x; }`;".to_owned(),
    ] {
        let result = convert("app.js", &host);
        assert_eq!((&result.text, messages(&result)), (&host, vec![]));
    }
}

#[test]
fn pieces_of_a_shader_are_left_alone() {
    left_alone("const shared = glsl`varying vec2 uv;`;", "", "`varying`");
    left_alone("let s = 'void main() { gl_Position = p;'; s += '}';", "", "not the whole shader");
}

#[test]
fn a_shader_that_gets_text_in_front_is_left_alone() {
    left_alone(&format!("let s = '#define A\\n'; s += '{FRAGMENT}';"), "s", "put in front");
    left_alone(&format!("const fs = `{FRAGMENT}`; compile(defines + fs);"), "fs", "put in front");
    left_alone(&format!("const fs = `{FRAGMENT}`; compile(`#define A\n${{fs}}`);"), "fs", "put in front");
    converted("app.js", &format!("const fs = `{FRAGMENT}`; log('bad shader: ' + fs); compile(fs + more);"));
}

#[test]
fn an_error_points_into_the_host_and_spares_the_other_shaders() {
    let broken = "const bad = [\n  'void main() {',\n  '\\tgl_Position = missing;',\n  '}'].join('\\n');\n";
    let result = convert("app.js", &format!("{broken}const good = `{VERTEX}`;"));
    assert_eq!(result.text, format!("{broken}const good = `{}`;", alone(VERTEX)));
    let error = &result.diagnostics[0];
    let place = error.place.as_ref().unwrap();
    assert_eq!((error.code, place.source.name.as_str()), (Code::UndeclaredName, "app.js"));
    assert_eq!((place.line_and_column(), &broken[place.range.clone()]), ((3, 20), "missing"));
}

#[test]
fn a_line_that_a_message_names_is_the_hosts() {
    let messages = messages(&convert("app.js", &format!("\n\n\nx = `{VERTEX}\n#ifdef OTHER\nfloat = ;\n#endif`;")));
    assert!(messages[0].ends_with(" on line 6"), "{messages:?}");
}

#[test]
fn the_string_of_a_loader_is_found() {
    for module in
        ["export default 'a\\nb';", "'use strict'; module.exports = `a\nb`", "var s = \"a\\nb\"; export { s }"]
    {
        assert_eq!(inline::sole_string(module).as_deref(), Some("a\nb"), "{module}");
    }
    for other in ["export default 'a' + 'b';", "#include \"export.glsl\"\n", VERTEX] {
        assert_eq!(inline::sole_string(other), None, "{other}");
    }
}

#[test]
fn pieces_need_no_mark() {
    for (piece, word) in [
        ("attribute highp vec3 foot;", "`attribute`"),
        ("uniform mat4 viewMatrix;", "`viewMatrix`"),
        ("color.rgb *= texture2D(map, uv).rgb;", "`texture2D`"),
        ("Surface shade() { return Surface(textureCube(sky, up)); }", "`textureCube`"),
        ("#define PAINT(c) gl_FragColor = c", "`gl_FragColor`"),
        ("gl_Position = place(foot);", "`gl_Position`"),
    ] {
        left_alone(&format!("export const piece = `{piece}`;"), "", word);
    }
    left_alone("s = `attribute vec3 foot; ${placing} void main() { place(foot); }`", "${placing}", "this hole");
    left_alone(&format!("s = `HEADER\n{FRAGMENT}`").replace("; void", ";\nvoid"), "", "does not start as GLSL");
}

#[test]
fn sentences_about_shaders_are_no_pieces() {
    for text in
        ["attribute not found; giving up", "gl_FragColor is gone; use an output", "varying widths; see texture2D"]
    {
        assert_eq!(messages(&convert("app.js", &format!("warn('{text}');"))), [""; 0]);
    }
}
