//! Sorts the files of a run into those that are converted together.

use std::collections::BTreeSet;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::found::{Callee, Mention};
use super::groups::Groups;
use super::mentions::Directory;
use super::outline::Outline;
use super::pairing::{Program, ShaderId, programs};
use super::paths::bare;
use crate::Stage;
use crate::source::Place;

/// Files whose shaders are linked, or one file alone.
#[derive(Default)]
pub struct Linked {
    pub outlines: Vec<Outline>,
    /// Each string is in one.
    pub programs: Vec<Program>,
}

/// Every index is one of the outlines that were linked.
pub struct Links {
    /// Each with the indices of its files. Shader files that no script bears on are in groups with no program.
    pub groups: Vec<(Vec<usize>, Linked)>,
    /// The vertex and fragment shader files that are linked with each other.
    pub file_pairs: Vec<(usize, usize)>,
    /// The scripts that say something of another file's shaders, and those files.
    pub involved: BTreeSet<usize>,
}

/// `known` are the shader files that their names or the config pair.
pub fn link(mut outlines: Vec<Outline>, known: &[(usize, usize)]) -> Links {
    let (directory, mut involved) = (Directory::new(&outlines), BTreeSet::new());
    let prefixed = prefixed(&outlines, &directory, &mut involved);
    let mut programs = programs(&outlines, &directory, known, &mut involved);
    for ((file, shader), place) in prefixed {
        outlines[file].shaders[shader].prefixed_at.get_or_insert(place);
    }
    let is_file = |(file, _): ShaderId| outlines[file].is_file;
    let pairs = programs.iter().flat_map(|program| &program.pairs).filter(|pair| pair.iter().copied().all(is_file));
    let file_pairs = pairs.map(|[vertex, fragment]| (vertex.0, fragment.0)).collect();
    programs.retain(|it| it.shaders.iter().any(|&id| !is_file(id) || outlines[id.0].shaders[0].prefixed_at.is_some()));

    let mut files = Groups::new(outlines.len());
    for program in &programs {
        program.shaders.iter().for_each(|&(file, _)| files.join(program.shaders[0].0, file));
    }
    let groups = files.groups();
    let mut linked: Vec<_> = groups.iter().map(|_| Linked::default()).collect();
    // For each file, its group and its index in that.
    let mut homes = vec![(0, 0); outlines.len()];
    for (group, members) in groups.iter().enumerate() {
        members.iter().enumerate().for_each(|(index, &file)| homes[file] = (group, index));
    }
    for (outline, (group, _)) in outlines.into_iter().zip(&homes) {
        linked[*group].outlines.push(outline);
    }
    for mut program in programs {
        let group = homes[program.shaders[0].0].0;
        program.shaders.iter_mut().chain(program.pairs.as_flattened_mut()).for_each(|(file, _)| *file = homes[*file].1);
        linked[group].programs.push(program);
    }
    Links { groups: groups.into_iter().zip(linked).collect(), file_pairs, involved }
}

/// The shaders that get text in front, from their own script or from a function that they are passed to.
fn prefixed(outlines: &[Outline], directory: &Directory, involved: &mut BTreeSet<usize>) -> Vec<(ShaderId, Place)> {
    let mut found = Vec::new();
    let mut note = |from: usize, mention, (culprit, at): (usize, &std::ops::Range<usize>)| {
        for id in directory.shaders(from, mention) {
            involved.extend([from, culprit, id.0].into_iter().filter(|_| id.0 != culprit));
            found.push((id, Place::new(&outlines[culprit].script, at.clone())));
        }
    };
    let mut parameters = FxHashMap::default();
    for (file, outline) in outlines.iter().enumerate() {
        for (mention, at) in &outline.uses.prefixed {
            match mention {
                Mention::Parameter(function, index) if !outline.is_page() => {
                    parameters.entry((&**function, *index)).or_insert((file, at));
                }
                _ => note(file, mention, (file, at)),
            }
        }
    }
    for (file, outline) in outlines.iter().enumerate().filter(|_| !parameters.is_empty()) {
        for list in &outline.uses.lists {
            let Callee::Elsewhere(name) = &list.callee else { continue };
            for (index, mention) in &list.mentions {
                let culprit = parameters.get(&(&outline.script.text[name.clone()], *index));
                culprit.into_iter().for_each(|&culprit| note(file, mention, culprit));
            }
        }
    }
    found
}

impl Linked {
    /// The files with a string's other stage that are converted even if the string is not: a shader file of its
    /// program. A script that is converted with no folder knows only the imports that it lists the string with.
    pub(super) fn partners_apart(&self, (file, shader): ShaderId, program: &Program) -> Vec<&str> {
        let partners = program.pairs.iter().filter(|pair| pair.contains(&(file, shader))).flatten();
        let files = partners.map(|id| &self.outlines[id.0]).filter(|outline| outline.is_file);
        if !program.pairs.is_empty() || self.outlines[file].folder != Path::new("") {
            return files.map(|outline| &*outline.script.name).collect();
        }
        let own = &self.outlines[file].shaders[shader];
        let lists = self.outlines[file].uses.lists.iter().map(|list| &list.mentions);
        let listed = lists.filter(|list| list.iter().any(|(_, it)| *it == Mention::At(own.found.range.start)));
        let modules = listed.flatten().filter_map(|(_, mention)| match mention {
            Mention::Import { module, .. } => Some(bare(module)),
            _ => None,
        });
        modules.filter(|module| Stage::from_file_name(module).is_some_and(|it| Some(it) != own.stage)).take(1).collect()
    }
}
