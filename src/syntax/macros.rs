//! The macros that are defined. With several branches read at once, a name can have several
//! definitions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::directive::DirectiveId;
use super::regions::{RegionId, Regions};

#[derive(Debug, Clone, Copy)]
pub struct Definition {
    /// The `#define`, or `None` for an `#undef`.
    pub directive: Option<DirectiveId>,
    pub region: RegionId,
}

#[derive(Debug, Default)]
struct History {
    live: Option<Definition>,
    all: Vec<Definition>,
}

/// How far back a lookup goes, so that a name redefined thousands of times stays cheap.
const REMEMBERED: usize = 64;

#[derive(Debug, Default)]
pub struct Macros<'u> {
    by_name: FxHashMap<&'u str, History>,
    /// For each first letter, a bit for each length that a macro's name has.
    shapes: [[u64; 32]; 4],
    pub expanded: FxHashSet<DirectiveId>,
    /// Definitions that a use would have meant in another configuration, with their regions.
    pub passed_over: FxHashMap<DirectiveId, RegionId>,
}

impl<'u> Macros<'u> {
    pub fn set(&mut self, name: &'u str, definition: Definition, regions: &Regions) {
        let initial = usize::from(name.as_bytes()[0] % 128);
        self.shapes[initial / 32][initial % 32] |= 1 << (name.len() % 64);
        let history = self.by_name.entry(name).or_default();
        if regions.is_live(definition.region) {
            history.live = Some(definition);
        }
        history.all.retain(|earlier| !regions.implies(earlier.region, definition.region));
        if history.all.len() == REMEMBERED {
            history.all.remove(0);
        }
        history.all.push(definition);
    }

    /// False for most words that are no macro, without hashing them.
    #[inline]
    pub fn may_have(&self, (initial, length): (u8, usize)) -> bool {
        let initial = usize::from(initial % 128);
        self.shapes[initial / 32][initial % 32] & (1 << (length % 64)) != 0
    }

    /// What `name` means in `region`: its live definition, or in code that is not live the likeliest.
    pub fn get(&self, name: &str, region: RegionId, regions: &Regions) -> Option<Definition> {
        let history = self.by_name.get(name)?;
        let chosen = if regions.is_live(region) {
            history.live
        } else {
            let mut possible = history.all.iter().rev().filter(|known| !regions.exclude(known.region, region));
            let sure =
                possible.clone().find(|known| regions.is_live(known.region) || regions.implies(region, known.region));
            sure.or(possible.next()).copied()
        };
        chosen.filter(|definition| definition.directive.is_some())
    }

    /// As [`Self::get`], noting which definitions this use did and did not take.
    pub fn get_for_use(&mut self, name: &str, region: RegionId, regions: &Regions) -> Option<Definition> {
        for known in self.by_name.get(name)?.all.iter().rev() {
            if let Some(directive) = known.directive.filter(|_| !regions.exclude(known.region, region)) {
                self.passed_over.insert(directive, known.region);
            }
            if regions.implies(region, known.region) {
                break;
            }
        }
        self.get(name, region, regions)
    }
}
