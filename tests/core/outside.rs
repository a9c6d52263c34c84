//! The outside shaders, without a browser. `tests/browser/outside.rs` draws them.

use std::collections::BTreeSet;
use std::path::PathBuf;

use glsl_multiview::manifest::Checked;
use glsl_multiview::{Code, Conversion, Diagnostic, Options, Severity};

use crate::shaders::*;

fn outside(folder: &str) -> PathBuf {
    PathBuf::from(
        std::env::var_os("GLSL_MULTIVIEW_SHARED")
            .expect("GLSL_MULTIVIEW_SHARED must name the folder of outside shaders"),
    )
    .join(folder)
}

/// One program of a folder with a `cases.json`: what is right for it, and what it converts to.
struct Case {
    stem: String,
    labels: serde_json::Value,
    pair: Vec<Conversion>,
}

impl Case {
    fn all(folder: &str) -> Vec<Self> {
        let files = Files::read(&outside(folder));
        let labels: serde_json::Map<_, _> =
            serde_json::from_slice(&std::fs::read(outside(folder).join("cases.json")).unwrap()).unwrap();
        assert_eq!(labels.len(), files.stems().count());
        let convert =
            |(stem, labels): (String, _)| Self { pair: files.convert_pair(&stem, &Options::default()), stem, labels };
        labels.into_iter().map(convert).collect()
    }

    fn listed(&self, key: &str) -> BTreeSet<&str> {
        self.labels[key].as_array().into_iter().flatten().map(|name| name.as_str().unwrap()).collect()
    }

    fn split(&self) -> BTreeSet<&str> {
        self.pair.iter().flat_map(|it| &entry(it).per_view).map(|uniform| &*uniform.name).collect()
    }

    fn doubted(&self) -> BTreeSet<&str> {
        self.pair.iter().flat_map(|it| &entry(it).maybe_per_view).map(|name| &**name).collect()
    }

    fn warns(&self, accept: impl Fn(&Diagnostic) -> bool) -> bool {
        self.pair.iter().flat_map(|it| &it.diagnostics).any(|it| it.severity == Severity::Warning && accept(it))
    }
}

#[test]
#[ignore = "needs GLSL_MULTIVIEW_SHARED"]
fn the_manifest_agrees_with_every_case() {
    for case in Case::all("cases") {
        assert_eq!(case.listed("perView"), case.split(), "{}", case.stem);
        assert_eq!(case.listed("eyeSpace"), case.doubted(), "{}", case.stem);
    }
}

#[test]
#[ignore = "needs GLSL_MULTIVIEW_SHARED"]
fn nothing_that_differs_per_eye_passes_in_silence() {
    for case in Case::all("eyes") {
        let (stem, either) = (&case.stem, case.listed("splitOrWarn"));
        assert_eq!(case.listed("perView"), &case.split() - &either, "{stem}");
        for name in &either - &case.split() {
            assert!(case.doubted().contains(name) && case.warns(|it| it.message.contains(name)), "{stem}: {name}");
        }
        assert_eq!(case.labels["warn"] == true, case.warns(|it| it.code == Code::PerViewInput), "{stem}");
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
    assert!(all > 0 && passed * 1000 >= all * 994);
}
