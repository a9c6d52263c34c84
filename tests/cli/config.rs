//! `glsl-multiview.toml`, and overrides that match nothing.

use glsl_multiview::project::{Inputs, Project, Settings, Texture, real_path};

use crate::sandbox::{FRAGMENT, Sandbox, VERTEX};

const CONFIG: &str = "glsl-multiview.toml";

#[test]
fn overrides_win_over_the_top_and_flags_over_both() {
    let sandbox = Sandbox::with(&[("in/a.frag", FRAGMENT), ("in/ui/b.frag", FRAGMENT), ("in/x/shadow.vert", VERTEX)]);
    let config =
        "per-view = ['tint']\nsingle-view = ['shadow.*']\n[[override]]\nfiles = ['in/ui']\nshared = ['tint']\n";
    sandbox.write(CONFIG, config);
    sandbox.convert();
    assert_eq!((sandbox.per_view("a.frag").len(), sandbox.per_view("ui/b.frag").len()), (1, 0));
    assert!(!sandbox.read("out/x/shadow.vert").contains("multiview"));

    sandbox.run("convert in --out out --per-view tint").exits(0);
    assert_eq!(sandbox.per_view("ui/b.frag"), ["tint"]);
    sandbox.run("convert in --out out --no-config").exits(0);
    assert_eq!(sandbox.per_view("a.frag").len(), 0);
}

#[test]
fn the_nearest_config_applies() {
    let sandbox =
        Sandbox::with(&[("in/a.frag", FRAGMENT), ("in/ui/b.frag", FRAGMENT), (CONFIG, "per-view = ['tint']")]);
    sandbox.write("in/ui/glsl-multiview.toml", "");
    sandbox.convert();
    assert_eq!((sandbox.per_view("a.frag").len(), sandbox.per_view("ui/b.frag").len()), (1, 0));
    sandbox.write("in/ui/glsl-multiview.toml", "views = 4");
    sandbox.run("convert in --out out").exits(2).says("4 views");
}

#[test]
fn a_wrong_config_is_a_located_error() {
    let sandbox = Sandbox::with_pair();
    for (config, place, cause) in [
        ("views = 2\nper_veiw = []", "2:1", "did you mean `per-view`?"),
        ("[[override]]\nfiles = ['a']\nsingleView = true", "3:1", "did you mean `single-view`?"),
        ("[verify]\nuniform = {}", "2:1", "did you mean `uniforms`?"),
        ("zzz = 1", "1:1", "the keys here are: version, views"),
        ("uniform-style = 'arary'", "1:17", "did you mean `array`?"),
        ("views = 9", "1:9", "1, 2, 3 or 4"),
        ("views = ", "1:9", "error[config]"),
        ("exclude = ['[']", "1:12", "not a glob"),
        ("defines = ['1A']", "1:11", "not a macro name"),
        ("[[override]]\nstrict = true", "1:1", "which files"),
        ("[[pair]]\nvertex = 'in/gone.vert'\nfragment = 'in/lit.frag'", "2:10", "does not exist"),
    ] {
        sandbox.write(CONFIG, config);
        sandbox.run("convert in --out out").exits(2).says(&format!("{CONFIG}:{place}")).says(cause);
    }
}

#[test]
fn a_name_that_matches_nothing_in_the_whole_run_is_a_warning() {
    let sandbox = Sandbox::with_pair();
    sandbox.write("in/other/a.vert", VERTEX);
    sandbox.run("convert in --out out --per-view tint --strict").exits(0);
    let run = sandbox.run("convert in --out out --per-view tnit --single-view shadow*").exits(0);
    run.says("warning[unused-override]").says("did you mean `tint`?").says("`shadow*` matches no").says("2 warnings");
    sandbox.run("convert in --out out --shared tnit --strict").exits(1).says("error[unused-override]");

    sandbox.write(CONFIG, "shared = ['tint', 'tnit']");
    sandbox.convert().says("glsl-multiview.toml:1:19").says("1 warning");
    sandbox.run("convert in/other/a.vert").exits(0).says("`tnit`").does_not_say("names `tint`");
}

#[test]
fn verify_tables_are_merged_for_each_file() {
    let sandbox = Sandbox::with_pair();
    let config =
        "[verify]\ntolerance = 2\ntextures.map = 'a.png'\n[[override]]\nfiles = ['*.frag']\nverify.tolerance = 9";
    sandbox.write(CONFIG, config);
    let project = Project::open(&Inputs::new([sandbox.path("in")]), &Settings::default()).unwrap();
    let files: Vec<_> = project.files().collect();
    let merged = [files[0], files[1]].map(|other| project.verify_settings_of_pair(other, files[1]));
    assert_eq!([merged[0].tolerance, merged[1].tolerance], [Some(9), Some(2)]);
    assert_eq!(merged[0].textures["map"], Texture::File(real_path(&sandbox.path("a.png"))));
}

#[test]
fn exclude_in_the_config_covers_a_folder() {
    let sandbox = Sandbox::with(&[("in/a.frag", FRAGMENT), ("in/old/b.frag", FRAGMENT), (CONFIG, "exclude = ['old']")]);
    let project = Project::open(&Inputs::new([sandbox.path("in")]), &Settings::default()).unwrap();
    let [file] = project.files().collect::<Vec<_>>()[..] else { panic!("one file is left") };
    let config = file.config.as_ref().unwrap();
    assert!(config.excludes(&config.folder().join("in/old/app.js")) && !config.excludes(&file.location));
}

#[test]
fn layered_is_a_word_on_a_uniform_like_the_others() {
    let fragment = FRAGMENT.replace("vec4 tint", "sampler2D scene").replace("= tint", "= texture2D(scene, vec2(0.5))");
    let sandbox = Sandbox::with(&[("in/a.frag", &fragment), ("glsl-multiview.toml", "layered = ['scene']")]);
    sandbox.convert();
    assert_eq!(sandbox.manifest()["shaders"]["a.frag"]["layered"][0], "scene");
    sandbox.run("explain in").prints("scene: layered");
    sandbox.run("convert in/a.frag --no-config --layered scene").prints("sampler2DArray scene");
    sandbox.run("convert in/a.frag --shared scene").prints("sampler2D scene");
    sandbox.run("convert in/a.frag --layered scenes").says("--layered names `scenes`").says("did you mean `scene`?");
    sandbox.run("convert in/a.frag --layered scene --per-view scene").exits(2).says("both --per-view and --layered");
}
