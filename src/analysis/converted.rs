//! Recognises a shader that is multiview already, which must be left as it is.

use crate::syntax::words::{HANDLE_SUFFIX, VIEW_ID};
use crate::syntax::{TokenId, TokenKind, Unit, integer_value};

#[derive(Debug, Default)]
pub struct Multiview<'u> {
    /// The number in `layout(num_views = N)`, and its token.
    pub views: Option<(u64, TokenId)>,
    /// The uniforms that it picks by view, as far as it does so the way that this tool writes it.
    pub picks: Vec<(&'u str, Pick<'u>)>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Pick<'u> {
    Pair(&'u str, &'u str),
    /// With whether each element is a struct round an array.
    Array {
        wrapped: bool,
    },
}

pub fn existing_multiview(unit: &Unit) -> Option<Multiview<'_>> {
    let (mut found, mut is_multiview) = (Multiview::default(), false);
    for (id, word) in unit.words().filter(|&(id, _)| !unit.token(id).dead) {
        let is_layout = word == "num_views" && id >= 2 && unit.spells(id - 2, &["layout", "(", "num_views", "="]);
        if is_layout {
            found.views = integer_value(unit.text(id + 2)).map(|views| (views, id + 2));
        }
        is_multiview |= is_layout || word == VIEW_ID;
        let pick = if word == VIEW_ID { pick_at(unit, id) } else { handle_at(unit, id) };
        if let Some(pick) = pick.filter(|(name, _)| found.picks.iter().all(|(known, _)| known != name)) {
            found.picks.push(pick);
        }
    }
    is_multiview.then_some(found)
}

/// `const photoPerEye photo = ...`, which follows the declaration of a per-view sampler.
fn handle_at(unit: &Unit, type_name: TokenId) -> Option<(&str, Pick<'_>)> {
    if !unit.text(type_name).contains(HANDLE_SUFFIX) || unit.text_before(type_name) != "const" {
        return None;
    }
    let name = unit.text(type_name).rsplit_once(HANDLE_SUFFIX)?.0;
    let is_named = |word: &str, prefix: &str| {
        let rest =
            word.get(..prefix.len()).filter(|start| start.eq_ignore_ascii_case(prefix)).map(|_| &word[prefix.len()..]);
        rest.is_some_and(|rest| rest.trim_matches('_').eq_ignore_ascii_case(name))
    };
    let earlier = |prefix| (0..type_name).rev().map(|id| unit.text(id)).find(|word| is_named(word, prefix));
    match earlier("left").zip(earlier("right")) {
        Some((left, right)) => Some((unit.text(type_name + 1), Pick::Pair(left, right))),
        None => Some((earlier("")?, Pick::Array { wrapped: unit.text(type_name + 2) == "[" })),
    }
}

fn pick_at(unit: &Unit, view_id: TokenId) -> Option<(&str, Pick<'_>)> {
    let word =
        |id: TokenId| ((id as usize) < unit.tokens.len() && unit.kind(id) == TokenKind::Word).then(|| unit.text(id));
    let before = view_id.checked_sub(2)?;
    if unit.spells(before + 1, &["[", VIEW_ID, "]"]) {
        return Some((word(before)?, Pick::Array { wrapped: unit.spells(view_id + 2, &[".", "value"]) }));
    }
    if unit.spells(view_id, &[VIEW_ID, "==", "0u", "?"]) {
        return Some((word(before)?, Pick::Pair(word(view_id + 4)?, word(view_id + 6)?)));
    }
    let is_if = unit.spells(before, &["if", "(", VIEW_ID, "==", "0u", ")"]) && unit.spells(view_id + 7, &[";", "else"]);
    Some((word(view_id + 4)?, Pick::Pair(word(view_id + 6)?, word(view_id + 11)?))).filter(|_| is_if)
}
