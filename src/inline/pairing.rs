//! Finds the shaders that are linked with each other: in one script or page, or in those of one folder.

use std::hash::Hash;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::found::Mention;
use super::names::split_name;
use super::outline::{Candidate, Outline};
use crate::Stage;

/// The indices of an outline, and of a shader in it.
pub type ShaderId = (usize, usize);

/// Files whose shaders are linked, or one file alone.
pub struct Linked {
    pub(super) outlines: Vec<Outline>,
    /// Each shader is in one.
    pub(super) programs: Vec<Program>,
}

/// Shaders that are all converted, or none.
pub struct Program {
    pub shaders: Vec<ShaderId>,
    /// Otherwise nothing says which goes with which, so each is analysed by itself.
    pub is_known: bool,
}

impl Linked {
    /// A shader's other stage, where a list names it by an import that is converted with no regard to
    /// these files: a shader file, or a script in another folder.
    pub(super) fn imported_partner(&self, (file, shader): ShaderId) -> Option<&str> {
        let Candidate { found, stage } = &self.outlines[file].shaders[shader];
        let lists = self.outlines[file].lists.iter().filter(|list| list.contains(&Mention::At(found.range.start)));
        let modules = lists.flatten().filter_map(|mention| match mention {
            Mention::Import { module, .. } => Some(module.as_str()),
            _ => None,
        });
        let is_other_stage = |module: &&str| Stage::from_file_name(module).is_some_and(|it| Some(it) != *stage);
        modules.filter(is_other_stage).find(|&module| self.outlines.iter().all(|it| stem(&it.script.name) != module))
    }
}

/// Sorts the files of one folder into those that are linked, each with its indices among `outlines`.
pub fn link(outlines: Vec<Outline>) -> Vec<(Vec<usize>, Linked)> {
    let programs = Pairing::new(&outlines).programs();
    let mut files = Groups::new(outlines.len());
    for program in &programs {
        program.shaders.iter().for_each(|&(file, _)| files.join(program.shaders[0].0, file));
    }
    let groups = files.groups();
    let mut linked: Vec<_> = groups.iter().map(|_| Linked { outlines: Vec::new(), programs: Vec::new() }).collect();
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
        program.shaders.iter_mut().for_each(|(file, _)| *file = homes[*file].1);
        linked[group].programs.push(program);
    }
    groups.into_iter().zip(linked).collect()
}

/// Shaders are numbered through all the files here.
struct Pairing<'o> {
    outlines: &'o [Outline],
    ids: Vec<ShaderId>,
    groups: Groups,
    /// A list or a name gave it its other stage.
    is_paired: Vec<bool>,
}

impl<'o> Pairing<'o> {
    fn new(outlines: &'o [Outline]) -> Self {
        let ids_in = |(file, outline): (usize, &Outline)| (0..outline.shaders.len()).map(move |shader| (file, shader));
        let ids: Vec<ShaderId> = outlines.iter().enumerate().flat_map(ids_in).collect();
        Self { outlines, groups: Groups::new(ids.len()), is_paired: vec![false; ids.len()], ids }
    }

    fn programs(mut self) -> Vec<Program> {
        let all: Vec<usize> = (0..self.ids.len()).collect();
        self.pair_listed();
        for named in self.alike(&all, |this, index| Some((this.ids[index].0, this.own_name(index)?))) {
            self.pair_if_two(&named);
        }
        if self.outlines.len() > 1 {
            self.pair_across_files();
        }
        for of_file in self.alike(&all, |this, index| Some(this.ids[index].0)) {
            self.serve_from_the_only(&of_file, &of_file);
        }
        // What is left in one file can only go with each other, whichever with which.
        let left_over: Vec<usize> =
            self.groups.groups().into_iter().filter(|group| group.len() == 1).flatten().collect();
        for of_file in self.alike(&left_over, |this, index| Some(this.ids[index].0)) {
            self.pair_all(&of_file);
        }
        let program = |group: Vec<usize>| Program {
            is_known: left_over.binary_search(&group[0]).is_err(),
            shaders: group.into_iter().map(|index| self.ids[index]).collect(),
        };
        self.groups.groups().into_iter().map(program).collect()
    }

    fn shader(&self, index: usize) -> &'o Candidate {
        &self.outline(index).shaders[self.ids[index].1]
    }

    fn outline(&self, index: usize) -> &'o Outline {
        &self.outlines[self.ids[index].0]
    }

    /// `sky` for `skyVS`.
    fn own_name(&self, index: usize) -> Option<String> {
        split_name(&self.shader(index).found).map(|(_, program)| program)
    }

    /// `sky` for a shader in `sky.vert.js` or `sky.js`.
    fn file_name(&self, index: usize) -> String {
        let name = &self.outline(index).script.name;
        Stage::split_file_name(name).map_or_else(|| stem(name).to_lowercase(), |(_, program)| program)
    }

    fn pair_listed(&mut self) {
        // An import means the same in every file.
        let mut mentioned: FxHashMap<(Option<usize>, Mention), Vec<usize>> = FxHashMap::default();
        for (index, &(file, _)) in self.ids.iter().enumerate() {
            let (found, module) = (&self.shader(index).found, stem(&self.outline(index).script.name));
            let name = found.path.last().cloned().map(Mention::Name);
            let own = name.into_iter().chain([Mention::At(found.range.start)]).map(|mention| (Some(file), mention));
            let exports = found.path.first().cloned().map(Some).into_iter().chain([None]);
            let imported = exports.map(|name| (None, Mention::Import { module: module.to_owned(), name }));
            own.chain(imported).for_each(|key| mentioned.entry(key).or_default().push(index));
        }
        for (file, outline) in self.outlines.iter().enumerate() {
            let key = |mention: &Mention| match mention {
                Mention::Import { .. } => (None, mention.clone()),
                _ => (Some(file), mention.clone()),
            };
            for list in &outline.lists {
                let members = list.iter().filter_map(|mention| mentioned.get(&key(mention))).flatten();
                self.pair_if_two(&members.copied().take(3).collect::<Vec<_>>());
            }
        }
    }

    /// From the surest rule to the least sure, each for the shaders that are still alone.
    fn pair_across_files(&mut self) {
        self.pair_alone_by(|this, index| this.own_name(index).filter(|name| !name.is_empty()));
        self.pair_alone_by(|this, index| Some((this.file_name(index), &this.shader(index).found.path)));
        self.pair_alone_by(|this, index| Some(this.file_name(index)).filter(|_| !this.has_both_stages(index)));
        let mut alone = self.alone();
        alone.retain(|&index| !self.has_both_stages(index));
        for named_by_stage_only in self.alike(&alone, Self::own_name) {
            self.pair_if_two(&named_by_stage_only);
        }
        // As with shader files, whose names give their stages too.
        let is_in_stage_file = |index: &usize| Stage::from_file_name(&self.outline(*index).script.name).is_some();
        let in_stage_files: Vec<usize> = (0..self.ids.len()).filter(is_in_stage_file).collect();
        let alone: Vec<usize> = self.alone().into_iter().filter(is_in_stage_file).collect();
        self.serve_from_the_only(&in_stage_files, &alone);
    }

    fn has_both_stages(&self, index: usize) -> bool {
        let has = |stage| self.outline(index).shaders.iter().any(|shader| shader.stage == Some(stage));
        has(Stage::Vertex) && has(Stage::Fragment)
    }

    fn alone(&self) -> Vec<usize> {
        (0..self.ids.len()).filter(|&index| !self.is_paired[index]).collect()
    }

    fn pair_alone_by<K: Hash + Eq>(&mut self, key: impl Fn(&Self, usize) -> Option<K>) {
        for alike in self.alike(&self.alone(), key) {
            self.pair_all(&alike);
        }
    }

    fn pair_all(&mut self, members: &[usize]) {
        let first_of = |stage| members.iter().copied().find(|&index| self.shader(index).stage == Some(stage));
        let (Some(vertex), Some(fragment)) = (first_of(Stage::Vertex), first_of(Stage::Fragment)) else { return };
        for &index in members {
            self.is_paired[index] = self.join(index, vertex) | self.join(index, fragment);
        }
    }

    fn pair_if_two(&mut self, members: &[usize]) {
        if let &[one, other] = members
            && self.join(one, other)
        {
            (self.is_paired[one], self.is_paired[other]) = (true, true);
        }
    }

    /// The only shader of its stage among `all` is linked with each of `served`.
    fn serve_from_the_only(&mut self, all: &[usize], served: &[usize]) {
        for of_stage in self.alike(all, |this, index| this.shader(index).stage) {
            let [only] = of_stage[..] else { continue };
            for &other in served {
                self.join(only, other);
            }
        }
    }

    /// Whether the two can be one program. Those of two pages cannot.
    fn join(&mut self, one: usize, other: usize) -> bool {
        let stages = (self.shader(one).stage, self.shader(other).stage);
        let are_in_two_pages =
            self.ids[one].0 != self.ids[other].0 && self.outline(one).is_page() && self.outline(other).is_page();
        let is_pair = matches!(stages, (Some(one), Some(other)) if one != other) && !are_in_two_pages;
        if is_pair {
            self.groups.join(one, other);
        }
        is_pair
    }

    /// The shaders that have a key, grouped by it.
    fn alike<K: Hash + Eq>(&self, shaders: &[usize], key: impl Fn(&Self, usize) -> Option<K>) -> Vec<Vec<usize>> {
        let mut by_key: FxHashMap<K, Vec<usize>> = FxHashMap::default();
        for &index in shaders {
            if let Some(key) = key(self, index) {
                by_key.entry(key).or_default().push(index);
            }
        }
        by_key.into_values().collect()
    }
}

fn stem(path: &str) -> &str {
    Path::new(path).file_stem().and_then(|stem| stem.to_str()).unwrap_or(path)
}

/// For each member, one that is nearer to the leader of its group.
struct Groups(Vec<usize>);

impl Groups {
    fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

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

    fn groups(&self) -> Vec<Vec<usize>> {
        let mut groups = vec![Vec::new(); self.0.len()];
        (0..self.0.len()).for_each(|index| groups[self.leader(index)].push(index));
        groups.retain(|group| !group.is_empty());
        groups
    }
}
