//! Lines and columns for many places in one text, without counting from its start each time.

use super::Place;

/// The most bytes between two marks, so that a column in a minified file is quick to find too.
const STRIDE: usize = 4096;

/// An index of a text's lines, which end with LF, CR or CRLF. Lines and columns count from 1.
#[derive(Debug)]
pub(crate) struct Lines {
    /// One at the start of each line, and more within a long one.
    marks: Vec<Mark>,
}

#[derive(Debug, Clone, Copy)]
struct Mark {
    offset: usize,
    line: usize,
    line_start: usize,
    column: usize,
}

impl Lines {
    pub fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let mut last = Mark { offset: 0, line: 1, line_start: 0, column: 1 };
        let mut marks = vec![last];
        for (at, &byte) in bytes.iter().enumerate() {
            let offset = at + 1;
            if byte == b'\n' || byte == b'\r' && bytes.get(offset) != Some(&b'\n') {
                last = Mark { offset, line: last.line + 1, line_start: offset, column: 1 };
                marks.push(last);
            } else if offset - last.offset >= STRIDE && text.is_char_boundary(offset) {
                last = Mark { offset, column: last.column + text[last.offset..offset].chars().count(), ..last };
                marks.push(last);
            }
        }
        Self { marks }
    }

    pub fn line_at(&self, offset: usize) -> usize {
        self.mark_before(offset).line
    }

    /// Where the line that holds `offset` starts.
    pub fn line_start(&self, offset: usize) -> usize {
        self.mark_before(offset).line_start
    }

    /// Where a line starts, if the text has that many.
    fn start_of(&self, line: usize) -> Option<usize> {
        self.marks.get(self.marks.partition_point(|mark| mark.line < line)).map(|mark| mark.offset)
    }

    /// `text` is the one that was indexed. Columns count characters.
    pub fn line_and_column(&self, text: &str, offset: usize) -> (usize, usize) {
        let offset = text.floor_char_boundary(offset);
        let mark = self.mark_before(offset);
        (mark.line, mark.column + text[mark.offset..offset].chars().count())
    }

    fn mark_before(&self, offset: usize) -> Mark {
        self.marks[self.marks.partition_point(|mark| mark.offset <= offset) - 1]
    }
}

/// For a message that ends with a second place in `text`, as in "… on line 7": the same with the line
/// that `origin` gives for that line's start.
pub(crate) fn with_line_moved(message: &str, text: &str, origin: impl Fn(usize) -> Option<Place>) -> Option<String> {
    let (start, line) = message.rsplit_once(" on line ")?;
    let place = origin(Lines::new(text).start_of(line.parse().ok()?)?)?;
    Some(format!("{start} on line {}", place.line_and_column().0))
}

#[cfg(test)]
mod tests {
    use super::Lines;

    #[test]
    fn every_line_end_counts_once_and_columns_count_characters() {
        let text = format!("é\r\nab\r頂\n{}x", "é".repeat(9000));
        let lines = Lines::new(&text);
        let at = |word: &str| lines.line_and_column(&text, text.find(word).unwrap());
        assert_eq!([at("é"), at("b"), at("頂"), at("x")], [(1, 1), (2, 2), (3, 1), (4, 9001)]);
        assert_eq!((lines.line_start(text.len()), lines.start_of(4), lines.start_of(5)), (11, Some(11), None));
    }
}
