//! What the first release (commit 7c40790) wrote and offered still works.
//!
//! That release made `out/`, `snapshots/` and `reports/` in `fixtures/`, with the commands that these tests run.
//! Never update them: users have such files.

mod api;
mod files;
mod reports;
#[allow(dead_code)]
#[path = "../cli/sandbox.rs"]
mod sandbox;

use sandbox::Sandbox;

/// A copy of `fixtures/`.
fn released_project() -> Sandbox {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/fixtures");
    let sandbox = Sandbox::with(&[]);
    for file in walkdir::WalkDir::new(&root).into_iter().map(Result::unwrap).filter(|it| it.file_type().is_file()) {
        let name = file.path().strip_prefix(&root).unwrap().to_str().unwrap();
        sandbox.write(name, std::fs::read(file.path()).unwrap());
    }
    sandbox
}
