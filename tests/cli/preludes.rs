//! `--prelude`, `--vertex-prelude` and `--fragment-prelude`

use glsl_multiview::source::Prelude;
use glsl_multiview::{Edit, NoIncludes, Options, Shader, Source};

use crate::sandbox::{FRAGMENT, Sandbox, VERTEX};

const INPUTS: &str = "uniform mat4 projectionMatrix, viewMatrix;\nattribute vec4 position;\n";
const PRECISION: &str = "precision mediump float;";
const PLACE: &str = "void main() {\n  gl_Position = projectionMatrix * viewMatrix * position;\n}\n";
const PAINT: &str = "uniform vec4 tint;\nvoid main() {\n  gl_FragColor = tint;\n}\n";
const FLAGS: &str = "--prelude host/both.glsl --vertex-prelude host/inputs.glsl";

fn sandbox() -> Sandbox {
    Sandbox::with(&[
        ("in/a.vert", PLACE),
        ("in/a.frag", PAINT),
        ("host/both.glsl", PRECISION),
        ("host/inputs.glsl", INPUTS),
    ])
}

#[test]
fn the_output_is_that_of_the_text_which_the_host_compiles() {
    let joined = Sandbox::with(&[
        ("in/a.vert", &format!("{PRECISION}\n{INPUTS}{PLACE}")),
        ("in/a.frag", &format!("{PRECISION}\n{PAINT}")),
    ]);
    joined.convert();
    let sandbox = sandbox();
    sandbox.report("in", FLAGS).converts_cleanly(2);
    assert_eq!(sandbox.per_view("a.vert"), ["projectionMatrix", "viewMatrix"]);
    for name in ["out/a.vert", "out/a.frag"] {
        assert_eq!(sandbox.read(name), joined.read(name));
    }
    assert_eq!(sandbox.run(&format!("convert out/a.vert {FLAGS}")).exits(0).stdout, joined.read("out/a.vert"));
}

#[test]
fn the_last_word_on_each_key_wins() {
    let sandbox = sandbox();
    sandbox.write("in/raw/b.vert", VERTEX);
    sandbox.write("host/mark.glsl", "#define MARK");
    let config = "prelude = 'host/both.glsl'\nvertex-prelude = ['host/mark.glsl', 'host/inputs.glsl']\n";
    sandbox.write("glsl-multiview.toml", config);
    sandbox.report("in", "").says_once(&["in/raw/b.vert:1", "declared twice", "[[override]]"]);
    sandbox.write("glsl-multiview.toml", format!("{config}[[override]]\nfiles = ['raw']\nvertex-prelude = []"));
    sandbox.report("in", "").converts_cleanly(3);
    assert!(sandbox.read("out/a.vert").contains(&format!("{PRECISION}\n#define MARK\n")));
    assert!(sandbox.read("out/raw/b.vert").contains(&format!("{PRECISION}\nin vec3")));
    let flagged = sandbox.run("convert in/a.vert --vertex-prelude host/inputs.glsl").prints(PRECISION);
    assert!(!flagged.stdout.contains("MARK"));
}

#[test]
fn a_prelude_among_the_inputs_is_no_shader_and_a_part_gets_none() {
    let sandbox = sandbox();
    sandbox.write("in/_prelude.vert", INPUTS);
    sandbox.write("in/half.glsl", "float half_of(float x) { return x / 2.0; }");
    sandbox.run("convert in --out out --prelude host/both.glsl --vertex-prelude in/_prelude.vert").exits(0);
    assert_eq!(sandbox.names("out"), ["a.frag", "a.vert", "half.glsl", "multiview.json"]);
    assert_eq!(sandbox.read("out/half.glsl"), sandbox.read("in/half.glsl"));
}

#[test]
fn a_prelude_may_hold_the_main() {
    let prelude = "precision highp float;\nvec4 paint();\nvoid main() { gl_FragColor = paint(); }";
    let sandbox = Sandbox::with(&[("in/a.frag", "vec4 paint() { return vec4(1.0); }"), ("frame.glsl", prelude)]);
    sandbox.report("in", "--fragment-prelude frame.glsl").converts_cleanly(1);
}

#[test]
fn messages_point_into_the_right_file() {
    let sandbox = sandbox();
    sandbox.run(&format!("explain in {FLAGS}")).prints("inputs.glsl:1:14").prints("a.vert:2:");
    sandbox.write("in/a.vert", format!("{PLACE}#ifdef OTHER\nfloat = ;\n#endif\n"));
    sandbox.report("in", FLAGS).says_once(&["in/a.vert:4: ", "on line 5"]);
    sandbox.write("in/a.vert", PLACE);
    sandbox.write("host/inputs.glsl", format!("{INPUTS}#include \"more/scale.glsl\"\n"));
    sandbox.write("host/more/scale.glsl", "\n\n\nfloat scale = 1;");
    sandbox.report("in", FLAGS).says_once(&["error[type] host/more/scale.glsl:4: "]);
    sandbox.write("host/more/scale.glsl", "float scale = 1.0;");
    sandbox.report("in", FLAGS).converts_cleanly(2);
    assert!(sandbox.read("out/a.vert").contains("float scale = 1.0;\n"));
    assert_eq!(sandbox.names("out"), ["a.frag", "a.vert", "multiview.json"]);
}

#[test]
fn a_prelude_that_cannot_be_read_stops_the_run_and_none_is_overwritten() {
    let sandbox = sandbox();
    sandbox.run("convert in --out out --prelude gone.glsl").exits(2).says("the prelude gone.glsl is not a file");
    sandbox.run("convert in --out out --prelude host").exits(2).says("the prelude host is not a file");
    sandbox.write("host/a.vert", INPUTS);
    sandbox.run("convert in --out host --vertex-prelude host/a.vert").exits(2).says("never overwritten");
    sandbox.write("glsl-multiview.toml", "\nfragment-prelude = 'gone.glsl'");
    sandbox.run("convert in --out out").exits(2).says("glsl-multiview.toml:2:20").says("gone.glsl does not exist");
    assert!(!sandbox.path("out").exists());
}

#[test]
fn review_sees_a_change_of_the_prelude() {
    let sandbox = sandbox();
    sandbox.run(&format!("review in --snapshots seen --accept {FLAGS}")).exits(0);
    sandbox.write("host/both.glsl", "precision highp float;");
    sandbox.run(&format!("review in --snapshots seen {FLAGS}")).exits(1).prints("precision highp float;");
}

#[test]
fn a_prelude_stays_text_in_scripts_and_pages() {
    let sandbox = sandbox();
    sandbox.remove("in/a.vert");
    sandbox.write("host/both.glsl", format!("// `a` ${{b}} 'c' </script> <!-- \\ d\r\n{PRECISION}\r\n"));
    let lines = PLACE.trim_end().replace('\n', "', '");
    let script = format!("a = `{PLACE}`; b = String.raw`{PLACE}`; c = ['{lines}'].join('\\n');");
    sandbox.write("in/a.html", format!("<script type=x-shader>{PLACE}</script><script>{script}</script>"));
    sandbox.report("in", FLAGS).converts_cleanly(5);
    let page = sandbox.read("out/a.html");
    assert_eq!(["</script>", "<!--", "\r"].map(|text| page.matches(text).count()), [2, 0, 0], "{page}");
    sandbox.write("again/a.html", &page);
    sandbox.report("again", FLAGS).counts([4, 0, 0]);
    assert_eq!(sandbox.read("out/a.html"), page);
}

#[test]
fn the_edits_are_the_shaders_own_and_the_version_stays_first() {
    for prelude in [INPUTS, "#version 100\n", "", "#extension GL_OES_standard_derivatives : enable"] {
        for start in ["", "#version 100\n", "// A.\n#version 100\r\n", "attribute float a;"] {
            let mut options = Options::default();
            options.preludes.push(Prelude::new(Source::new("prelude", prelude), None));
            let text = format!("{start}{}", if prelude == INPUTS { PLACE } else { VERTEX });
            let output = glsl_multiview::convert("a.vert", &text, &options).output.unwrap();
            assert_eq!(Edit::apply(&text, &output.edits), output.text);
        }
    }
    let mut shader = Shader::new(Source::new("a.frag", format!("#version 100\n{FRAGMENT}")), Options::default());
    shader.options.preludes.push(Prelude::new(Source::new("prelude", "#define A"), None));
    assert_eq!(shader.with_includes_inlined(&NoIncludes).unwrap(), format!("#version 100\n#define A\n{FRAGMENT}"));
}
