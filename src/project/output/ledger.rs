//! The manifest's `files`: which files in an output folder this tool wrote, and so may remove.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::manifest::{self, Entry, Manifest};
use crate::project::disk::{MAX_OUTPUT_BYTES, parse_manifest, read_bytes};

/// `multiview.json` as it is stored.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Ledger {
    version: u32,
    pub views: u8,
    pub shaders: BTreeMap<String, Entry>,
    #[serde(default)]
    pub files: BTreeMap<String, Record>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Record {
    /// The way from the output folder to the source.
    pub source: String,
    pub crc32: u32,
    /// It was written because a shader includes it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub included: bool,
}

impl Ledger {
    pub fn new(views: u8) -> Self {
        let Manifest { version, views, shaders } = Manifest::new(views);
        Self { version, views, shaders, files: BTreeMap::new() }
    }

    /// The entries of one file: its own, or those of the shaders inside it.
    pub fn entries_of(&self, name: &str) -> impl Iterator<Item = (String, Entry)> {
        let inside = self.shaders.range(format!("{name}#")..format!("{name}$"));
        let inside = inside.filter(|(key, _)| !self.files.contains_key(*key));
        self.shaders.get_key_value(name).into_iter().chain(inside).map(|(key, entry)| (key.clone(), entry.clone()))
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("keys are strings") + "\n"
    }
}

/// The files that earlier runs wrote into `folder`, if it is an output folder.
pub(in crate::project) fn recorded_outputs(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let path = folder.join(manifest::FILE_NAME);
    let ledger = read_bytes(&path, MAX_OUTPUT_BYTES).and_then(|bytes| parse_manifest::<Ledger>(&path, bytes));
    ledger.into_iter().flat_map(|ledger| ledger.files.into_keys()).map(|name| folder.join(name))
}

/// Blind to CR, which git adds and takes away.
pub(super) fn checksum(bytes: &[u8]) -> u32 {
    if !bytes.contains(&b'\r') {
        return crc32fast::hash(bytes);
    }
    let mut hasher = crc32fast::Hasher::new();
    bytes.split(|&byte| byte == b'\r').for_each(|part| hasher.update(part));
    hasher.finalize()
}

/// A manifest is a file like any other, so a name in it may try to lead out of the folder.
pub(super) fn stays_inside(name: &str) -> bool {
    !name.is_empty() && Path::new(name).components().all(|component| matches!(component, Component::Normal(_)))
}
