//! The README shows what its commands really print.

use std::fs;
use std::path::Path;

use crate::sandbox::Sandbox;

#[test]
fn the_sample_diff_is_the_output_of_the_command_above_it() {
    let read = |name: &str| fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).unwrap();
    let readme = read("README.md").replace("\r\n", "\n");
    let (above, below) = readme.split_once("\n```\n\n```diff\n").unwrap();
    let (_, arguments) = above.rsplit_once("cargo run --release -- ").unwrap();
    let sandbox = Sandbox::with(&[]);
    for name in ["fixtures/cube.vert", "fixtures/cube.frag"] {
        sandbox.write(name, read(name));
    }
    assert_eq!(sandbox.run(arguments).exits(0).stdout, below.split("```").next().unwrap());
}
