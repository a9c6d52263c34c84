//! A text that is put together from several sources, and the way back to them.

use std::ops::Range;
use std::sync::Arc;

use super::{Place, Source};

#[derive(Debug, Default)]
pub(crate) struct Stitched {
    pub text: String,
    /// Where in `text` each piece of a source starts, in order.
    seams: Vec<(usize, Place)>,
}

impl Stitched {
    pub fn push(&mut self, source: &Arc<Source>, range: Range<usize>) {
        self.seams.push((self.text.len(), Place::new(source, range.clone())));
        self.text.push_str(&source.text[range]);
    }

    /// Text of our own. A place in it counts as the end of the piece before.
    pub fn push_str(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub fn append(&mut self, other: Self) {
        self.seams.extend(other.seams.into_iter().map(|(start, place)| (self.text.len() + start, place)));
        self.text.push_str(&other.text);
    }

    /// The author's bytes behind a range of the text, as far as they are in the piece where it starts.
    pub fn origin(&self, range: &Range<usize>) -> Option<Place> {
        let (start, piece) = self.seams[..self.seams.partition_point(|(start, _)| *start <= range.start)].last()?;
        let in_source = |offset: usize| (piece.range.start + (offset - start)).min(piece.range.end);
        Some(Place::new(&piece.source, in_source(range.start)..in_source(range.end)))
    }
}
