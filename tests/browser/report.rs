//! `--report` and the terminal.

use crate::harness::{Sandbox, text};

#[test]
fn the_report_has_three_pictures_an_eye_and_text_stays_text() {
    let sandbox = Sandbox::new();
    let name = if cfg!(windows) { "a&lt;b" } else { "a&lt;b<img src=x onerror=\"alert(1)\">\u{1b}[2J" };
    sandbox.plain(name);
    sandbox.plain("logged");
    sandbox.convert(&[]);
    sandbox.replace("out/logged.frag", "void main", "#error <script>alert(2)</script>\nvoid main");

    let output = sandbox.run(&["verify", "src", "--converted", "out", "--report", "new/report.html"]);
    let (terminal, report) = (text(&output.stdout), sandbox.read("new/report.html"));
    assert!(terminal.ends_with("2 pairs: 1 passed, 1 failed\n") && !terminal.contains('\u{1b}'), "{terminal}");
    assert!(report.contains("a&amp;lt;b") && report.contains("&lt;script&gt;alert(2)"));
    assert!(!report.contains("<script"));
    assert_eq!(report.matches("<img").count(), 6);
    for eye in ["Left", "Right"] {
        for picture in ["original", "converted", "difference"] {
            assert!(report.contains(&format!("alt=\"{eye} eye, {picture}\" src=\"data:image/png;base64,")));
        }
    }
    assert!(report.find("logged") < report.find("a&amp;lt;b"), "failures come first");
    assert_eq!(std::fs::read_dir(sandbox.path("new")).unwrap().count(), 1);
}
