//! Which uniforms are split, which are warned about, and how users overrule that.

use glsl_multiview::{Conversion, Options, Shader, Source, convert, convert_program};

use crate::shaders::*;

/// The uniforms of a result: those that are split, then after `?` those that are warned about.
pub fn outcome(conversions: &[Conversion]) -> String {
    let sorted = |mut names: Vec<String>| {
        names.sort();
        names.dedup();
        names.join(" ")
    };
    let split =
        sorted(conversions.iter().flat_map(|it| &entry(it).per_view).map(|uniform| uniform.name.clone()).collect());
    let maybe = sorted(conversions.iter().flat_map(|it| entry(it).maybe_per_view.clone()).collect());
    if maybe.is_empty() { split } else { format!("{split} ? {maybe}") }
}

fn source(declarations: &str, body: &str) -> String {
    format!("attribute vec4 p; attribute vec3 n; varying vec3 vP, vN;\n{declarations}\nvoid main() {{\n{body}\n}}\n")
}

#[track_caller]
fn check(matrices: &str, body: &str, expected: &str) {
    assert_eq!(outcome(&[vertex(&source(&format!("uniform mat4 {matrices};"), body))]), expected, "{body}");
}

fn pair(vertex: &str, declarations: &str, colour: &str, options: &Options) -> Vec<Conversion> {
    let fragment = format!(
        "precision highp float; varying vec3 vP, vN;\n{declarations}\nvoid main() {{ gl_FragColor = vec4({colour}); }}"
    );
    Files::of(&[("a.vert", vertex), ("a.frag", &fragment)]).convert_pair("a", options)
}

#[test]
fn the_path_to_the_position_tells_what_names_do_not() {
    check("transform", "gl_Position = transform * p;", "transform");
    check("a, b, c", "gl_Position = a * b * c * p;", "a b");
    check("a, b, c", "gl_Position = p * c * b * a;", "a b");
    check("a, world", "vec4 q = world * p; gl_Position = a * q;", "a");
    check("projection, pose", "gl_Position = pose * p; gl_Position = projection * gl_Position;", "pose projection");
    check("viewProj, pose", "gl_Position = viewProj * pose * p;", "viewProj");
    check("viewProj, pose", "vec4 q = pose * p; gl_Position = p.w > 0.0 ? viewProj * q : q;", "viewProj");
    check("a, preview", "vP = (preview * p).xyz; gl_Position = vec4(dot(a[0], p), dot(a[1], p), 0, 1);", "a");
}

#[test]
fn values_are_followed_through_functions_macros_and_branches() {
    check(
        "a; struct V { vec4 at; vec4 other; }; void f(vec4 q, out V v) { v.at = a * q; v.other = q; } float unused",
        "V v; f(p, v); gl_Position = v.at;",
        "a",
    );
    check("a, b", "#ifdef X\n#define M a\n#else\n#define M b\n#endif\ngl_Position = M * p;", "a b");
    check("a, b", "gl_Position =\n#ifdef X\na\n#else\nb\n#endif\n* p;", "a b");
}

#[test]
fn other_cameras_are_left_alone() {
    check(
        "mvp, lightView, shadowProjection, model",
        "vP = (shadowProjection * lightView * model * p).xyz; gl_Position = mvp * p;",
        "mvp",
    );
    check("mvp, mirrorView", "vP = (mirrorView * p).xyz; gl_Position = mvp * p;", "mvp ? mirrorView");
}

#[test]
fn a_shader_whose_eyes_would_be_alike_is_warned_about() {
    let shadow_pass =
        source("uniform mat4 lightViewProjection, pose;", "gl_Position = lightViewProjection * pose * p;");
    assert!(messages(&vertex(&shadow_pass))[0].starts_with("no-camera a.vert:4:1: `lightViewProjection` reaches"));
    assert_eq!(outcome(&[vertex(&shadow_pass)]), " ? lightViewProjection");
    assert_eq!(messages(&vertex(&shadow_pass)).len(), 1);
    let ruled = options(|it| it.shared = vec!["lightViewProjection".to_owned(), "pose".to_owned()]);
    assert_eq!(messages(&convert("a.vert", &shadow_pass, &ruled)), [""; 0]);
    check("projection, model", "gl_Position = projection * model * p;", "projection ? model");
    check("projection, view, model", "gl_Position = (projection * view * model * p).xyww;", "projection view ? model");
    check("viewProj, model", "gl_Position = viewProj * model * p; gl_Position.z *= gl_Position.w;", "viewProj");
}

#[test]
fn a_normal_matrix_goes_by_the_space_of_what_its_normals_meet() {
    let vertex = |position: &str| {
        let body =
            format!("vP = ({position}).xyz; vN = normalMatrix * n; gl_Position = projection * view * model * p;");
        source("uniform mat4 projection, view, model; uniform mat3 normalMatrix;", &body)
    };
    let lit = |position, colour| outcome(&pair(&vertex(position), "uniform vec3 light;", colour, &Options::default()));
    assert_eq!(lit("view * model * p", "dot(vN, light - vP)"), "normalMatrix projection view ? light");
    assert_eq!(lit("model * p", "dot(vN, light - vP)"), "projection view");
    assert_eq!(lit("p", "dot(vN, light)"), "projection view ? normalMatrix");
}

#[test]
fn what_meets_eye_space_is_warned_about_and_colours_are_not() {
    let vertex = source(
        "uniform mat4 projection, modelView;",
        "vec4 q = modelView * p; vP = q.xyz; gl_Position = projection * q;",
    );
    let lit = |declarations, colour| outcome(&pair(&vertex, declarations, colour, &Options::default()));
    assert_eq!(lit("uniform mat4 shadowMatrix;", "shadowMatrix * vec4(vP, 1)"), "modelView projection ? shadowMatrix");
    assert_eq!(lit("uniform vec3 a, b, c;", "b * distance(a, vP) + c + vec3(vP.z), 1"), "modelView projection ? a");
    assert_eq!(
        lit("uniform vec3 a; uniform mat4 view;", "(view * vec4(a, 1)).xyz - vP, 1"),
        "modelView projection view"
    );
}

#[test]
fn an_eye_with_no_name_is_warned_about_when_it_is_mirrored_into_the_sky() {
    let vertex = source("uniform mat4 mvp;", "vP = p.xyz; vN = n; gl_Position = mvp * p;");
    let colour = "textureCube(sky, reflect(vP - e, vN) + box) + dot(reflect(l, vN), vP)";
    assert_eq!(
        outcome(&pair(&vertex, "uniform vec3 e, l, box; uniform samplerCube sky;", colour, &Options::default())),
        "mvp ? e"
    );
}

#[test]
fn a_uniform_of_both_stages_is_split_in_both() {
    let vertex = source("uniform mat4 a;", "gl_Position = a * p;");
    let converted = pair(&vertex, "uniform mat4 a; uniform float leftA;", "a[0] * leftA", &Options::default());
    for conversion in &converted {
        assert_eq!(entry(conversion).per_view[0].views, ["leftA_", "rightA"]);
    }
}

#[test]
fn options_overrule_comments_and_comments_the_analysis() {
    let declarations = "uniform mat4 view; // multiview: shared\n// multiview: per-view b\nuniform vec2 a, b;\n/* multiview: per-view */ uniform int c;";
    let source = source(declarations, "gl_Position = view * p;");
    assert_eq!(outcome(&[vertex(&source)]), "b c");
    let overruling = options(|it| (it.per_view, it.shared) = (vec!["view".to_owned()], vec!["c".to_owned()]));
    assert_eq!(outcome(&[convert("a.vert", &source, &overruling)]), "b view");
}

#[test]
fn a_comment_that_does_nothing_is_warned_about() {
    let said = |comment| messages(&vertex(&source(comment, "")));
    assert!(
        said("uniform vec3 a; // multiview: perview")[0]
            .starts_with("annotation a.vert:2:17: `perview` is not an instruction")
    );
    assert!(said("// multiview: shared")[0].contains("not on a uniform's declaration"));
    assert_eq!(said("// multiview: we should try it"), [""; 0]);
}

#[test]
fn a_single_view_comment_holds_for_the_whole_pair() {
    let vertex = source("// multiview: single-view\nuniform mat4 mvp;", "gl_Position = mvp * p;");
    for conversion in pair(&vertex, "uniform vec3 cameraPosition;", "cameraPosition, 1", &Options::default()) {
        assert!(entry(&conversion).single_view && !text(&conversion).contains("OVR"));
    }
}

#[test]
fn one_bad_stage_does_not_refuse_the_other() {
    let shaders = [("a.vert", "void main() {"), ("a.frag", "void main() {}")]
        .map(|(name, text)| Shader::new(Source::new(name, text), Options::default()));
    let converted = convert_program(&shaders, &Files::default());
    assert_refused(&converted[0], "syntax a.vert:1:13: the shader ends too early");
    assert_eq!(text(&converted[1]), "#version 300 es\nvoid main() {}");
}
