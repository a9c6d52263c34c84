//! What the docs say holds: each before and after, the list of codes, and the way to install.

use glsl_multiview::{Code, Options, convert};

use crate::shaders::{project_path, text};

/// Examples leave these out, but for the one that is about them.
fn is_header(line: &str) -> bool {
    ["#version 300 es", "#extension GL_OVR_multiview2", "layout(num_views", "out mediump vec4 fragColor"]
        .iter()
        .any(|start| line.starts_with(start))
}

fn check_examples(page: &str, at_least: usize) {
    let page = std::fs::read_to_string(project_path(page)).unwrap();
    let blocks: Vec<&str> = page.split("```diff\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    assert!(blocks.len() >= at_least, "only {} examples", blocks.len());
    for block in blocks {
        let (title, diff) = block.split_once('\n').unwrap();
        let side = |other: char| -> Vec<&str> {
            diff.lines().filter(|line| !line.starts_with(other)).map(|line| line.get(1..).unwrap_or("")).collect()
        };
        let (before, after) = (side('+').join("\n") + "\n", side('-'));
        let conversion = convert(title.trim_matches(['@', ' ']), &before, &Options::default());
        let shows_header = after.iter().any(|line| is_header(line));
        let actual: Vec<&str> = text(&conversion).lines().filter(|line| shows_header || !is_header(line)).collect();
        assert_eq!(actual.join("\n"), after.join("\n"), "\n{}", actual.join("\n"));
    }
}

#[test]
fn the_page_of_rewrites() {
    check_examples("docs/rewrites.md", 17);
}

/// `cargo install --git` searches every folder that is not hidden, and stops if it finds two packages.
#[test]
fn the_repository_installs_without_naming_a_package() {
    let is_searched = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0 || !(name.starts_with('.') || name == "target" || name == "node_modules")
    };
    let entries = walkdir::WalkDir::new(project_path("")).into_iter().filter_entry(is_searched).map(Result::unwrap);
    let manifests = entries.filter(|entry| entry.file_name() == "Cargo.toml").map(walkdir::DirEntry::into_path);
    let has_binaries = |manifest: &std::path::PathBuf| {
        let is_found_unasked = ["src/main.rs", "src/bin"].iter().any(|path| manifest.with_file_name(path).exists());
        is_found_unasked || std::fs::read_to_string(manifest).unwrap().contains("[[bin]]")
    };
    assert_eq!(manifests.filter(has_binaries).collect::<Vec<_>>(), [project_path("Cargo.toml")]);
}

#[test]
fn the_page_of_codes_has_each_code_once() {
    let read = |path| std::fs::read_to_string(project_path(path)).unwrap();
    let (source, page) = (read("src/diagnostic.rs"), read("docs/diagnostics.md"));
    let mut codes: Vec<&str> =
        source.lines().filter_map(|line| line.split_once(" = \"")?.1.strip_suffix("\",")).collect();
    let mut rows: Vec<&str> = page.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    codes.sort_unstable();
    rows.sort_unstable();
    assert!(codes.contains(&Code::Syntax.name()));
    assert_eq!(rows, codes);
}
