//! Away from the command line, a message names the reader's options and no flag.

use glsl_multiview::report::Reader;

#[test]
fn a_flag_becomes_an_option() {
    for (text, node) in [
        ("pass --per-view eye; if not, --shared eye", r#"pass `perView: ["eye"]`; if not, `shared: ["eye"]`"#),
        ("pass -D N=VALUE to check", r#"pass `defines: ["N=VALUE"]` to check"#),
        ("with --stage and the -D that selects it", "with `stage` and the `defines` that selects it"),
        ("pass --views 3", "pass `views: 3`"),
        ("unexpected `a --shared`", "unexpected `a --shared`"),
    ] {
        assert_eq!([Reader::Node, Reader::Page].map(|reader| reader.reword(text)), [node; 2]);
    }
    let text = "pass --single-view 'my app.js#step'.";
    assert_eq!(Reader::Node.reword(text), r#"pass `singleView: ["my app.js#step"]`."#);
    assert_eq!(Reader::Page.reword(text), "pass `singleView: true`.");
}

/// The strings of the stages that both readers hear from.
#[test]
fn no_message_of_the_core_keeps_a_flag() {
    let mut checked = 0;
    for folder in ["source", "syntax", "analysis", "rewrite", "check", "convert", "inline"] {
        let files = walkdir::WalkDir::new(format!("{}/src/{folder}", env!("CARGO_MANIFEST_DIR"))).into_iter().flatten();
        for text in files.filter_map(|entry| std::fs::read_to_string(entry.path()).ok()) {
            let code: Vec<_> = text.lines().map(str::trim_start).filter(|line| !line.starts_with("//")).collect();
            let code = code.join("\n").replace("\\\n", "").replace("'\"'", "").replace("\\\"", "");
            for string in code.split('"').skip(1).step_by(2).filter(|string| has_flag(string)) {
                let page = Reader::Page.reword(string);
                let node = Reader::Node.reword(string).replace("`glsl-multiview capture PAGE.html --out DIR`", "");
                assert!(!has_flag(&page) && !has_flag(&node), "{page}\n{node}");
                checked += 1;
            }
        }
    }
    assert!(checked > 30, "{checked}");
}

fn has_flag(text: &str) -> bool {
    let is_long = |word: &str| word.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_alphabetic));
    text.split([' ', ',', ';']).any(|word| is_long(word) || matches!(word, "-D" | "-I"))
}
