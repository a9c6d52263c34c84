//! Finds the shaders that are linked with each other, by what the scripts do with them and then by their names.

use std::collections::BTreeSet;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::found::Callee;
use super::groups::Groups;
use super::mentions::Directory;
use super::names::split_name;
use super::outline::{Candidate, Outline};
use crate::Stage;

/// The indices of an outline, and of a shader in it.
pub type ShaderId = (usize, usize);

/// Shaders that are all converted, or none.
pub struct Program {
    pub shaders: Vec<ShaderId>,
    /// Vertex and fragment shader. With none, nothing says which goes with which, so each is analysed by itself.
    pub pairs: Vec<[ShaderId; 2]>,
}

/// Shaders are numbered through all the files here.
struct Pairing<'o> {
    outlines: &'o [Outline],
    ids: Vec<ShaderId>,
    pairs: BTreeSet<[usize; 2]>,
    /// A list or a name gave it its other stage.
    is_paired: Vec<bool>,
}

/// Each shader is in one program. The rules go from the surest to the least sure.
pub fn programs(
    outlines: &[Outline],
    directory: &Directory,
    known: &[(usize, usize)],
    involved: &mut BTreeSet<usize>,
) -> Vec<Program> {
    let ids_in = |(file, outline): (usize, &Outline)| (0..outline.shaders.len()).map(move |shader| (file, shader));
    let ids: Vec<ShaderId> = outlines.iter().enumerate().flat_map(ids_in).collect();
    let mut this = Pairing { outlines, pairs: BTreeSet::new(), is_paired: vec![false; ids.len()], ids };
    known.iter().for_each(|&(vertex, fragment)| this.pair_all(&[vertex, fragment].map(|it| this.index((it, 0)))));
    let given_away = this.pair_listed(directory, involved);
    let strings: Vec<usize> = (0..this.ids.len()).filter(|&index| !this.outline(index).is_file).collect();
    for named in this.alike(&strings, |this, index| Some((this.ids[index].0, this.own_name(index)?))) {
        this.pair_if_two(&named);
    }
    if outlines.len() > 1 {
        this.pair_across_files();
    }
    // A package that gets one stage alone is likely to have the other.
    let guessed: Vec<usize> =
        strings.into_iter().filter(|it| this.is_paired[*it] || !given_away.contains(it)).collect();
    let alone = this.is_paired.iter().map(|is_paired| !is_paired).collect::<Vec<_>>();
    for (file, outline) in outlines.iter().enumerate() {
        let own = &guessed[guessed.partition_point(|&it| this.ids[it].0 < file)..];
        let named = outline.uses.paths.iter().filter_map(|path| directory.file(file, path));
        let named: BTreeSet<usize> = named.map(|other| this.index((other, 0))).filter(|&it| alone[it]).collect();
        involved.extend(named.iter().flat_map(|&it| [file, this.ids[it].0]));
        let all: Vec<usize> = own.iter().copied().take_while(|&it| this.ids[it].0 == file).chain(named).collect();
        this.serve_from_the_only(&all, &all);
    }
    this.into_programs(&guessed)
}

impl<'o> Pairing<'o> {
    fn into_programs(self, guessed: &[usize]) -> Vec<Program> {
        let mut groups = Groups::new(self.ids.len());
        self.pairs.iter().for_each(|&[vertex, fragment]| groups.join(vertex, fragment));
        // What is left in one file can only go with each other, whichever with which.
        let paired: BTreeSet<usize> = self.pairs.iter().flatten().copied().collect();
        let left_over: Vec<usize> = guessed.iter().copied().filter(|index| !paired.contains(index)).collect();
        for mut of_file in self.alike(&left_over, |this, index| this.shader(index).stage.and(Some(this.ids[index].0))) {
            let has_both = of_file.iter().any(|&it| self.shader(it).stage != self.shader(of_file[0]).stage);
            of_file.retain(|_| has_both);
            of_file.iter().for_each(|&index| groups.join(of_file[0], index));
        }
        let program = |group: Vec<usize>| Program {
            pairs: (group.iter().flat_map(|&vertex| self.pairs.range([vertex, 0]..[vertex + 1, 0])))
                .map(|pair| pair.map(|index| self.ids[index]))
                .collect(),
            shaders: group.into_iter().map(|index| self.ids[index]).collect(),
        };
        groups.groups().into_iter().map(program).collect()
    }

    fn index(&self, id: ShaderId) -> usize {
        self.ids.partition_point(|&other| other < id)
    }

    fn shader(&self, index: usize) -> &'o Candidate {
        &self.outline(index).shaders[self.ids[index].1]
    }

    fn outline(&self, index: usize) -> &'o Outline {
        &self.outlines[self.ids[index].0]
    }

    /// `sky` for `skyVS`, and for the file `sky.vert`.
    fn own_name(&self, index: usize) -> Option<String> {
        if self.outline(index).is_file {
            return Some(self.file_name(index));
        }
        split_name(&self.shader(index).found).map(|(_, program)| program)
    }

    /// `sky` for a shader in `sky.vert.js` or `sky.js`.
    fn file_name(&self, index: usize) -> String {
        let Outline { script, location, .. } = self.outline(index);
        let stem = || location.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
        Stage::split_file_name(&script.name).map_or_else(stem, |(_, program)| program)
    }

    /// Gives the shaders that are passed to a package with no other.
    fn pair_listed(&mut self, directory: &Directory, involved: &mut BTreeSet<usize>) -> BTreeSet<usize> {
        let mut given_away = BTreeSet::new();
        for (file, outline) in self.outlines.iter().enumerate() {
            for list in &outline.uses.lists {
                let mut items = FxHashMap::default();
                for (item, mention) in &list.mentions {
                    items.extend(directory.shaders(file, mention).into_iter().map(|id| (self.index(id), *item)));
                }
                let members: Vec<usize> = items.keys().copied().collect();
                // `link(vertex, isFoggy ? foggy : clear)`
                let sides = || BTreeSet::from_iter(items.iter().map(|(&it, item)| (item, self.shader(it).stage)));
                if let ([only], Callee::Package) = (&members[..], &list.callee) {
                    given_away.insert(*only);
                } else if members.len() == 2 || members.len() > 2 && sides().len() == 2 && self.has_an_only(&members) {
                    self.pair_all(&members);
                    let others = members.iter().map(|&index| self.ids[index].0).filter(|&other| other != file);
                    involved.extend(others.flat_map(|other| [file, other]));
                }
            }
        }
        given_away
    }

    fn has_an_only(&self, members: &[usize]) -> bool {
        self.alike(members, |this, index| this.shader(index).stage).iter().any(|of_stage| of_stage.len() == 1)
    }

    /// Each rule is for the shaders that are still alone.
    fn pair_across_files(&mut self) {
        let own_name = |this: &Self, index| this.own_name(index).filter(|name| !name.is_empty());
        let is_half = |this: &Self, index| !this.outline(index).has_both_stages();
        for members in self.alike(&self.alone(), |this, index| Some(&this.outline(index).folder)) {
            self.pair_alone_by(&members, Self::pair_all, own_name);
            let by_file_and_path = |this: &Self, index| Some((this.file_name(index), &this.shader(index).found.path));
            self.pair_alone_by(&members, Self::pair_all, by_file_and_path);
            self.pair_alone_by(&members, Self::pair_all, |this, it| is_half(this, it).then(|| this.file_name(it)));
            self.pair_alone_by(&members, Self::pair_if_two, |this, it| this.own_name(it).filter(|_| is_half(this, it)));
        }
        self.pair_alone_by(&self.alone(), Self::pair_if_two, own_name);
        // As with shader files, whose names give their stages too.
        let is_in_stage_file = |index: &usize| Stage::from_file_name(&self.outline(*index).script.name).is_some();
        let in_stage_files: Vec<usize> = (0..self.ids.len()).filter(is_in_stage_file).collect();
        for all in self.alike(&in_stage_files, |this, index| Some(&this.outline(index).folder)) {
            if self.has_string(&all) {
                let alone: Vec<usize> = all.iter().copied().filter(|&index| !self.is_paired[index]).collect();
                self.serve_from_the_only(&all, &alone);
            }
        }
    }

    fn alone(&self) -> Vec<usize> {
        (0..self.ids.len()).filter(|&index| !self.is_paired[index]).collect()
    }

    /// The names of shader files have had their say on each other.
    fn has_string(&self, members: &[usize]) -> bool {
        members.iter().any(|&index| !self.outline(index).is_file)
    }

    fn pair_alone_by<K: Hash + Eq>(
        &mut self,
        members: &[usize],
        pair: fn(&mut Self, &[usize]),
        key: impl Fn(&Self, usize) -> Option<K>,
    ) {
        for alike in self.alike(members, |this, index| (!this.is_paired[index]).then(|| key(this, index))?) {
            if self.has_string(&alike) {
                pair(self, &alike);
            }
        }
    }

    fn pair_all(&mut self, members: &[usize]) {
        let first_of = |stage| members.iter().copied().find(|&index| self.shader(index).stage == Some(stage));
        let (Some(vertex), Some(fragment)) = (first_of(Stage::Vertex), first_of(Stage::Fragment)) else { return };
        for &index in members {
            self.is_paired[index] |= self.join(index, vertex) | self.join(index, fragment);
        }
    }

    fn pair_if_two(&mut self, members: &[usize]) {
        if members.len() == 2 {
            self.pair_all(members);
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
            self.pairs.insert(if stages.0 == Some(Stage::Vertex) { [one, other] } else { [other, one] });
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
