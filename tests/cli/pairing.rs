//! Which shaders are converted together.

use glsl_multiview::project::{Inputs, Project, Settings, convert_file, real_path};

use crate::sandbox::{FRAGMENT, Sandbox, VERTEX};

fn pairs_of(names: &[&str], config: &str) -> Vec<String> {
    let sandbox = Sandbox::with(&[("glsl-multiview.toml", config)]);
    names.iter().for_each(|name| sandbox.write(name, if name.contains('v') { VERTEX } else { FRAGMENT }));
    let project = Project::open(&Inputs::new([sandbox.path("")]), &Settings::default()).unwrap();
    let mut pairs = Vec::new();
    for program in project.programs().iter().map(|program| project.convert(program)) {
        let name = |index: usize| &program.shaders[index].file.name;
        pairs.extend(program.pairs.iter().map(|&(vertex, fragment)| format!("{}+{}", name(vertex), name(fragment))));
    }
    pairs
}

#[test]
fn names_and_folders_and_the_config_make_pairs() {
    assert_eq!(
        pairs_of(&["a.vert", "a.frag", "b_vs.glsl", "B.fsh", "c.vert", "d.frag"], ""),
        ["b_vs.glsl+B.fsh", "a.vert+a.frag"]
    );
    assert_eq!(pairs_of(&["quad.vert", "blur.frag", "quad.frag"], ""), ["quad.vert+blur.frag", "quad.vert+quad.frag"]);
    assert_eq!(pairs_of(&["a/x.vert", "b/x.frag", "b/y.frag"], ""), ["a/x.vert+b/x.frag"]);
    assert_eq!(pairs_of(&["a/x.vert", "b/c/x.frag"], ""), [""; 0]);
    assert_eq!(pairs_of(&["a/x.vert", "a/y.frag", "b/x.frag"], ""), ["a/x.vert+a/y.frag"]);
    assert_eq!(
        pairs_of(&["vertex/a.glsl", "vertex/b.glsl", "frag/a.glsl", "frag/c.glsl"], ""),
        ["vertex/a.glsl+frag/a.glsl"]
    );
    let config = "[[pair]]\nvertex = 'a/x.vert'\nfragment = 'b/y.frag'";
    assert_eq!(pairs_of(&["a/x.vert", "b/y.frag"], config), ["a/x.vert+b/y.frag"]);
    assert_eq!(pairs_of(&["lit.vert", "lit.frag", "pick.frag"], "single-view = ['pick.*']"), ["lit.vert+lit.frag"]);
}

const MARKED: &str = "uniform highp float shift; // multiview: per-view\n";
const UNMARKED: &str = "uniform highp float shift;\n";

#[test]
fn a_file_alone_finds_its_other_stage() {
    let sandbox =
        Sandbox::with(&[("in/a.vert", &format!("{MARKED}{VERTEX}")), ("in/a.frag", &format!("{UNMARKED}{FRAGMENT}"))]);
    sandbox.write("glsl-multiview.toml", "uniform-style = 'array'");
    sandbox.convert();
    assert_eq!(sandbox.per_view("a.frag"), ["shift"]);
    assert_eq!(sandbox.run("convert in/a.frag").exits(0).stdout, sandbox.read("out/a.frag"));

    let settings: Settings = serde_json::from_str(r#"{ "defines": { "FOG": true }, "shared": "tint" }"#).unwrap();
    let edited = format!("{UNMARKED}{FRAGMENT}// edited\n");
    let converted = convert_file(&sandbox.path("in/a.frag"), Some(&edited), &settings).unwrap();
    assert_eq!(converted.conversion.output.unwrap().text, sandbox.read("out/a.frag") + "// edited\n");
    assert_eq!(converted.dependencies, ["glsl-multiview.toml", "in/a.vert"].map(|name| real_path(&sandbox.path(name))));
}

#[test]
fn one_vertex_shader_for_many_fragment_shaders_is_no_single_job_but_still_agrees() {
    let sandbox = Sandbox::with(&[("in/quad.vert", &format!("{UNMARKED}{VERTEX}"))]);
    for index in 10..30 {
        sandbox
            .write(&format!("in/{index}.frag"), format!("{}{FRAGMENT}", if index == 25 { MARKED } else { UNMARKED }));
    }
    assert_eq!(Project::open(&Inputs::new([sandbox.path("in")]), &Settings::default()).unwrap().programs().len(), 20);
    sandbox.convert().says("21 shaders converted");
    assert_eq!(sandbox.per_view("quad.vert"), ["shift", "projectionMat", "modelViewMat"]);
    assert_eq!(sandbox.per_view("10.frag"), ["shift"]);
    for name in ["quad.vert", "10.frag"] {
        assert_eq!(sandbox.run(&format!("convert in/{name}")).exits(0).stdout, sandbox.read(&format!("out/{name}")));
    }
}
