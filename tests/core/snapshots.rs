//! What users see: the converted fixtures, their manifest, and rendered diagnostics.

use std::process::Command;

use glsl_multiview::Options;

use crate::shaders::{Files, fixtures};

fn convert_in_a_folder(files: &Files) -> (tempfile::TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    files.write(&folder.path().join("shaders"));
    let mut command = Command::new(env!("CARGO_BIN_EXE_glsl-multiview"));
    command
        .args(["convert", "shaders", "--out", "dist"])
        .current_dir(folder.path())
        .env("NO_COLOR", "1")
        .env("NO_GRAPHICS", "0")
        .env("LANG", "C")
        .env("LC_ALL", "C");
    let stderr = String::from_utf8(command.output().unwrap().stderr).unwrap();
    (folder, stderr.replace('\\', "/"))
}

#[test]
fn converted_fixtures() {
    for (name, text) in fixtures().converted(&Options::default()).0 {
        insta::assert_snapshot!(name, text);
    }
}

#[test]
fn manifest_of_the_fixtures() {
    let (folder, _) = convert_in_a_folder(&fixtures());
    insta::assert_snapshot!(std::fs::read_to_string(folder.path().join("dist/multiview.json")).unwrap());
}

#[test]
fn diagnostics_for_fixtures_with_mistakes() {
    let mut files = fixtures();
    let mut spoil = |name: &str, good: &str, bad: &str| {
        let text = files.0.get_mut(name).unwrap();
        assert!(text.contains(good), "{name} has no {good}");
        *text = text.replace(good, bad);
    };
    spoil("cube.vert", "= texCoord;", "= texCoords;");
    spoil("cube.frag", "diffuseMap", "texture");
    spoil("lit.vert", "world.xyz;", "world.xyz");
    spoil("lit.frag", "highlight * 0.5", "highlight * 2");
    spoil("particles.vert", "viewProjection", "lightViewProjection");
    spoil("post.frag", "8.0) / 8.0", "LEVELS) / LEVELS");
    spoil("skinned.frag", "normalize(v_normal)", "normalize(v_normal + u_rim)");
    spoil("skinned.frag", "varying", "uniform vec3 u_rim;\nvarying");
    spoil("skybox.vert", "attribute vec2 position;", "#include \"quad.glsl\"");
    insta::assert_snapshot!(convert_in_a_folder(&files).1);
}
