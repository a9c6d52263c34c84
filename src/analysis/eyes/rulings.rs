//! What the user says of a uniform, which overrules the analysis.

use rustc_hash::FxHashMap;

use super::comments::Comments;
use super::{Decision, Member};
use crate::Sharing;
use crate::manifest::Role;
use crate::source::Place;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ruling {
    Shared,
    PerView,
    Layered,
}

/// Later ones win: options over comments, and a split over its absence. Each holds in both stages.
pub fn apply<'a>(members: &'a [Member], comments: &[Comments<'a>], decisions: &mut FxHashMap<&'a str, Decision>) {
    let roles: FxHashMap<&str, Sharing> = decisions.iter().map(|(&name, known)| (name, known.sharing)).collect();
    let mut set = |name: &'a str, ruling: Ruling, reason: &str, evidence: Option<Place>| {
        let sharing = match (ruling, roles.get(name)) {
            (Ruling::Shared | Ruling::Layered, _) => Sharing::Shared,
            (Ruling::PerView, Some(&known @ Sharing::PerView(_))) => known,
            (Ruling::PerView, _) => Sharing::PerView(Role::Custom),
        };
        decisions.insert(name, Decision { sharing, reason: reason.to_owned(), evidence, ruling: Some(ruling) });
    };
    for (name, place) in comments.iter().flat_map(|said| &said.shared) {
        set(name, Ruling::Shared, "a comment says that it is shared", Some(place.clone()));
    }
    for (name, place) in comments.iter().flat_map(|said| &said.per_view) {
        set(name, Ruling::PerView, "a comment says that it is per-view", Some(place.clone()));
    }
    for (name, place) in comments.iter().flat_map(|said| &said.layered) {
        set(name, Ruling::Layered, "a comment says that each eye has a layer of it", Some(place.clone()));
    }
    for name in members.iter().flat_map(|member| &member.options.shared) {
        set(name, Ruling::Shared, "--shared or the config says so", None);
    }
    for name in members.iter().flat_map(|member| &member.options.per_view) {
        set(name, Ruling::PerView, "--per-view or the config says so", None);
    }
    for name in members.iter().flat_map(|member| &member.options.layered) {
        set(name, Ruling::Layered, "--layered or the config says that each eye has a layer of it", None);
    }
    for name in members.iter().flat_map(|member| member.split_elsewhere) {
        set(name, Ruling::PerView, "another shader that includes its file splits it", None);
    }
}
