//! The text that WebGL would get from a string in the host, with a stand-in for each hole.

use std::ops::Range;

use super::found::{Found, Hole, Part, Value};
use super::holes::{self, StandIn};
use super::literal::{Literal, Reading};
use super::recognise;
use crate::Define;

/// A placeholder is this prefix (unless it stands for digits), a tag and a piece's index.
const MACRO_PREFIX: &str = "HOLE_";
const INDEX_DIGITS: usize = 6;

pub struct Snippet<'f> {
    pub text: String,
    /// They cover `text`, in order.
    pub pieces: Vec<Piece<'f>>,
    /// The values of the placeholders that have a known one.
    pub defines: Vec<Define>,
    /// The placeholders in numbers, which no macro can stand for, and a value for each.
    digits: Vec<(String, String)>,
    /// Digits that the author's text does not hold.
    tag: String,
}

pub struct Piece<'f> {
    /// Its bytes in the snippet's text.
    pub range: Range<usize>,
    pub origin: Origin<'f>,
}

pub enum Origin<'f> {
    Literal(&'f Literal, Reading),
    Separator,
    /// An edit may move or copy it.
    Placeholder(&'f Hole),
    /// Text from elsewhere in the host, which no edit may touch.
    Spliced(&'f Hole),
}

/// Why a hole keeps its shader from being converted.
pub struct Obstacle {
    pub at: Range<usize>,
    /// Completes "this hole …".
    pub reason: String,
}

impl Obstacle {
    pub fn new(hole: &Hole, reason: impl Into<String>) -> Self {
        Self { at: hole.range.clone(), reason: reason.into() }
    }
}

impl<'f> Snippet<'f> {
    /// `given` are the user's macros. One that is named after a hole gives that its value, and is taken out.
    pub fn new(host: &str, found: &'f Found, given: &mut Vec<Define>) -> Result<Self, Obstacle> {
        let draft = Self::draft(host, found);
        let tokens = recognise::tokens(&draft.text);
        let tag = (7301..).map(|tag: u64| tag.to_string()).find(|tag| !draft.text.contains(tag)).unwrap_or_default();
        let mut snippet =
            Self { text: String::new(), pieces: Vec::new(), defines: Vec::new(), digits: Vec::new(), tag };
        for Piece { range, origin } in draft.pieces {
            match origin {
                Origin::Placeholder(hole) => {
                    let stand_in = holes::stand_in(hole, &draft.text, &tokens, range.start);
                    let value = given.iter().find(|define| define.name() == hole.name(host)).map(Define::value);
                    snippet.push_hole(hole, stand_in.map_err(|reason| Obstacle::new(hole, reason))?, value);
                }
                other => snippet.push(&draft.text[range], other),
            }
        }
        for piece in &snippet.pieces {
            if let Origin::Placeholder(hole @ Hole { value: Value::Unknown, .. }) = piece.origin {
                given.retain(|define| define.name() != hole.name(host));
            }
        }
        Ok(snippet)
    }

    /// With one letter for each hole, to see where each stands.
    fn draft(host: &str, found: &'f Found) -> Self {
        let (text, pieces, defines, digits, tag) = Default::default();
        let mut draft = Self { text, pieces, defines, digits, tag };
        for part in &found.parts {
            match part {
                Part::Literal(literal) => {
                    let reading = literal.read(host);
                    draft.push(&reading.text.clone(), Origin::Literal(literal, reading));
                }
                Part::Separator(separator) => draft.push(separator, Origin::Separator),
                Part::Hole(hole) => draft.push("H", Origin::Placeholder(hole)),
            }
        }
        draft
    }

    fn push(&mut self, text: &str, origin: Origin<'f>) {
        self.pieces.push(Piece { range: self.text.len()..self.text.len() + text.len(), origin });
        self.text.push_str(text);
    }

    fn push_hole(&mut self, hole: &'f Hole, stand_in: StandIn, given: Option<&str>) {
        let digits = format!("{}{:0INDEX_DIGITS$}", self.tag, self.pieces.len());
        let name = format!("{MACRO_PREFIX}{digits}");
        match stand_in {
            StandIn::Digits => {
                let value = if let Value::Known(text) = &hole.value { text } else { given.unwrap_or("1") };
                self.push(&digits, Origin::Placeholder(hole));
                self.digits.push((digits, value.to_owned()));
            }
            StandIn::Macro(value) => {
                let value = value.as_deref().or(given);
                self.defines.extend(value.and_then(|value| format!("{name}={value}").parse().ok()));
                self.push(&name, Origin::Placeholder(hole));
            }
            StandIn::Text(text) => self.push(&text, Origin::Spliced(hole)),
            StandIn::Branches(one, other) => {
                self.push(&format!("#ifndef {name}\n{one}\n#else\n{other}\n#endif"), Origin::Spliced(hole));
            }
        }
    }

    /// Cuts a text that was made from the snippet's at each placeholder: the text before it, and its hole.
    pub fn split_at_holes<'t>(&self, text: &'t str) -> Vec<(&'t str, Option<&'f Hole>)> {
        let (mut runs, mut start) = (Vec::new(), 0);
        for (at, tag) in text.match_indices(&self.tag) {
            let end = at + tag.len() + INDEX_DIGITS;
            let piece = text.get(at + tag.len()..end).and_then(|index| self.pieces.get(index.parse::<usize>().ok()?));
            if let Some(Piece { origin: Origin::Placeholder(hole), .. }) = piece.filter(|_| at >= start) {
                let before = &text[start..at];
                runs.push((before.strip_suffix(MACRO_PREFIX).unwrap_or(before), Some(*hole)));
                start = end;
            }
        }
        runs.push((&text[start..], None));
        runs
    }

    /// The text with numbers that a browser can draw with.
    pub fn with_digits(&self, text: &str) -> String {
        self.digits.iter().fold(text.to_owned(), |text, (placeholder, value)| text.replace(placeholder, value))
    }

    /// The text with each placeholder shown as `${…}`.
    pub fn show(&self, host: &str, text: &str) -> String {
        let show = |(text, hole): (&str, Option<&Hole>)| match hole {
            Some(hole) => format!("{text}${{{}}}", &host[hole.expression.clone()]),
            None => text.to_owned(),
        };
        self.split_at_holes(text).into_iter().map(show).collect()
    }

    /// The pieces that overlap or touch a range of the text.
    pub fn pieces_at(&self, range: &Range<usize>) -> &[Piece<'f>] {
        let first = self.pieces.partition_point(|piece| piece.range.end < range.start);
        let end = self.pieces.partition_point(|piece| piece.range.start <= range.end);
        &self.pieces[first..end.max(first)]
    }

    /// The host's bytes behind a range of the text.
    pub fn in_host(&self, range: &Range<usize>) -> Option<Range<usize>> {
        let pieces = self.pieces_at(range);
        let inside = || pieces.iter().filter(|piece| piece.range.end > range.start);
        let first = inside().chain(pieces).find_map(|piece| piece.in_host(range))?;
        let last = inside().rev().filter(|piece| piece.range.start < range.end).find_map(|piece| piece.in_host(range));
        Some(first.start..last.unwrap_or(first.clone()).end.max(first.start))
    }
}

impl Piece<'_> {
    /// The host's bytes behind the part of `range` that is in this piece.
    pub fn in_host(&self, range: &Range<usize>) -> Option<Range<usize>> {
        let local = |offset: usize| offset.clamp(self.range.start, self.range.end) - self.range.start;
        match &self.origin {
            Origin::Literal(_, reading) => {
                let end = reading.end_in_host(local(range.end));
                Some(reading.start_in_host(local(range.start)).min(end)..end)
            }
            Origin::Separator => None,
            Origin::Placeholder(hole) | Origin::Spliced(hole) => Some(hole.range.clone()),
        }
    }
}
