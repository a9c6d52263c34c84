//! The `#if` branches that one run of the preprocessor went into, as a tree.

use super::directive::DirectiveId;

pub type RegionId = u32;

#[derive(Debug, Clone, Copy)]
struct Region {
    parent: RegionId,
    /// The same for the branches of one group.
    group: u32,
    depth: u32,
    branch: Option<DirectiveId>,
    live: bool,
    certain: bool,
}

#[derive(Debug)]
pub struct Regions(Vec<Region>);

impl Regions {
    /// The code outside every `#if`.
    pub const TOP: RegionId = 0;

    pub fn new() -> Self {
        Self(vec![Region { parent: Self::TOP, group: 0, depth: 0, branch: None, live: true, certain: true }])
    }

    /// `taken` is whether the condition holds, and `certain` whether it does for every host.
    pub fn enter(&mut self, parent: RegionId, group: u32, branch: DirectiveId, taken: bool, certain: bool) -> RegionId {
        let outer = self.get(parent);
        let (live, certain) = (outer.live && taken, outer.certain && certain);
        self.0.push(Region { parent, group, depth: outer.depth + 1, branch: Some(branch), live, certain });
        self.0.len() as RegionId - 1
    }

    fn get(&self, id: RegionId) -> Region {
        self.0[id as usize]
    }

    /// Whether it is compiled in this run's configuration.
    pub fn is_live(&self, id: RegionId) -> bool {
        self.get(id).live
    }

    /// Whether it is compiled in every configuration.
    pub fn is_certain(&self, id: RegionId) -> bool {
        self.get(id).certain
    }

    /// The branches round a region, the innermost first.
    pub fn path(&self, id: RegionId) -> impl Iterator<Item = DirectiveId> {
        std::iter::successors(Some(self.get(id)), |region| Some(self.get(region.parent)))
            .map_while(|region| region.branch)
    }

    pub fn branches(&self) -> impl Iterator<Item = DirectiveId> {
        self.0.iter().filter_map(|region| region.branch)
    }

    fn ancestor_at(&self, mut id: RegionId, depth: u32) -> RegionId {
        while self.get(id).depth > depth {
            id = self.get(id).parent;
        }
        id
    }

    /// Whether `outer` is compiled whenever `inner` is.
    pub fn implies(&self, inner: RegionId, outer: RegionId) -> bool {
        self.is_certain(outer) || self.ancestor_at(inner, self.get(outer).depth) == outer
    }

    /// Whether they are in different branches of one group, and so never compiled together.
    pub fn exclude(&self, a: RegionId, b: RegionId) -> bool {
        if a == b || a == Self::TOP || b == Self::TOP {
            return false;
        }
        let depth = self.get(a).depth.min(self.get(b).depth);
        let (mut a, mut b) = (self.ancestor_at(a, depth), self.ancestor_at(b, depth));
        while self.get(a).parent != self.get(b).parent {
            (a, b) = (self.get(a).parent, self.get(b).parent);
        }
        a != b && self.get(a).group == self.get(b).group
    }
}
