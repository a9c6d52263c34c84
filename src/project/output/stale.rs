//! What becomes of earlier outputs that this run did not write again.

use std::fs;
use std::path::Path;

use rustc_hash::FxHashSet;

use super::ledger::{Ledger, Record, checksum, stays_inside};
use super::{Access, Change, OutputFolder, Settled};
use crate::project::disk::{MAX_OUTPUT_BYTES, io_error, locate, normalize, read_bytes};
use crate::{Code, Diagnostic};

impl OutputFolder<'_> {
    /// Carries the earlier outputs that still stand over into `ledger`, and removes the rest.
    pub(super) fn settle_earlier_files(&self, ledger: &mut Ledger, spared: &FxHashSet<String>, settled: &mut Settled) {
        let earlier = self.previous.files.iter().filter(|(name, _)| stays_inside(name));
        let left: Vec<_> = earlier.filter(|(name, _)| !ledger.files.contains_key(*name)).collect();
        let stands = |name: &String, record: &Record| spared.contains(name) || self.is_out_of_reach(record);
        let others_remain = left.iter().any(|(name, record)| !record.included && stands(name, record));
        for (name, record) in left {
            // An included file is needed for as long as a shader may include it.
            let is_kept = if record.included {
                spared.contains(name) || (others_remain && self.source_of(record).exists())
            } else {
                stands(name, record)
            };
            if is_kept && self.location.join(name).exists() {
                self.keep(name, record, ledger, settled);
            } else if let Err(error) = self.remove(name, record, settled) {
                // Still on record, so that the next run tries again.
                ledger.files.insert(name.clone(), record.clone());
                settled.diagnostics.push(error);
            }
        }
        let was_rewritten = |(name, now): &(&String, &Record)| {
            now.included && self.previous.files.get(*name).is_some_and(|before| before.crc32 != now.crc32)
        };
        if let Some((name, _)) = ledger.files.iter().find(was_rewritten).filter(|_| others_remain) {
            let message = format!("{} changed, and shaders from other runs may include it", self.shown(name));
            settled
                .diagnostics
                .push(Diagnostic::warning(Code::Include, message).with_help("convert them all in one run"));
        }
    }

    fn source_of(&self, record: &Record) -> std::path::PathBuf {
        normalize(&self.location.join(&record.source))
    }

    /// Its source belongs to another run into this folder, or lies where this run could not look.
    fn is_out_of_reach(&self, record: &Record) -> bool {
        let (source, found) = (self.source_of(record), &self.project.found);
        let is_in = |folders: &[std::path::PathBuf]| folders.iter().any(|folder| source.starts_with(folder));
        let is_input = found.by_location.get(&source).is_some_and(|&index| found.files[index].is_input);
        if is_in(&found.unreadable) {
            return source.symlink_metadata().map_or_else(|e| e.kind() != std::io::ErrorKind::NotFound, |_| true);
        }
        !is_input && !is_in(&found.folders) && source.exists()
    }

    fn keep(&self, name: &str, record: &Record, ledger: &mut Ledger, settled: &mut Settled) {
        ledger.files.insert(name.to_owned(), record.clone());
        if self.previous.views == ledger.views {
            ledger.shaders.extend(self.previous.entries_of(name));
        } else if !record.included {
            let (folder, views) = (self.path.display(), self.previous.views);
            let message = format!("{folder} holds shaders for --views {views}, which the manifest no longer lists");
            settled.diagnostics.push(Diagnostic::warning(Code::Config, message).with_help("convert them again"));
        }
    }

    fn remove(&self, name: &str, record: &Record, settled: &mut Settled) -> Result<(), Diagnostic> {
        let path = locate(&self.location.join(name));
        let is_plain_file = path.symlink_metadata().is_ok_and(|metadata| metadata.is_file());
        if !is_plain_file || !path.starts_with(&self.location) || self.sources.contains(&path) {
            return Ok(());
        }
        if checksum(&read_bytes(&path, MAX_OUTPUT_BYTES)?) != record.crc32 {
            let message = format!("{} is no longer an output, but was edited, so it stays", self.shown(name));
            settled.diagnostics.push(Diagnostic::warning(Code::Io, message).with_help("delete it if it is not needed"));
            return Ok(());
        }
        if self.access == Access::Write {
            fs::remove_file(&path).map_err(|error| io_error("remove", &self.path.join(name), &error))?;
            remove_emptied_folders(&path, &self.location);
        }
        settled.changes.push((name.to_owned(), Change::Removed));
        Ok(())
    }
}

/// Removes the folders above a removed file, below `root`, for as long as they are empty.
pub fn remove_emptied_folders(removed: &Path, root: &Path) {
    for folder in removed.ancestors().skip(1).take_while(|folder| *folder != root && folder.starts_with(root)) {
        if fs::remove_dir(folder).is_err() {
            break;
        }
    }
}
