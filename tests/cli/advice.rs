//! A warning is given once and only where it matters, and its advice ends it.

use crate::sandbox::{FRAGMENT, Sandbox, VERTEX};

const QUAD: &str = "attribute vec2 p; varying vec2 at; void main() { at = p; gl_Position = vec4(p, 0.0, 1.0); }";

fn with_pair(vertex: &str, fragment: &str) -> Sandbox {
    Sandbox::with(&[("in/a.vert", vertex), ("in/a.frag", fragment)])
}

/// The flag of a message with its value, without the shell's quotes.
fn flag_in(message: &str, flag: &str) -> String {
    let value = message.split_once(&format!("{flag} ")).unwrap().1.split([' ', ';']).next().unwrap();
    format!("{flag} {}", value.trim_end_matches('.').trim_matches('\''))
}

#[test]
fn a_camera_that_the_shader_builds_is_not_passed_in_silence() {
    let turned = "mat4(cos(k.x), 0, sin(k.x), 0, 0, 1, 0, 0, -sin(k.x), 0, cos(k.x), 1, 0, 0, 1, 0)";
    let shader =
        |position: &str| format!("attribute vec3 p; uniform vec3 k; void main() {{ gl_Position = {position}; }}");
    for position in [format!("{turned} * vec4(p - k, 1.0)"), "vec4(p + k, 2.0)".to_owned()] {
        let sandbox = with_pair(&shader(&position), FRAGMENT);
        let message = &sandbox.report("in", "").says_once(&["warning[no-camera]", "`k`"]).messages()[0];
        for flag in ["--per-view", "--shared", "--single-view"] {
            sandbox.report("in", &flag_in(message, flag)).converts_cleanly(2);
        }
    }
    let sandbox = with_pair(&shader(&format!("{turned} * vec4(p, 1.0)")), FRAGMENT);
    sandbox.report("in", "").says_once(&["warning[no-camera]", "no camera was found"]);
    sandbox.report("in", "--per-view k").converts_cleanly(2);
    let messages = with_pair(QUAD, FRAGMENT).report("in", "").all_messages();
    assert!(matches!(&messages[..], [only] if only.starts_with("note[no-camera]")), "{messages:?}");
}

#[test]
fn a_simulation_step_is_told_of_single_view_once() {
    let step = "precision highp float; uniform sampler2D place, speed; uniform float size; varying vec2 at;
        void main() { gl_FragColor = texture2D(place, at) + texture2D(speed, at) * step(size * 0.5, gl_FragCoord.x); }";
    let scene = format!("link(`{VERTEX}`, `{FRAGMENT}`);");
    let script = format!("{scene} const $sims = []; $sims[0] = link(`{QUAD}`, `{step}`);");
    for sandbox in [with_pair(QUAD, step), Sandbox::with(&[("in/[id].js", &script)])] {
        let report = sandbox.report("in", "").says_once(&["`place` and `speed`", "simulation"]);
        let (count, flag) = (sandbox.listed().len(), flag_in(&report.messages()[0], "--single-view"));
        sandbox.report("in", &flag).converts_cleanly(count as u64);
        let manifest = sandbox.manifest();
        assert_eq!(manifest["shaders"].as_object().unwrap().values().filter(|it| it["singleView"] == true).count(), 2);
    }
}

#[test]
fn a_key_selects_a_shader_in_flags_and_in_the_config() {
    let script = format!("const mapVS = `{VERTEX}`, mapFS = `{FRAGMENT}`, litVS = `{VERTEX}`, litFS = `{FRAGMENT}`;");
    let sandbox = Sandbox::with(&[("in/app.js", &script)]);
    let check = |flags| {
        sandbox.report("in", flags).converts_cleanly(4);
        assert_eq!(["mapVS", "litVS"].map(|key| sandbox.per_view(&format!("app.js#{key}")).len()), [0, 2]);
    };
    check("--single-view app.js#map*");
    check("--single-view *#mapFS");
    sandbox.report("in", "--single-view app.js#sky").says_once(&["matches no shader"]);
    sandbox.write("glsl-multiview.toml", "single-view = ['in/app.js#map*']");
    check("");
    sandbox
        .write("glsl-multiview.toml", "[[override]]\nfiles = ['*#mapVS']\nshared = ['projectionMat', 'modelViewMat']");
    check("");
}

#[test]
fn nothing_is_said_of_a_uniform_that_is_never_read() {
    let head = "uniform highp mat4 LIBViewMatrix, LIBProjectionMatrix; uniform highp mat3 normalMatrix;
        highp vec4 unused() { return LIBViewMatrix[0]; }\n";
    let vertex = format!(
        "{head} attribute vec4 p; uniform mat4 viewProjection, model; void main() {{ gl_Position = viewProjection * model * p; }}"
    );
    let sandbox = with_pair(&vertex, &format!("{head}{FRAGMENT}"));
    sandbox.report("in", "").converts_cleanly(2);
    assert_eq!(sandbox.manifest()["shaders"]["a.frag"]["maybePerView"], serde_json::json!([]));
    for read in ["unused()", "\n#ifdef MORE\nLIBViewMatrix[1] +\n#endif\ntint"] {
        let sandbox = with_pair(&vertex, &format!("{head}{}", FRAGMENT.replace("= tint", &format!("= {read}"))));
        sandbox.report("in", "").says_once(&["in/a.frag", "`LIBViewMatrix` probably"]);
    }
}

#[test]
fn a_camera_in_a_block_is_refused_with_all_its_members() {
    let shader = |camera: &str, of: &str| {
        format!("#version 300 es\n{camera}\nin vec4 p;\nvoid main() {{ gl_Position = {of}projection * {of}view * p; }}")
    };
    for (name, of) in [("", ""), ("scene", "scene.")] {
        let block = format!("uniform Scene {{ mat4 projection; float time; mat4 view; }} {name};");
        let sandbox = Sandbox::with(&[("in/a.vert", &shader(&block, of))]);
        let report = sandbox.report("in", "").says_once(&[&format!("`{of}projection`, `{of}view` differ"), "auto.js"]);
        assert!(!report.messages()[0].contains("--shared"));
    }
    let outside = shader("uniform Scene { float time; }; uniform mat4 projection, view;", "");
    Sandbox::with(&[("in/a.vert", &outside)]).report("in", "").converts_cleanly(1);
}

#[test]
fn a_file_with_two_stages_says_so() {
    for marker in ["__next__", "#shader fragment", "// fragment", "---", "[pixel]", "@fs"] {
        for name in ["in/both.glsl", "in/both.vert"] {
            let sandbox = Sandbox::with(&[(name, &format!("{VERTEX}{marker}\n{FRAGMENT}"))]);
            sandbox.report("in", "").says_once(&["error[unfinished]", ":10:", "holds two stages", "capture"]);
        }
    }
    let branches = format!("#ifdef VS\n{VERTEX}#else\n{FRAGMENT}#endif\n");
    let sandbox = Sandbox::with(&[("in/both.glsl", &branches)]);
    sandbox.report("in", "").says_once(&["once for each stage"]);
    sandbox.report("in", "--stage vertex -D VS").converts_cleanly(1);
}

#[test]
fn desktop_names_may_be_the_hosts() {
    let sandbox = Sandbox::with(&[("in/a.vert", "void main() { gl_Position = gl_ProjectionMatrix * gl_Vertex; }")]);
    sandbox.report("in", "").says_once(&["not-webgl", "the host rewrites it", "capture", "auto.js"]);
}

#[test]
fn a_define_gives_a_hole_its_value() {
    let shader = FRAGMENT.replace("= tint", "= tint * size").replace("void", "const float size = ${opts.size};\nvoid");
    let sandbox = Sandbox::with(&[("in/app.js", &format!("link(`{VERTEX}`, `{shader}`);"))]);
    sandbox.report("in", "").says_once(&["known only at run time", "-D opts_size=VALUE"]);
    sandbox.report("in", "-D opts_size=2.0").converts_cleanly(2);
    assert!(sandbox.read("out/app.js").contains("size = ${opts.size};"));
}
