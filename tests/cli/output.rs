//! The output folder: what is written, left alone and removed.

use std::fs;
use std::time::SystemTime;

use crate::sandbox::{BROKEN, FRAGMENT, Sandbox, VERTEX};

#[test]
fn a_new_folder_appears_whole_and_leaves_nothing_beside_it() {
    let sandbox = Sandbox::with_pair();
    sandbox.write(".glsl-multiview-out.tmp/of-a-killed-run.vert", "half");
    sandbox.write("in/deep/er/a.vert", VERTEX);
    sandbox.convert();
    let outputs = ["out/deep/er/a.vert", "out/lit.frag", "out/lit.vert", "out/multiview.json"];
    assert_eq!(sandbox.names("").into_iter().filter(|name| !name.starts_with("in/")).collect::<Vec<_>>(), outputs);
}

#[test]
fn runs_that_start_together_share_a_new_folder() {
    let sandbox = Sandbox::with(&[]);
    let names = ["a", "b", "c", "d"];
    names.iter().for_each(|name| sandbox.write(&format!("{name}/{name}.vert"), VERTEX));
    let runs = names.map(|name| sandbox.command(&format!("convert {name} --out out")).spawn().unwrap());
    assert!(runs.into_iter().all(|run| run.wait_with_output().unwrap().status.success()));
    assert_eq!(sandbox.listed(), names.map(|name| format!("{name}.vert")));
}

#[test]
fn unchanged_outputs_are_not_rewritten() {
    let sandbox = Sandbox::with_pair();
    sandbox.convert();
    for name in ["out/lit.vert", "out/multiview.json"] {
        fs::File::options().write(true).open(sandbox.path(name)).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    }
    sandbox.convert().says("out is up to date");
    for name in ["out/lit.vert", "out/multiview.json"] {
        assert_eq!(sandbox.path(name).metadata().unwrap().modified().unwrap(), SystemTime::UNIX_EPOCH);
    }
}

#[test]
fn check_names_each_difference_and_changes_nothing() {
    let sandbox = Sandbox::with_pair();
    sandbox.run("convert in --out out --check").exits(1).says("missing: out/lit.vert");
    assert!(!sandbox.path("out").exists());
    sandbox.convert();
    sandbox.write("out/mine.txt", "mine");
    sandbox.run("convert in --out out --check").exits(0);
    sandbox.run("convert in --out out --check --views 3").exits(1).says("out of date: out/multiview.json");

    sandbox.write("out/lit.vert", "edited");
    sandbox.remove("in/lit.frag");
    let before = sandbox.tree("out");
    sandbox
        .run("convert in --out out --check")
        .exits(1)
        .says("out of date: out/lit.vert")
        .says("left over: out/lit.frag");
    assert_eq!(sandbox.tree("out"), before);
}

#[test]
fn outputs_of_deleted_and_refused_shaders_go_and_other_files_stay() {
    let sandbox = Sandbox::with_pair();
    sandbox.write("in/old/a.frag", FRAGMENT);
    sandbox.write("in/edited.frag", FRAGMENT);
    sandbox.convert();
    sandbox.write("out/mine.frag", FRAGMENT);
    sandbox.write("out/edited.frag", "now mine");
    sandbox.remove("in/old/a.frag");
    sandbox.remove("in/edited.frag");
    sandbox.write("in/lit.frag", BROKEN);
    sandbox.run("convert in --out out").exits(1).says("out/edited.frag is no longer an output");
    assert_eq!(sandbox.names("out"), ["edited.frag", "lit.vert", "mine.frag", "multiview.json"]);
    assert!(!sandbox.path("out/old").exists());

    sandbox.remove("in/lit.frag");
    sandbox.remove("in/lit.vert");
    sandbox.convert();
    assert_eq!(sandbox.names("out"), ["edited.frag", "mine.frag", "multiview.json"]);
}

#[test]
fn runs_on_other_inputs_add_to_the_folder() {
    let sandbox = Sandbox::with_pair();
    sandbox.write("more/sky.vert", VERTEX);
    sandbox.convert();
    sandbox.run("convert more --out out").exits(0);
    sandbox.run("convert in/lit.frag --out out").exits(0);
    assert_eq!(sandbox.listed(), ["lit.frag", "lit.vert", "sky.vert"]);
    sandbox.remove("more/sky.vert");
    sandbox.convert();
    assert_eq!(sandbox.names("out"), ["lit.frag", "lit.vert", "multiview.json"]);
}

#[test]
fn a_manifest_cannot_have_files_outside_its_folder_removed() {
    let sandbox = Sandbox::with_pair();
    sandbox.convert();
    sandbox.write("precious", sandbox.read("out/lit.vert"));
    let mut manifest = sandbox.manifest();
    let mut names = vec!["../precious".to_owned(), sandbox.path("precious").display().to_string()];
    #[cfg(unix)]
    sandbox.link("out/up", "..");
    names.push("up/precious".to_owned());
    for name in names {
        manifest["files"][name] = manifest["files"]["lit.vert"].clone();
    }
    sandbox.write("out/multiview.json", manifest.to_string());
    sandbox.convert();
    assert!(sandbox.path("precious").exists());
}

#[test]
fn a_damaged_manifest_is_replaced_and_a_later_one_is_not() {
    let sandbox = Sandbox::with_pair();
    sandbox.write("out/multiview.json", "<<<<<<< HEAD");
    sandbox.convert().says("is not a manifest");
    assert_eq!(sandbox.listed(), ["lit.frag", "lit.vert"]);
    sandbox.write("out/multiview.json", r#"{ "version": 2 }"#);
    sandbox.run("convert in --out out").exits(2).says("version 2");
}

#[test]
fn what_a_killed_run_left_is_cleared() {
    let sandbox = Sandbox::with_pair();
    sandbox.write("out/.glsl-multiview-a1B2c3.tmp", "#version 3");
    sandbox.convert();
    assert_eq!(sandbox.names("out"), ["lit.frag", "lit.vert", "multiview.json"]);
}

#[test]
fn a_file_that_cannot_be_written_does_not_stop_the_rest() {
    let sandbox = Sandbox::with_pair();
    sandbox.write("out/lit.frag/in-the-way", "");
    sandbox.run("convert in --out out").exits(2).says("cannot write out/lit.frag");
    assert_eq!(sandbox.names("out"), ["lit.frag/in-the-way", "lit.vert", "multiview.json"]);
    assert_eq!(sandbox.listed(), ["lit.vert"]);
}

#[test]
fn two_inputs_for_one_output_stop_the_run() {
    let sandbox = Sandbox::with(&[("a/lit.vert", VERTEX), ("b/lit.vert", VERTEX)]);
    sandbox.run("convert a b --out out").exits(2).says("a/lit.vert and b/lit.vert");
    assert!(!sandbox.path("out").exists());
    sandbox.run("convert a a/lit.vert ./a --out out").exits(0).says("1 shader converted");
}

#[test]
fn a_source_is_never_overwritten() {
    let sandbox = Sandbox::with_pair();
    sandbox.write("in/post/lit.frag", FRAGMENT.replace("tint", "glow"));
    let before = sandbox.tree("");
    for arguments in ["in --out in", "in/lit.vert --out in", "in --out gone/../in/.", "in --out in/post"] {
        sandbox.run(&format!("convert {arguments}")).exits(2).says("never overwritten");
        assert_eq!(sandbox.tree(""), before, "{arguments}");
    }
}

#[test]
#[cfg(unix)]
fn a_source_is_not_overwritten_through_a_link() {
    let sandbox = Sandbox::with(&[("in/sub/lit.vert", VERTEX), ("real/lit.vert", VERTEX)]);
    sandbox.link("alias", "in");
    sandbox.link("out/sub", "../in/sub");
    sandbox.link("linked/lit.vert", "../real/lit.vert");
    for arguments in ["in --out alias", "in --out out", "linked --out real", "linked/lit.vert --out real"] {
        sandbox.run(&format!("convert {arguments}")).exits(2).says("never overwritten");
    }
    // A link in the output's place is replaced.
    sandbox.link("soft/lit.vert", "../real/lit.vert");
    fs::create_dir(sandbox.path("hard")).unwrap();
    fs::hard_link(sandbox.path("real/lit.vert"), sandbox.path("hard/lit.vert")).unwrap();
    for out in ["soft", "hard"] {
        sandbox.run(&format!("convert real --out {out}")).exits(0);
        assert!(sandbox.read(&format!("{out}/lit.vert")).starts_with("#version"));
    }
    assert_eq!([sandbox.read("in/sub/lit.vert"), sandbox.read("real/lit.vert")], [VERTEX, VERTEX]);
}
