//! What `compare` refuses before it starts a browser. `js/test/compare/` has the rest.

use crate::harness::{Sandbox, text};

#[test]
fn wrong_usage_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("index.html", "page");
    sandbox.write("scripts/a.js", "script");
    let cases: [(&[&str], &str); 6] = [
        (&["missing.html"], "cannot read the page missing.html"),
        (&["index.html", "--script", "missing.js"], "cannot read the script missing.js"),
        (&["index.html", "--script", "scripts"], "--script scripts is not a file"),
        (&["index.html", "--frames", "0"], "--frames"),
        (&["index.html", "--report", "index.html"], "would overwrite index.html"),
        (&["index.html", "--script", "scripts/a.js", "--report", "scripts/a.js"], "would overwrite scripts/a.js"),
    ];
    for (args, expected) in cases {
        let output = sandbox.run(&[&["compare"], args].concat());
        assert!(text(&output.stderr).contains(expected), "{}", text(&output.stderr));
        assert_eq!(output.status.code(), Some(2));
    }
    assert_eq!([sandbox.read("index.html"), sandbox.read("scripts/a.js")], ["page", "script"]);
}
