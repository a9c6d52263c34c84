//! Names the shaders of one host, and finds those that are linked with each other.

use rustc_hash::{FxHashMap, FxHashSet};

use super::found::{Found, Mention};
use crate::Stage;

/// A shader, and its stage when that could be told.
pub type Staged<'f> = (&'f Found, Option<Stage>);

/// A key for each shader. Those with one name are numbered from the second on.
pub fn keys(shaders: &[Staged]) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    let key = |(found, stage): &Staged| {
        let unnamed = || stage.map_or("shader".to_owned(), |stage| stage.to_string());
        let name = if found.path.is_empty() { unnamed() } else { found.path.join(".") };
        let count = uses.entry(name.clone()).or_default();
        loop {
            *count += 1;
            let key = if *count == 1 { name.clone() } else { format!("{name}-{count}") };
            if taken.insert(key.clone()) {
                return key;
            }
        }
    };
    shaders.iter().map(key).collect()
}

/// The stage that a shader's own name gives, and the rest of its path.
pub fn split_name(found: &Found) -> Option<(Stage, String)> {
    let (name, owners) = found.path.split_last()?;
    let name = ["Source", "Src", "Code", "Text", "_SOURCE", "_SRC", "_source", "_src"]
        .iter()
        .fold(name.as_str(), |name, filler| name.strip_suffix(filler).unwrap_or(name));
    let (stage, program) = Stage::split_file_name(name)?;
    Some((stage, format!("{}/{program}", owners.join("."))))
}

/// The indices of the shaders, in groups that are converted together.
pub fn programs(shaders: &[Staged], lists: &[Vec<Mention>]) -> Vec<Vec<usize>> {
    let mut groups = Groups((0..shaders.len()).collect());
    let mut link_if_pair = |members: &[usize]| {
        if let &[one, other] = members
            && matches!((shaders[one].1, shaders[other].1), (Some(one), Some(other)) if one != other)
        {
            groups.join(one, other);
        }
    };

    let mut mentioned: FxHashMap<Mention, Vec<usize>> = FxHashMap::default();
    let mut named: FxHashMap<String, Vec<usize>> = FxHashMap::default();
    for (index, (found, _)) in shaders.iter().enumerate() {
        let name = found.path.last().cloned().map(Mention::Name);
        for mention in name.into_iter().chain([Mention::At(found.range.start)]) {
            mentioned.entry(mention).or_default().push(index);
        }
        if let Some((_, program)) = split_name(found) {
            named.entry(program).or_default().push(index);
        }
    }
    for list in lists {
        link_if_pair(&list.iter().filter_map(|mention| mentioned.get(mention)).flatten().copied().collect::<Vec<_>>());
    }
    named.values().for_each(|members| link_if_pair(members));

    // The only shader of its stage serves all those of the other.
    for stage in [Stage::Vertex, Stage::Fragment] {
        let of_stage: Vec<usize> = (0..shaders.len()).filter(|&index| shaders[index].1 == Some(stage)).collect();
        if let [only] = of_stage[..] {
            (0..shaders.len()).for_each(|other| link_if_pair(&[only, other]));
        }
    }

    let mut programs = vec![Vec::new(); shaders.len()];
    (0..shaders.len()).for_each(|index| programs[groups.leader(index)].push(index));
    programs.retain(|program| !program.is_empty());
    programs
}

/// For each shader, one that is nearer to the leader of its group.
struct Groups(Vec<usize>);

impl Groups {
    fn leader(&self, mut index: usize) -> usize {
        while self.0[index] != index {
            index = self.0[index];
        }
        index
    }

    fn join(&mut self, one: usize, other: usize) {
        let (one, other) = (self.leader(one), self.leader(other));
        self.0[one.max(other)] = one.min(other);
    }
}
