//! What the check refuses, what it leaves to the host, and what it cannot judge.

use glsl_multiview::manifest::Checked;
use glsl_multiview::{Severity, convert};

use crate::shaders::*;

/// Line 4 is `statements`. The conversion adds five lines above it.
fn in_main(statements: &str) -> String {
    format!(
        "attribute vec4 p; struct S {{ float a; mat3 m; }}; uniform S s; uniform sampler2D map;\nuniform mat4 mvp;\nvoid main() {{\n{statements}\ngl_Position = mvp * p; }}\n"
    )
}

#[test]
fn mistakes_are_refused_at_the_authors_line() {
    for (statements, expected) in [
        ("vec4 q = mvp * pp;", "undeclared-name a.vert:4:16: `pp` is not declared"),
        ("{ float inner; } inner = 1.0;", "undeclared-name a.vert:4:18"),
        ("Light l;", "undeclared-name a.vert:4:1"),
        ("float x = 1;", "type a.vert:4:11: expected float for this variable, found int"),
        ("vec3 v = mvp * p.xyz;", "type a.vert:4:14: `*` does not work on mat4 and vec3"),
        ("vec4 c = texture2D(map, p);", "type a.vert:4:10: no `texture` takes (sampler2D, vec4)"),
        ("float b = s.b;", "type a.vert:4:13: S has no `.b`"),
        ("p.x = 0.0;", "type a.vert:4:1: this cannot be assigned to"),
        ("mvp[0] = p;", "type a.vert:4:1: this cannot be assigned to"),
        ("float x = p[4];", "type a.vert:4:13: vec4 has no element 4"),
        ("main();", "type a.vert:4:1: this call is recursive"),
        ("discard;", "naga a.vert:4:1: only a fragment shader can `discard`"),
        ("float x = 1.0", "syntax a.vert:5:1: unexpected `gl_Position`"),
        ("#if 1 +\n#endif", "preprocessor a.vert:4:1"),
    ] {
        assert_refused(&vertex(&in_main(statements)), expected);
    }
}

#[test]
fn a_mistake_in_a_macro_is_shown_where_it_is_used() {
    assert_refused(&vertex(&in_main("#define TWICE(x) (x * 2)\nfloat y = TWICE(p.x);")), "type a.vert:5:11");
}

#[test]
fn only_the_chosen_configuration_is_checked() {
    let source = in_main("#ifdef FOG\nfloat fog = missing;\n#endif");
    assert_eq!(entry(&vertex(&source)).naga, Checked::Passed);
    assert_refused(&convert("a.vert", &source, &defining(&["FOG"])), "undeclared-name a.vert:5:13");
}

#[test]
fn with_no_check_nothing_is_said_to_have_passed() {
    let unchecked = convert("a.vert", &in_main("float x = missing;"), &options(|it| it.validate = false));
    assert_eq!(entry(&unchecked).naga, Checked::Skipped);
}

#[test]
fn what_the_host_supplies_converts_with_a_warning() {
    for statements in [
        "float w[LIGHTS];",
        "float n = snoise(p.xy);",
        "HIGHP float x;",
        "precision PRECISION float;",
        "COLOUR tint;",
        "APPLY_FOG(p)",
        "SETUP",
        "#if LIGHTS > 0\n#endif",
        "#ifndef READY\n#error define READY\n#endif",
        "#ifdef A\nfloat x;\n#endif\nx = 1.0;",
        "#pragma glslify: Light = require(./light)\nLight l;",
    ] {
        let source = in_main(&format!("{statements}\nvec4 c = texture2D(map, p.xy);"));
        let converted = vertex(&source);
        assert!(text(&converted).contains(&format!("{statements}\nvec4 c = texture(map")), "{statements}");
        assert_eq!(entry(&converted).naga, Checked::Unsupported, "{statements}");
        assert!(
            matches!(&messages(&converted)[..], [only] if only.starts_with("host-supplied")),
            "{:?}",
            messages(&converted)
        );
        assert_refused(&convert("a.vert", &source, &options(|it| it.strict = true)), "host-supplied");
    }
}

#[test]
fn valid_code_that_naga_refuses_as_written_is_lowered_and_passes() {
    for statements in [
        "vec3 v = vec3(p.x > 0.0);",
        "float d = dot(p.x, p.y) + reflect(p.x, p.y) + refract(p.x, p.y, p.z) + faceforward(p.x, p.y, p.z);",
        "S t = s; bool same = s == t && mvp != mvp;",
        "vec4 q; q.zyx.xy = p.xy;",
        "float x = mvp[0][2] + float(gl_MaxDrawBuffers) + gl_DepthRange.near;",
        "gl_DepthRangeParameters range = gl_DepthRange;",
        "vec4 c = texture2D(map, p.xy) + matrixCompMult(mvp, mvp)[0];",
    ] {
        assert_eq!(entry(&vertex(&in_main(statements))).naga, Checked::Passed, "{statements}");
    }
    let functions = "float later(const in float x); float never(); void main() { later(1.0); } float later(const in float x) { return x; }";
    assert_eq!(entry(&vertex(functions)).naga, Checked::Passed);
}

#[test]
fn what_naga_cannot_judge_is_unsupported_even_when_strict() {
    let converted = convert("a.vert", &in_main("float a[int(sqrt(4.0))];"), &options(|it| it.strict = true));
    assert_eq!(entry(&converted).naga, Checked::Unsupported);
    assert_eq!(converted.diagnostics[0].severity, Severity::Note);
    assert!(messages(&converted)[0].starts_with("naga-unsupported a.vert:4:9"));
}

#[test]
fn a_second_precision_is_refused() {
    assert_refused(&vertex("uniform highp highp float a; void main() {}"), "type a.vert:1:9: `highp` cannot follow");
}
