//! The outside inputs in `hosts/`, whose README gives the right results. The project's own inputs of each kind are in
//! `linking.rs`, `advice.rs` and `apps.rs`.

use std::path::PathBuf;

use crate::sandbox::{Report, Sandbox};

fn hosts() -> PathBuf {
    let shared = std::env::var_os("GLSL_MULTIVIEW_SHARED");
    let shared = shared.expect("GLSL_MULTIVIEW_SHARED must name the folder of outside shaders");
    std::path::absolute(shared).unwrap().join("hosts")
}

fn convert(folder: &str, flags: &str) -> (Sandbox, Report) {
    let sandbox = Sandbox::with(&[]);
    let report = sandbox.report(hosts().join(folder), flags);
    (sandbox, report)
}

#[test]
#[ignore = "needs GLSL_MULTIVIEW_SHARED"]
fn programs_convert_whole_and_quietly() {
    for folder in ["empty-fragment-in-js", "vue-component", "stages-in-two-folders", "unused-camera-noise"] {
        assert_eq!(convert(folder, "").1.counts([2, 0, 0]).all_messages(), [""; 0], "{folder}");
    }
    assert_eq!(convert("stages-in-two-folders", "").0.per_view("fragmentShaders/lit.glsl"), ["pose"]);
    assert_eq!(convert("pair-through-compile-call", "").0.per_view("app.js#fog"), ["pose"]);
    convert("single-view-by-key", "--single-view app.js#step*").1.converts_cleanly(4);
}

#[test]
#[ignore = "needs GLSL_MULTIVIEW_SHARED"]
fn each_fault_is_named() {
    for (folder, words) in [
        ("library-default-vertex", ["warning[unpaired]", "no vertex shader"]),
        ("camera-from-angles", ["warning[no-camera]", "`o`"]),
        ("defines-added-by-helper", ["warning[inline]", "put in front"]),
        ("inline-leaves-assets", ["not copied", "--copy-files"]),
        ("camera-in-block", ["`projection`, `view`, `eye`", "auto.js"]),
        ("host-renames-gl-names", ["capture", "auto.js"]),
        ("two-stages-one-file", ["two stages", "capture"]),
        ("single-view-by-key", ["--single-view", "app.js#stepFS"]),
    ] {
        let messages = convert(folder, "").1.all_messages();
        assert!(messages.iter().any(|it| words.iter().all(|word| it.contains(word))), "{folder}: {messages:#?}");
    }
}

#[test]
#[ignore = "needs GLSL_MULTIVIEW_SHARED"]
fn twice_with_prelude() {
    for name in ["macros", "uniforms"] {
        let prelude = hosts().join(format!("twice-with-prelude/{name}.glsl"));
        let flags = format!("--prelude {}", prelude.display());
        let (sandbox, report) = convert("twice-with-prelude/shaders", &flags);
        report.converts_cleanly(2);
        sandbox.run(&format!("convert out --out again {flags}")).exits(0);
        for stage in ["a.vert", "a.frag"] {
            assert_eq!(sandbox.read(&format!("again/{stage}")), sandbox.read(&format!("out/{stage}")));
        }
    }
}
