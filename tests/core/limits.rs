//! Inputs made to exhaust time, memory or the stack. Each runs on a test thread's small stack.

use glsl_multiview::manifest::Checked;
use glsl_multiview::{Options, limits};

use crate::shaders::*;

fn in_main(statements: &str) -> String {
    format!("uniform float u;\nvoid main() {{\n{statements}\n}}\n")
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(line).collect()
}

#[test]
fn input_past_a_limit_is_refused_with_its_place() {
    let doubling =
        |body: &str| format!("#define M0 {body}\n{}M40", numbered(40, |n| format!("#define M{n} M{0} M{0}\n", n - 1)));
    for (statements, cause) in [
        (doubling("u;"), "too many tokens"),
        (doubling(""), "copies too many tokens"),
        (format!("#define D(x) x x\n{}u{};", "D(".repeat(40), ")".repeat(40)), "too many tokens"),
        (format!("#define I(x) x\n{}u{};", "I(".repeat(1000), ")".repeat(1000)), "macros are nested"),
        ("(".repeat(100_000), "brackets are nested"),
        ("{".repeat(100_000), "brackets are nested"),
        (format!("u{};", "+u".repeat(100_000)), "too long"),
        (format!("{}u;", "- ".repeat(100_000)), "too long"),
        (format!("{};", "if (true) ".repeat(100_000)), "too long"),
        (format!("{};", "if (true) {} else ".repeat(10_000)), "too long"),
        ("#if A\n".repeat(100_000), "#if is nested"),
        (" ".repeat(limits::FILE_BYTES), "too many bytes"),
    ] {
        let refused = vertex(&in_main(&statements));
        assert_refused(&refused, "limit a.vert:");
        assert!(messages(&refused)[0].contains(cause), "{cause}: {:?}", messages(&refused));
    }
    assert_refused(&vertex(&in_main(&format!("#if {}\n#endif", "(".repeat(100_000)))), "preprocessor a.vert:3:1");
}

#[test]
fn input_just_inside_the_limits_converts() {
    let (depth, nesting) = (limits::TREE_DEPTH - 10, limits::NESTING - 2);
    for statements in [
        format!("float x = u{};", "+u".repeat(depth)),
        format!("float x; {}u;", "x = ".repeat(depth)),
        format!("{};", "if (true) ".repeat(depth)),
        format!("float x = {}u{};", "sin(".repeat(nesting), ")".repeat(nesting)),
        format!("{}{}", "{".repeat(nesting), "}".repeat(nesting)),
    ] {
        assert_ne!(entry(&vertex(&in_main(&statements))).naga, Checked::Skipped);
    }
}

#[test]
fn independent_branches_are_not_multiplied() {
    let whole = numbered(64, |n| format!("#ifdef A{n}\nvec4 v{n} = texture2D(map, vec2(u));\n#endif\n"));
    let partial = numbered(64, |n| format!("#ifdef A{n}\n+ texture2D(map, vec2(u))\n#else\n- u\n#endif\n"));
    let converted =
        vertex(&format!("uniform sampler2D map;\n{}", in_main(&format!("{whole}gl_Position = vec4(u)\n{partial};"))));
    assert_eq!(text(&converted).matches("texture(map").count(), 128);
    assert_eq!(messages(&converted), [""; 0]);
}

#[test]
fn calls_and_constants_that_double_are_not_followed_for_ever() {
    let functions = numbered(60, |n| {
        format!("vec4 f{n}(vec4 p) {{ return f{0}(p) + f{0}(p); }}\nconst int c{n} = c{0} / c{0};\n", n - 1)
    });
    let source = format!(
        "uniform mat4 a; const int c0 = 1; vec4 f0(vec4 p) {{ return a * p; }}\n{functions}void main() {{ float w[c60]; gl_Position = f60(vec4(1)); }}"
    );
    assert_eq!(entry(&vertex(&source)).per_view[0].name, "a");
    let choices = numbered(60, |n| format!("const int c{n} = true ? c{0} : c{0};\n", n - 1));
    let source = format!(
        "const int c0 = 1;\n{choices}uniform sampler2D m[c60];\n{}",
        in_main("for (int i = 0; i < 1; i++) texture2D(m[i], vec2(u));")
    );
    assert!(text(&vertex(&source)).contains("(texture(m[0], vec2(u)))"));
}

#[test]
fn a_long_function_is_checked_to_its_end() {
    let long = |last: &str| {
        format!(
            "float f(inout float x) {{ float y = x;\n{}{last} }}\n{}",
            "x += y * 2.0;\n".repeat(1000),
            in_main("float x; f(x);")
        )
    };
    assert_eq!(entry(&vertex(&long("return y;"))).naga, Checked::Passed);
    assert_refused(&vertex(&long("return y;").replacen("x += y", "discard; x += y", 1)), "naga a.vert:2:1");
}

#[test]
fn includes_that_double_or_go_on_are_refused() {
    for (count, lines, cause) in [(40, 2, "too many bytes"), (100, 1, "includes are nested")] {
        let mut files = Files::of(&[("a.vert", "#include <1>\nvoid main() {}")]);
        files.0.extend((1..count).map(|n| (n.to_string(), format!("#include <{}>\n", n + 1).repeat(lines))));
        files.0.insert(count.to_string(), " ".repeat(1000));
        let refused = files.convert(&["a.vert"], &Options::default());
        assert!(messages(&refused[0])[0].contains(cause), "{:?}", messages(&refused[0]));
    }
}
