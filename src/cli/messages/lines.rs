//! Lines and columns for many places in one text, without counting from its start each time.

use std::cell::RefCell;
use std::sync::Arc;

use glsl_multiview::Source;
use glsl_multiview::source::Place;

/// Bytes between two marks.
const STRIDE: usize = 4096;

#[derive(Clone, Copy)]
struct Mark {
    offset: usize,
    line: usize,
    column: usize,
}

impl Mark {
    const START: Self = Self { offset: 0, line: 1, column: 1 };

    fn advanced_to(mut self, text: &str, offset: usize) -> Self {
        for (at, c) in text[self.offset..offset].char_indices() {
            match c {
                '\n' if text[..self.offset + at].ends_with('\r') => {}
                '\n' | '\r' => (self.line, self.column) = (self.line + 1, 1),
                _ => self.column += 1,
            }
        }
        Self { offset, ..self }
    }
}

/// As `Place::line_and_column`, but quick for the source that this thread last asked about.
pub fn line_and_column(place: &Place) -> (usize, usize) {
    thread_local!(static LAST: RefCell<Option<(Arc<Source>, Vec<Mark>)>> = const { RefCell::new(None) });
    let text = &place.source.text;
    let offset = text.floor_char_boundary(place.range.start);
    LAST.with_borrow_mut(|last| {
        last.take_if(|(source, _)| !Arc::ptr_eq(source, &place.source));
        let (_, marks) = last.get_or_insert_with(|| (Arc::clone(&place.source), vec![Mark::START]));
        while marks.len() <= offset / STRIDE {
            marks.push(marks[marks.len() - 1].advanced_to(text, text.floor_char_boundary(marks.len() * STRIDE)));
        }
        let Mark { line, column, .. } = marks[offset / STRIDE].advanced_to(text, offset);
        (line, column)
    })
}

#[cfg(test)]
mod tests {
    use super::{Place, Source, line_and_column};

    #[test]
    fn agrees_with_counting_from_the_start() {
        let source = Source::new("a", "é\r\nab\r頂\n".repeat(1500));
        for offset in (0..=source.text.len()).rev().step_by(7) {
            let place = Place::new(&source, offset..offset);
            assert_eq!(line_and_column(&place), place.line_and_column(), "at {offset}");
        }
    }
}
