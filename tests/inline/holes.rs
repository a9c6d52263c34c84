use glsl_multiview::{NoIncludes, Options, Severity, Source, inline};

use crate::{VERTEX, convert, converted, left_alone, messages};

fn fragment(globals: &str, body: &str) -> String {
    format!(
        "const fs = `\nprecision mediump float;\n{globals}\nvoid main() {{\n{body}\ngl_FragColor = vec4(1.0);\n}}`;"
    )
}

#[test]
fn holes_that_hold_a_value_stay() {
    for (globals, body) in [
        ("#define COUNT ${count}", ""),
        ("uniform vec3 lights[${lights.length}];", ""),
        ("precision ${p} int;", ""),
        ("uniform ${p} vec3 tint;", ""),
        ("// by ${author}", "/* ${when()} */"),
        ("", "float a = ${n}.0 + 0.${tenths} * ${ x.toFixed(2) };"),
        ("", "for (int i = 0; i < ${n}; i++) {}"),
        ("", "vec2 a = vec2(${x}, -${y}); float b = a.${channel};"),
        ("#if ${n} > 0\nuniform float a;\n#endif", ""),
        ("${fog ? '#define FOG' : ''}", "float a = 1.0;\n  ${dim ? 'a *= 0.5;' : ''}"),
    ] {
        let text = converted("app.js", &fragment(globals, body));
        assert!(text.starts_with("const fs = `#version 300 es\n") && !text.contains("gl_FragColor"), "{text}");
        assert!(text.contains(globals) && text.contains(body), "{text}");
    }
}

#[test]
fn a_constant_of_the_same_file_is_read_and_checked() {
    let constants = "const N = 3, P = 'highp', half = glsl`float half_of(float x) { return x / 2.0; }`;";
    let shader = fragment("uniform ${P} vec${N} a[${N}];\n${half}", "float b = half_of(a[0].z);");
    let result = convert("app.js", &format!("{constants}{shader}"));
    assert_eq!(messages(&result), [""; 0]);
    assert!(result.text.contains("#version 300 es") && result.text.contains("${P} vec${N} a[${N}];\n${half}"));
}

#[test]
fn a_hole_is_repeated_with_its_declaration() {
    let shader = "uniform mat4 mvp[${n}]; attribute vec4 p; void main() { gl_Position = mvp[0] * p; }";
    let text = converted("app.js", &format!("x = `{shader}`"));
    assert!(text.contains("leftMvp[${n}]") && text.contains("rightMvp[${n}]"), "{text}");
    let text = converted("app.js", &format!("x = '{}'", shader.replace("${n}", "' + n + '")));
    assert_eq!(text.replace("(n)", "n").matches("Mvp[' + n + ']").count(), 2, "{text}");
    left_alone(&format!("x = `{}`", shader.replace("${n}", "${next()}")), "${next()}", "side effect");
}

#[test]
fn a_hole_moves_with_its_initialiser() {
    let text = converted("app.js", &fragment("uniform float u;\nfloat g = u * ${gain()};", ""));
    let (globals, main) = text.split_once("void main").unwrap();
    assert_eq!(text.matches("${gain()}").count(), 1, "{text}");
    assert!(!globals.contains("float g = u") && !main.is_empty(), "{text}");
}

#[test]
fn the_version_goes_before_a_first_element_that_is_no_literal() {
    let text = converted("app.js", &format!("const head = '#define A';\nx = [head, '{VERTEX}'].join('\\n');"));
    assert!(text.contains("x = [\"#version 300 es\\n") && text.contains("\" + (head)"), "{text}");
}

#[test]
fn holes_that_may_hide_glsl_leave_the_shader_alone() {
    left_alone(&fragment("${chunk}", ""), "${chunk}", "declarations or statements");
    left_alone(&fragment("", "if (true) ${then}"), "${then}", "declarations or statements");
    left_alone(&fragment("uniform mat4 ${name};", ""), "${name}", "names a type or a variable");
    left_alone(&fragment("uniform mat4 a, ${name};", ""), "${name}", "names a type or a variable");
    left_alone(&fragment("uniform vec${size} a;", ""), "${size}", "part of a name");
    left_alone(&fragment("", "vec4 a = ${sample}(b);"), "${sample}", "names a function");
    left_alone(&fragment("#extension ${name} : enable", ""), "${name}", "directive");
    left_alone(&fragment("", "vec4 a = ${on ? 'texture2D(a, b)' : c};"), "${on ? 'texture2D(a, b)' : c}", "texture2D");
    left_alone(&format!("x = [chunks.common, '{VERTEX}'].join('\\n')"), "chunks.common", "declarations");
    left_alone(&format!("x = [...defines, '{VERTEX}'].join('\\n')"), "...defines", "any GLSL");
    left_alone(&format!("x = header + '{VERTEX}'"), "header", "declarations");
}

#[test]
fn a_constant_that_would_have_to_change_leaves_the_shader_alone() {
    let shader = fragment("${inputs}", "");
    left_alone(&format!("const inputs = 'varying vec2 uv;';{shader}"), "${inputs}", "has to change");
    left_alone(&format!("let inputs = ''; inputs += more;{shader}"), "${inputs}", "declarations or statements");
}

#[test]
fn messages_show_holes_as_the_author_wrote_them() {
    let messages = messages(&convert("app.js", &fragment("", "float a = ${gain};"))).join("\n");
    assert!(
        messages.contains("app.js:5:11:") && messages.contains("`${gain}` is known only at run time"),
        "{messages}"
    );
}

#[test]
fn a_precision_hole_does_not_stop_the_check() {
    let messages = messages(&convert("app.js", &fragment("precision ${p} int;", "float a = missing;")));
    assert_eq!(messages, ["app.js:5:11: `missing` is not declared"]);
}

#[test]
fn strict_makes_an_error_of_it() {
    let mut options = Options::default();
    options.strict = true;
    let result = inline::convert(&Source::new("app.js", fragment("${chunk}", "")), &options, &NoIncludes);
    assert_eq!(result.diagnostics[0].severity, Severity::Error);
}
