//! Folders as people have them.

use crate::sandbox::{FRAGMENT, Sandbox, VERTEX};

fn listed_with(flags: &str) -> Vec<String> {
    let names = ["a.frag", "b.txt", ".cache/c.frag", "._d.frag", "node_modules/p/e.frag", "old/f.frag"];
    let sandbox = Sandbox::with(&[("in/node_modules/p/package.json", "{}"), ("in/node_modules/q/g.txt", "text")]);
    names.iter().for_each(|name| sandbox.write(&format!("in/{name}"), FRAGMENT));
    sandbox.run(format!("convert in --out out {flags}").trim()).exits(0);
    sandbox.listed()
}

#[test]
fn include_and_exclude_change_what_is_taken() {
    assert_eq!(listed_with(""), ["a.frag", "old/f.frag"]);
    assert_eq!(listed_with("--include *.txt"), ["a.frag", "b.txt", "old/f.frag"]);
    assert_eq!(listed_with("--include node_modules/**"), ["a.frag", "node_modules/p/e.frag", "old/f.frag"]);
    assert_eq!(listed_with("--include .cache"), [".cache/c.frag", "a.frag", "old/f.frag"]);
    for glob in ["old", "old/", "old/**", "**/old/*", "in/old/*", "f.*"] {
        assert_eq!(listed_with(&format!("--exclude {glob}")), ["a.frag"], "{glob}");
    }
}

#[test]
fn names_may_have_any_case_spaces_and_accents() {
    let sandbox = Sandbox::with(&[("in/mes ombres/été.VERT", VERTEX), ("in/影.Fs.GLSL", FRAGMENT)]);
    sandbox.convert();
    assert_eq!(sandbox.listed(), ["mes ombres/été.VERT", "影.Fs.GLSL"]);
}

#[test]
fn an_output_folder_inside_the_input_is_not_converted_again() {
    let sandbox = Sandbox::with_pair();
    for _ in 0..2 {
        sandbox.run("convert . --out out").exits(0).says("2 shaders converted");
    }
    assert_eq!(sandbox.listed(), ["in/lit.frag", "in/lit.vert"]);
    sandbox.run("convert . --out other").exits(0).says("2 shaders converted");
}

#[test]
fn a_file_past_the_size_limit_is_refused_unread() {
    let sandbox = Sandbox::with_pair();
    std::fs::File::create(sandbox.path("in/huge.frag")).unwrap().set_len((4 << 20) + 1).unwrap();
    sandbox.run("convert in --out out").exits(1).says("in/huge.frag is larger than the limit of 4 MiB");
    assert_eq!(sandbox.listed(), ["lit.frag", "lit.vert"]);
}

#[test]
#[cfg(unix)]
fn links_are_followed_and_loops_are_named() {
    let sandbox = Sandbox::with(&[("in/lit.vert", VERTEX), ("shared/sky.frag", FRAGMENT)]);
    sandbox.link("in/shared", "../shared");
    sandbox.link("in/sub/loop", "..");
    sandbox.link("in/broken.txt", "gone");
    sandbox.convert().says("in/sub/loop is a symlink loop").does_not_say("broken.txt");
    assert_eq!(sandbox.listed(), ["lit.vert", "shared/sky.frag"]);
}

#[test]
#[cfg(unix)]
fn pipes_and_broken_links_are_named_and_do_not_hang() {
    let sandbox = Sandbox::with_pair();
    assert!(std::process::Command::new("mkfifo").arg(sandbox.path("in/pipe.frag")).status().unwrap().success());
    sandbox.link("in/broken.frag", "gone");
    sandbox.link("in/self.frag", "self.frag");
    let run = sandbox.run("convert in --out out").exits(2);
    run.says("in/pipe.frag: it is a pipe").says("cannot read in/broken.frag").says("cannot read in/self.frag");
    assert_eq!(sandbox.listed(), ["lit.frag", "lit.vert"]);
}
