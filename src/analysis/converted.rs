//! Recognises a shader that is multiview already, which must be left as it is.

use crate::syntax::words::VIEW_ID;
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
    let mut found: Option<Multiview> = None;
    for (id, word) in unit.words().filter(|&(id, _)| !unit.token(id).dead) {
        if word == "num_views" && id >= 2 && unit.spells(id - 2, &["layout", "(", "num_views", "="]) {
            found.get_or_insert_default().views = integer_value(unit.text(id + 2)).map(|views| (views, id + 2));
        } else if word == VIEW_ID {
            let picks = &mut found.get_or_insert_default().picks;
            picks.extend(pick_at(unit, id).filter(|(name, _)| picks.iter().all(|(known, _)| known != name)));
        }
    }
    found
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
