//! Carries edits of a snippet back into its host.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::found::Hole;
use super::literal::{Literal, Quoting};
use super::recognise::{self, tokens};
use super::snippet::{Obstacle, Origin, Piece, Snippet};
use crate::Edit;
use crate::manifest::Entry;

struct Writer<'s, 'f> {
    host: &'s str,
    snippet: &'s Snippet<'f>,
    edits: Vec<Edit>,
    /// What happens to each hole, by its start.
    holes: BTreeMap<usize, Change<'f>>,
}

struct Change<'f> {
    hole: &'f Hole,
    is_removed: bool,
    copies: usize,
    /// Spelt text that has no literal to go in, because the hole is an operand at the end of its line.
    before: String,
    after: String,
}

/// The edits of the host that have the effect of `edits` on the snippet.
pub fn write_back(host: &str, snippet: &Snippet, edits: &[Edit], entry: &Entry) -> Result<Vec<Edit>, Obstacle> {
    check_hidden_words(host, snippet, entry)?;
    let mut writer = Writer { host, snippet, edits: Vec::new(), holes: BTreeMap::new() };
    for edit in edits {
        writer.insert(edit.range.start, &edit.text);
        writer.delete(&edit.range)?;
    }
    writer.finish()
}

/// A placeholder hides the strings in its expression, as in `${lit ? 'texture2D(map, uv)' : color}`.
fn check_hidden_words(host: &str, snippet: &Snippet, entry: &Entry) -> Result<(), Obstacle> {
    let split = entry.per_view.iter().map(|uniform| uniform.name.as_str());
    let changed: FxHashSet<&str> = split.chain(entry.renamed.iter().map(|renamed| renamed.from.as_str())).collect();
    for piece in &snippet.pieces {
        let Origin::Placeholder(hole) = piece.origin else { continue };
        let mut words = hole.strings.iter().flat_map(|string| tokens(&host[string.clone()])).map(|token| token.text);
        if let Some(word) = words.find(|word| recognise::is_es100_only(word) || changed.contains(word)) {
            return Err(Obstacle::new(hole, format!("holds `{word}`, which has to change")));
        }
    }
    Ok(())
}

impl<'f> Writer<'_, 'f> {
    fn change(&mut self, hole: &'f Hole) -> &mut Change<'f> {
        let unchanged = Change { hole, is_removed: false, copies: 0, before: String::new(), after: String::new() };
        self.holes.entry(hole.range.start).or_insert(unchanged)
    }

    fn insert(&mut self, offset: usize, text: &str) {
        if text.is_empty() {
            return;
        }
        let pieces = self.snippet.pieces_at(&(offset..offset));
        // The last, so that a new line goes in front of the next line's string.
        let literal = pieces.iter().rev().find_map(|piece| match &piece.origin {
            Origin::Literal(literal, reading) => Some((*literal, reading.end_in_host(offset - piece.range.start))),
            _ => None,
        });
        if let Some((literal, at)) = literal {
            let spelt = self.spell(literal, text);
            return self.edits.push(Edit::insert(at, spelt));
        }
        let spelt = self.spell(&Literal { range: 0..0, quoting: Quoting::Quote('"'), line_break: "\\n".into() }, text);
        let hole = pieces.iter().find_map(|piece| match piece.origin {
            Origin::Placeholder(hole) | Origin::Spliced(hole) => Some((hole, piece.range.start == offset)),
            _ => None,
        });
        match hole {
            Some((hole, true)) => self.change(hole).before.push_str(&spelt),
            Some((hole, false)) => self.change(hole).after.push_str(&spelt),
            // Between two separators, where an array has a gap: the line before does as well.
            None => self.insert_after_last_piece(offset, text),
        }
    }

    fn insert_after_last_piece(&mut self, offset: usize, text: &str) {
        let written = || self.snippet.pieces.iter().filter(|piece| !matches!(piece.origin, Origin::Separator));
        match written().rfind(|piece| piece.range.end < offset) {
            Some(piece) => self.insert(piece.range.end, &format!("\n{text}")),
            None => self.insert(written().next().map_or(0, |piece| piece.range.start), text),
        }
    }

    fn spell(&mut self, literal: &Literal, text: &str) -> String {
        let mut spelt = String::new();
        for (text, hole) in self.snippet.split_at_holes(text) {
            spelt.push_str(&literal.spell(text));
            if let Some(hole) = hole {
                spelt.push_str(&literal.spell_hole(&self.host[hole.expression.clone()]));
                self.change(hole).copies += 1;
            }
        }
        spelt
    }

    /// A separator stays, which leaves white space where there would be none.
    fn delete(&mut self, range: &Range<usize>) -> Result<(), Obstacle> {
        let is_hit = |piece: &&Piece| piece.range.start < range.end && range.start < piece.range.end;
        for piece in self.snippet.pieces_at(range).iter().filter(is_hit) {
            match piece.origin {
                Origin::Placeholder(hole) if range.start <= piece.range.start && piece.range.end <= range.end => {
                    self.change(hole).is_removed = true;
                }
                Origin::Placeholder(hole) | Origin::Spliced(hole) => {
                    return Err(Obstacle::new(hole, "holds GLSL that has to change"));
                }
                _ => self.edits.extend(piece.in_host(range).filter(|range| !range.is_empty()).map(Edit::delete)),
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Vec<Edit>, Obstacle> {
        for Change { hole, is_removed, copies, before, after } in self.holes.into_values() {
            if !hole.is_pure && copies + usize::from(!is_removed) != 1 {
                return Err(Obstacle::new(hole, "may have a side effect, and would not be run exactly once"));
            }
            let kept = if is_removed { "\"\"" } else { &self.host[hole.range.clone()] };
            let text = match (before.as_str(), after.as_str()) {
                ("", "") if !is_removed => continue,
                ("", "") if !hole.is_operand() => String::new(),
                ("", "") => kept.to_owned(),
                (_, "") => format!("\"{before}\" + ({kept})"),
                _ => format!("\"{before}\" + ({kept}) + \"{after}\""),
            };
            self.edits.push(Edit::replace(hole.range.clone(), text));
        }
        // Stable, and an insertion comes before what is replaced at its place.
        self.edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
        Ok(self.edits)
    }
}
