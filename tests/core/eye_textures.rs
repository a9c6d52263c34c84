//! `--per-view` and `--layered` on samplers. `pixels` draws the same shaders.

use glsl_multiview::manifest::Checked;
use glsl_multiview::{Options, UniformStyle, convert};

use crate::shaders::*;

fn per_view(change: impl FnOnce(&mut Options)) -> Options {
    options(|it| {
        it.per_view = vec!["eye".to_owned()];
        change(it);
    })
}

fn layered(views: u8) -> Options {
    options(|it| (it.layered, it.views) = (vec!["eye".to_owned()], views))
}

#[test]
fn every_style_passes_the_check_and_converts_again_to_the_same() {
    let files = eye_texture_shaders();
    let array = per_view(|it| it.uniform_style = UniformStyle::Array);
    for options in [per_view(|_| {}), array, per_view(|it| it.views = 4), layered(2), layered(3)] {
        for stem in files.stems().filter(|&stem| options.layered.is_empty() || stem != "cube") {
            for (conversion, name) in files.convert_pair(stem, &options).iter().zip(["a.vert", "a.frag"]) {
                // naga has no offsets on projective lookups, nor sizes and texels of some samplers.
                assert!(entry(conversion).naga == Checked::Passed || stem == "es300", "{:?}", messages(conversion));
                let again = convert(name, text(conversion), &options);
                assert_eq!(text(&again), text(conversion));
                let views = |it| entry(it).per_view.iter().map(|uniform| &uniform.views).collect::<Vec<_>>();
                assert_eq!(views(&again), views(conversion), "{stem}");
                assert_eq!(entry(&again).layered, entry(conversion).layered, "{stem}");
            }
        }
    }
}

#[test]
fn the_manifest_names_each_texture() {
    let source = "uniform sampler2D eye; void main() { gl_FragColor = texture2D(eye, vec2(0)); }";
    let views = |options| entry(&convert("a.frag", source, &options)).per_view[0].views.clone();
    assert_eq!(views(per_view(|_| {})), ["leftEye", "rightEye"]);
    assert_eq!(views(per_view(|it| it.views = 3)), ["eye[0]", "eye[1]", "eye[2]"]);
    assert!(entry(&convert("a.frag", source, &per_view(|it| it.views = 1))).per_view.is_empty());
    for views in [1, 2] {
        let conversion = convert("a.frag", source, &layered(views));
        assert_eq!(entry(&conversion).layered, ["eye"]);
        assert!(entry(&conversion).per_view.is_empty() && text(&conversion).contains("uniform sampler2DArray eye;"));
        assert_eq!(text(&conversion).contains("OVR"), views > 1);
    }
    assert_eq!(entry(&fragment(&format!("// multiview: layered\n{source}"))).layered, ["eye"]);
}

#[test]
fn a_layered_sampler_keeps_its_precision() {
    let source = "precision highp sampler2D;\nuniform mediump sampler2D a,eye;\nvoid main() {}";
    let expected = "precision highp sampler2D; precision highp sampler2DArray;\n\
                    uniform mediump sampler2D a; uniform mediump sampler2DArray eye;";
    assert!(text(&convert("a.frag", source, &layered(2))).contains(expected));
}

#[test]
fn what_cannot_be_picked_by_eye_is_refused_at_its_place() {
    let refused = |options: &Options, source: &str, expected: &str| {
        assert_refused(&convert("a.frag", source, options), &format!("cannot-convert a.frag:{expected}"));
    };
    refused(&layered(2), "uniform samplerCube eye; void main() {}", "1:21: `eye` cannot be layered, because it is a");
    refused(&layered(2), "uniform sampler2D eye;", "1:19: `eye` cannot be layered, because this file has no main");
    refused(&per_view(|_| {}), "uniform sampler2D eye[N]; void main() {}", "1:19: `eye` differs per eye, but");
    for options in [layered(2), per_view(|_| {})] {
        refused(&options, "uniform sampler2D eye; void main() { fromHost(eye); }", "1:38: `fromHost` cannot take");
        let by_macro = "#define F void f(sampler2D s) {}\nF\nuniform sampler2D eye; void main() { f(eye); }";
        refused(&options, by_macro, "2:1: `f` cannot take");
    }
}
