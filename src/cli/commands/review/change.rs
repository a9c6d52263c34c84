//! One difference between the snapshots and today's output.

use std::fs;
use std::path::{Path, PathBuf};

use console::style;
use glsl_multiview::project::{io_error, remove_emptied_folders, write_atomically};
use glsl_multiview::{Code, Diagnostic};
use rustc_hash::FxHashSet;
use walkdir::WalkDir;

use super::snapshot::{EXTENSION, Snapshot, Stored};
use crate::cli::messages::diff;
use crate::cli::messages::terminal::printable;

pub struct Change {
    /// The output's name.
    pub name: String,
    accepted: Option<Snapshot>,
    today: Option<Snapshot>,
}

fn path_of(folder: &Path, name: &str) -> PathBuf {
    folder.join(format!("{name}{EXTENSION}"))
}

impl Change {
    /// `None` when `today` is what was accepted.
    pub fn find(folder: &Path, name: &str, today: Snapshot) -> Result<Option<Self>, Diagnostic> {
        let path = path_of(folder, name);
        let accepted = match Snapshot::read(&path)? {
            Stored::Nothing => None,
            Stored::Snapshot(accepted) => Some(accepted),
            Stored::Foreign => {
                let message = format!("{} is not a snapshot, so it is left alone", path.display());
                return Err(Diagnostic::error(Code::Config, message).with_help("move or delete it, and review again"));
            }
        };
        Ok((accepted.as_ref() != Some(&today)).then(|| Self { name: name.to_owned(), accepted, today: Some(today) }))
    }

    /// The snapshots in `folder` whose names are not `current`.
    pub fn removals(folder: &Path, current: impl Fn(&str) -> bool) -> impl Iterator<Item = Result<Self, Diagnostic>> {
        WalkDir::new(folder).sort_by_file_name().into_iter().flatten().filter_map(move |entry| {
            let parts: Option<Vec<&str>> = entry.path().strip_prefix(folder).ok()?.iter().map(|p| p.to_str()).collect();
            let name = parts?.join("/").strip_suffix(EXTENSION).filter(|name| !current(name))?.to_owned();
            match Snapshot::read(entry.path()) {
                Ok(Stored::Snapshot(accepted)) => Some(Ok(Self { name, accepted: Some(accepted), today: None })),
                Ok(Stored::Nothing | Stored::Foreign) => None,
                Err(error) => Some(Err(error)),
            }
        })
    }

    /// `changed: lit.vert`
    pub fn title(&self) -> String {
        let kind = match (&self.accepted, &self.today) {
            (None, _) => style("new").green(),
            (_, None) => style("removed").red(),
            _ => style("changed").yellow(),
        };
        format!("{}: {}\n", kind.bold(), style(printable(&self.name)).bold())
    }

    /// What the host must know comes first, then the text.
    pub fn details(&self) -> String {
        let nothing = Snapshot::default();
        let (accepted, today) = (self.accepted.as_ref().unwrap_or(&nothing), self.today.as_ref().unwrap_or(&nothing));
        let only_in = |one: &Snapshot, other: &Snapshot, sign: char, colour: console::Color| -> String {
            let others: FxHashSet<&String> = other.facts.iter().collect();
            let facts = one.facts.iter().filter(|fact| !others.contains(fact));
            facts.map(|fact| format!("  {}\n", style(format!("{sign} {}", printable(fact))).fg(colour))).collect()
        };
        let (old_name, new_name) = (format!("accepted/{}", self.name), format!("today/{}", self.name));
        [
            only_in(accepted, today, '-', console::Color::Red),
            only_in(today, accepted, '+', console::Color::Green),
            diff::unified((&old_name, &accepted.text), (&new_name, &today.text)),
            "\n".to_owned(),
        ]
        .concat()
    }

    pub fn accept(&self, folder: &Path) -> Result<(), Diagnostic> {
        let path = path_of(folder, &self.name);
        match &self.today {
            Some(today) => fs::create_dir_all(path.parent().unwrap_or(folder))
                .and_then(|()| write_atomically(&path, today.to_text().as_bytes()))
                .map_err(|error| io_error("write", &path, &error)),
            None => fs::remove_file(&path)
                .map(|()| remove_emptied_folders(&path, folder))
                .map_err(|error| io_error("remove", &path, &error)),
        }
    }
}
