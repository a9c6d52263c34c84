//! The folder that programs are written to.
//!
//! A name stands for one text, so no file ever needs replacing, and no record of whose it is is kept.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use glsl_multiview::project::{io_error, write_atomically};
use glsl_multiview::{Code, Diagnostic};

use super::program::{self, Program};
use crate::cli::messages::terminal::counted;

pub enum Stored {
    Written,
    Unchanged,
    /// Something else has one of its two names, so neither file was written.
    Blocked(Diagnostic),
}

pub struct Folder {
    pub path: PathBuf,
}

impl Folder {
    /// It is made when there is something to put in it.
    pub fn open(path: &Path) -> Result<Self, Diagnostic> {
        if let Some(file) = path.ancestors().find(|ancestor| ancestor.exists() && !ancestor.is_dir()) {
            return Err(Diagnostic::error(Code::Io, format!("{} is a file, not a folder", file.display())));
        }
        Ok(Self { path: path.to_owned() })
    }

    pub fn store(&self, name: &str, program: &Program) -> Result<Stored, Diagnostic> {
        let mut missing = Vec::new();
        for (extension, text) in [("vert", &program.vertex), ("frag", &program.fragment)] {
            let path = self.path.join(format!("{name}.{extension}"));
            if path.symlink_metadata().is_err() {
                missing.push((path, text));
            } else if !holds(&path, text) {
                let message = format!("{} is not what the page linked, and is never overwritten", path.display());
                let help = "move it away if you edited it, or give --out another folder";
                return Ok(Stored::Blocked(Diagnostic::error(Code::Io, message).with_help(help)));
            }
        }
        if missing.is_empty() {
            return Ok(Stored::Unchanged);
        }
        fs::create_dir_all(&self.path).map_err(|error| io_error("make the folder", &self.path, &error))?;
        for (path, text) in missing {
            write_atomically(&path, text.as_bytes()).map_err(|error| io_error("write", &path, &error))?;
        }
        Ok(Stored::Written)
    }

    /// They stay, since they may be another page's, or ones that this page links only at times.
    pub fn note_on_others(&self, linked: &HashSet<String>) -> Option<Diagnostic> {
        let mut others = Vec::new();
        for entry in fs::read_dir(&self.path).ok()?.flatten() {
            let file_name = entry.file_name();
            let stem = file_name.to_str().and_then(|name| name.strip_suffix(".vert"));
            others.extend(stem.filter(|stem| program::is_name(stem) && !linked.contains(*stem)).map(str::to_owned));
        }
        let example = others.iter().min()?;
        let (folder, count) = (self.path.display(), counted(others.len(), "program"));
        let message =
            format!("{folder} also holds {count} from earlier runs, such as {example}; delete any that is out of date");
        Some(Diagnostic::note(Code::Capture, message))
    }
}

/// Blind to CR, which git adds and takes away.
fn holds(path: &Path, text: &str) -> bool {
    // Asked before opening, because opening a named pipe waits for a writer.
    let could = path.metadata().is_ok_and(|file| file.is_file() && file.len() <= 2 * text.len() as u64);
    could && fs::read_to_string(path).is_ok_and(|there| there.replace('\r', "") == text.replace('\r', ""))
}
