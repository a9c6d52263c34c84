//! What the names that lead to a shader say: its key in the manifest, its stage and its program.

use rustc_hash::{FxHashMap, FxHashSet};

use super::found::Found;
use super::outline::Candidate;
use crate::Stage;

/// Shaders with one name are numbered from the second on.
pub fn give_keys(shaders: &mut [Candidate]) {
    let mut taken = FxHashSet::default();
    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    for Candidate { found, stage, key, .. } in shaders {
        let unnamed = || stage.map_or("shader".to_owned(), |stage| stage.to_string());
        let name = if found.path.is_empty() { unnamed() } else { found.path.join(".") };
        let count = uses.entry(name.clone()).or_default();
        loop {
            *count += 1;
            *key = if *count == 1 { name.clone() } else { format!("{name}-{count}") };
            if taken.insert(key.clone()) {
                break;
            }
        }
    }
}

/// The stage that a shader's own name gives, and the rest of its path.
pub fn split_name(found: &Found) -> Option<(Stage, String)> {
    let (name, owners) = found.path.split_last()?;
    let (stage, program) = stage_in_name(name)?;
    Some((stage, [owners, &[program]].concat().join("/")))
}

/// The stage that a variable's name gives, and the rest of that name.
pub fn stage_in_name(name: &str) -> Option<(Stage, String)> {
    let name = ["Source", "Src", "Code", "Text", "_SOURCE", "_SRC", "_source", "_src"]
        .iter()
        .fold(name, |name, filler| name.strip_suffix(filler).unwrap_or(name));
    // In `exports.skyVS` the last name is no extension.
    Stage::split_file_name(name).or_else(|| Stage::split_file_name(&name.replace('.', "_")))
}
