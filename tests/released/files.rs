//! A config with every key of the release, and the output folder and snapshots that came of it.

use glsl_multiview::project::read_manifest;

use crate::released_project;

#[test]
fn the_config_gives_the_output_that_it_gave() {
    let project = released_project();
    let released = project.tree("out");
    project.run("convert shaders --out out --check").exits(0);
    project.run("convert shaders --out again").exits(0);
    assert_eq!(project.tree("again"), released);
}

#[test]
fn the_manifest_is_read_whole() {
    let project = released_project();
    let read = serde_json::to_value(read_manifest(&project.path("out/multiview.json")).unwrap()).unwrap();
    let mut written = project.manifest();
    // The list of files is the output folder's own business.
    written.as_object_mut().unwrap().remove("files");
    assert_eq!(read, written);
}

#[test]
fn the_output_folder_is_known_as_ours() {
    let project = released_project();
    project.remove("shaders/shadow.vert");
    project.write("out/notes.txt", "the user's");
    project.run("convert shaders --out out").exits(0);
    assert!(!project.path("out/shadow.vert").exists() && !project.listed().contains(&"shadow.vert".to_owned()));
    assert_eq!(project.read("out/notes.txt"), "the user's");
}

#[test]
fn the_snapshots_show_a_change_only_when_there_is_one() {
    let project = released_project();
    project.run("review shaders --snapshots snapshots").exits(0);
    project.run("review shaders --snapshots snapshots --per-view tint").exits(1).prints("leftTint");
}
