//! A real browser judges the hard shaders and some mutated fixtures, through `verify`.

use std::collections::BTreeMap;
use std::process::Command;

use proptest::strategy::{Strategy, ValueTree};

use crate::mutation::{mutations, runner};
use crate::shaders::{Files, eye_texture_shaders, fixtures, hard_shaders};

#[track_caller]
fn assert_same_pixels(files: &Files, arguments: &str) {
    let folder = tempfile::tempdir().unwrap();
    files.write(folder.path());
    let mut command = Command::new(env!("CARGO_BIN_EXE_glsl-multiview"));
    let output = command
        .arg("verify")
        .arg(folder.path())
        .args(["--format", "json"])
        .args(arguments.split_whitespace())
        .output()
        .unwrap();
    let report: serde_json::Value = serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    let pairs = report["pairs"].as_array().unwrap();
    let not_passed: Vec<_> = pairs
        .iter()
        .filter(|pair| pair["status"] != "passed")
        .map(|pair| (&pair["name"], &pair["message"], &pair["log"]))
        .collect();
    assert!(not_passed.is_empty(), "{arguments}: {not_passed:#?}");
    assert_eq!(pairs.len(), files.stems().count());
}

/// The hard shaders whose pair passes `keep`, and the chunks that they include.
fn hard_pairs(keep: impl Fn(&str, &str) -> bool) -> Files {
    let all = hard_shaders();
    let is_kept =
        |stem: &str| keep(stem, &["vert", "frag"].map(|extension| &*all.0[&format!("{stem}.{extension}")]).concat());
    let (chunks, mut kept): (BTreeMap<_, _>, _) =
        all.0.clone().into_iter().partition(|(name, _)| name.ends_with(".glsl"));
    kept.retain(|name, _| is_kept(&name[..name.len() - 5]));
    let included: Vec<_> =
        chunks.into_iter().filter(|(name, _)| kept.values().any(|text| text.contains(name))).collect();
    kept.extend(included);
    Files(kept)
}

#[test]
fn hard_shaders_draw_the_same() {
    assert_same_pixels(&hard_shaders(), "-D COUNT=3");
}

#[test]
fn hard_shaders_draw_the_same_with_each_set_of_defines() {
    let with_branches = hard_pairs(|_, text| text.contains("ONE"));
    for defines in ["-D ONE -D COUNT=2", "-D TWO -D COUNT=5", "-D ONE -D TWO -D COUNT=2"] {
        assert_same_pixels(&with_branches, defines);
    }
}

#[test]
fn cameras_draw_the_same_as_arrays() {
    // In these two, one token means both the uniform and something else, which this style refuses.
    let cameras = hard_pairs(|stem, text| {
        !text.contains("uniform mat4 mvp;") && !["camera-or-not", "camera-name-in-one-macro"].contains(&stem)
    });
    assert_same_pixels(&cameras, "--views 4 -D COUNT=3");
}

#[test]
fn each_eye_reads_its_own_texture() {
    let mut files = eye_texture_shaders();
    assert_same_pixels(&files, "--per-view eye");
    assert_same_pixels(&files, "--per-view eye --views 3 -D ONE");
    files.0.retain(|name, _| !name.starts_with("cube"));
    assert_same_pixels(&files, "--layered eye");
}

#[test]
fn mutated_fixtures_draw_the_same() {
    let (files, mut runner) = (fixtures(), runner(1));
    let mutated = (0..18)
        .flat_map(|index| mutations().new_tree(&mut runner).unwrap().current().apply(&files, &format!("m{index}")).0);
    assert_same_pixels(&Files(mutated.collect()), "");
}
