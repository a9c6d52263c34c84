//! Lines and columns for many places in one text, without counting from its start each time.

use super::Place;

/// The bytes between two marks. A place is counted from the mark before it.
const STRIDE: usize = 128;

/// An index of a text's lines, which end with LF, CR or CRLF. Each function takes the text that was indexed.
#[derive(Debug)]
pub(crate) struct Lines {
    marks: Vec<Position>,
}

/// Lines and columns count from 1, and columns count characters.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Position {
    pub line: usize,
    pub line_start: usize,
    pub column: usize,
}

impl Position {
    /// That of `to`, where this one is that of `from`, at most a stride before.
    fn advanced(self, bytes: &[u8], from: usize, to: usize) -> Self {
        let is_end = |&at: &usize| bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n');
        // Sums of bytes, which the compiler does many at a time.
        let count = |from: usize, is: fn(u8) -> bool| {
            usize::from(bytes[from..to].iter().fold(0, |sum, &it| sum + u8::from(is(it))))
        };
        let has_cr = count(from, |byte| byte == b'\r') > 0;
        let ends = if has_cr { (from..to).filter(is_end).count() } else { count(from, |byte| byte == b'\n') };
        let line_start = (from..to).rev().take_while(|_| ends > 0).find(is_end).map(|end| end + 1);
        let characters = count(line_start.unwrap_or(from), |byte| byte & 0xc0 != 0x80);
        let column = line_start.map_or(self.column, |_| 1) + characters;
        Self { line: self.line + ends, line_start: line_start.unwrap_or(self.line_start), column }
    }
}

impl Lines {
    pub fn new(text: &str) -> Self {
        let mut marks = vec![Position { line: 1, line_start: 0, column: 1 }; text.len() / STRIDE + 1];
        for index in 1..marks.len() {
            marks[index] = marks[index - 1].advanced(text.as_bytes(), (index - 1) * STRIDE, index * STRIDE);
        }
        Self { marks }
    }

    pub fn position(&self, text: &str, offset: usize) -> Position {
        let offset = text.floor_char_boundary(offset);
        self.marks[offset / STRIDE].advanced(text.as_bytes(), offset / STRIDE * STRIDE, offset)
    }

    pub fn line_and_column(&self, text: &str, offset: usize) -> (usize, usize) {
        let Position { line, column, .. } = self.position(text, offset);
        (line, column)
    }

    /// Where a line starts, if the text has that many.
    fn start_of(&self, text: &str, line: usize) -> Option<usize> {
        let from = self.marks.partition_point(|mark| mark.line < line).saturating_sub(1) * STRIDE;
        (from..=text.len().min(from + STRIDE)).find(|&offset| self.position(text, offset).line == line)
    }
}

/// For a message that ends with a second place in `text`, as in "… on line 7": the same with the line
/// that `origin` gives for that line's start.
pub(crate) fn with_line_moved(message: &str, text: &str, origin: impl Fn(usize) -> Option<Place>) -> Option<String> {
    let (start, line) = message.rsplit_once(" on line ")?;
    let place = origin(Lines::new(text).start_of(text, line.parse().ok()?)?)?;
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
        assert_eq!(lines.position(&text, text.len()).line_start, 11);
        assert_eq!([1, 4, 5].map(|line| lines.start_of(&text, line)), [Some(0), Some(11), None]);
        let crlf = "x\r\n".repeat(200);
        assert!((0..200).all(|line| Lines::new(&crlf).line_and_column(&crlf, line * 3) == (line + 1, 1)));
    }
}
