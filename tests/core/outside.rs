//! The outside shaders, without a browser. `tests/browser/outside.rs` draws them.

use std::collections::BTreeSet;
use std::path::PathBuf;

use glsl_multiview::Options;
use glsl_multiview::manifest::Checked;

use crate::shaders::*;

fn outside(folder: &str) -> PathBuf {
    PathBuf::from(
        std::env::var_os("GLSL_MULTIVIEW_SHARED")
            .expect("GLSL_MULTIVIEW_SHARED must name the folder of outside shaders"),
    )
    .join(folder)
}

#[test]
#[ignore = "needs GLSL_MULTIVIEW_SHARED"]
fn the_manifest_agrees_with_every_case() {
    let files = Files::read(&outside("cases"));
    let cases: serde_json::Map<_, _> =
        serde_json::from_slice(&std::fs::read(outside("cases/cases.json")).unwrap()).unwrap();
    assert_eq!(cases.len(), files.stems().count());
    for (stem, case) in cases {
        let listed = |key: &str| -> BTreeSet<&str> {
            case[key].as_array().into_iter().flatten().map(|name| name.as_str().unwrap()).collect()
        };
        let pair = files.convert_pair(&stem, &Options::default());
        let split = pair.iter().flat_map(|it| &entry(it).per_view).map(|uniform| &*uniform.name).collect();
        assert_eq!(listed("perView"), split, "{stem}");
        assert_eq!(
            listed("eyeSpace"),
            pair.iter().flat_map(|it| &entry(it).maybe_per_view).map(|name| &**name).collect(),
            "{stem}"
        );
    }
}

#[test]
#[ignore = "needs GLSL_MULTIVIEW_SHARED"]
fn the_check_refuses_no_valid_shader_and_naga_passes_most() {
    let (mut passed, mut all) = (0, 0);
    for folder in ["ogles", "deqp", "webgl"] {
        let files = Files::read(&outside("conformance").join(folder));
        all += files.0.len();
        for stem in files.stems() {
            for (conversion, name) in files.convert_pair(stem, &Options::default()).iter().zip(["a.vert", "a.frag"]) {
                if conversion.output.is_none() {
                    // How many may be refused so is the pixel test's business.
                    assert_refused(conversion, "cannot-convert");
                    continue;
                }
                passed += usize::from(entry(conversion).naga == Checked::Passed);
                let again = glsl_multiview::convert(name, text(conversion), &options(|it| it.validate = false));
                assert_eq!(text(&again), text(conversion), "{stem}");
            }
        }
    }
    println!("naga passed {passed} of {all} valid shaders");
    assert!(all > 0 && passed * 10 >= all * 9);
}
