//! Globs, read as in `.gitignore`: one with no slash matches at any depth, and a folder brings all in it.

use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};

#[derive(Debug, Clone)]
pub(in crate::project) struct Glob {
    pub text: String,
    whole: GlobMatcher,
    has_slash: bool,
    /// Its parts that are more than stars.
    named_parts: Vec<GlobMatcher>,
    ends_in_stars: bool,
}

impl Glob {
    pub fn new(text: &str) -> Result<Self, String> {
        let compile = |pattern: &str| {
            let glob = GlobBuilder::new(pattern).literal_separator(true).backslash_escape(false).build();
            glob.map(|glob| glob.compile_matcher()).map_err(|error| format!("`{text}` is not a glob: {}", error.kind()))
        };
        let forward = text.replace('\\', "/");
        let has_slash = forward.trim_end_matches('/').contains('/');
        let pattern = forward.trim_start_matches("./").trim_end_matches('/');
        let is_stars = |part: &str| part.chars().all(|c| c == '*');
        Ok(Self {
            text: text.to_owned(),
            whole: compile(&if has_slash { pattern.to_owned() } else { format!("**/{pattern}") })?,
            has_slash,
            named_parts: pattern.split('/').filter(|part| !is_stars(part)).filter_map(|p| compile(p).ok()).collect(),
            ends_in_stars: pattern.rsplit('/').next().is_some_and(is_stars),
        })
    }

    /// What to match it against for a file, or for the shader with a `#key` inside one.
    pub fn subject(&self, path: &Path, key: &str) -> PathBuf {
        let mut subject = path.as_os_str().to_owned();
        subject.push(if self.text.contains('#') { key } else { "" });
        subject.into()
    }

    /// Whether it matches a relative path, or a folder on the way there.
    pub fn matches(&self, path: &Path) -> bool {
        path.ancestors().any(|path| !path.as_os_str().is_empty() && self.whole.is_match(path))
    }

    /// A flag's glob may start at the input folder or, as a shell completes it, where the path as typed starts.
    pub fn matches_input(&self, name: &Path, typed: &Path) -> bool {
        self.matches(name) || (self.has_slash && self.matches(typed.strip_prefix(".").unwrap_or(typed)))
    }

    /// Whether it asks for a file by name, as `*.txt` does and `vendor/**` does not.
    pub fn names_file(&self, name: &Path) -> bool {
        !self.ends_in_stars && self.named_parts.last().zip(name.file_name()).is_some_and(|(p, name)| p.is_match(name))
    }

    /// Whether it asks for an entry that is skipped by default: `node_modules/**` and `**` do, `**/*.txt` does not.
    pub fn names_skipped(&self, entry: &str) -> bool {
        let spells_out = |part: &GlobMatcher| !part.glob().glob().starts_with('*') && part.is_match(entry);
        self.named_parts.is_empty() || self.named_parts.iter().any(spells_out)
    }
}
