use std::ops::Range;

/// Replaces a range of the author's bytes. Offsets always refer to the original text.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Edit {
    /// The bytes to take out; empty for an insertion.
    pub range: Range<usize>,
    /// What goes in their place.
    pub text: String,
}

impl Edit {
    /// Puts `text` at offset `at`.
    pub fn insert(at: usize, text: impl Into<String>) -> Self {
        Self::replace(at..at, text)
    }

    /// Takes `range` out.
    pub fn delete(range: Range<usize>) -> Self {
        Self::replace(range, "")
    }

    /// Puts `text` in place of `range`.
    pub fn replace(range: Range<usize>, text: impl Into<String>) -> Self {
        Self { range, text: text.into() }
    }

    /// Applies edits that are in order and do not overlap.
    ///
    /// # Panics
    /// If they are not, or if one lies outside `original`.
    pub fn apply(original: &str, edits: &[Self]) -> String {
        let added: usize = edits.iter().map(|edit| edit.text.len()).sum();
        let mut result = String::with_capacity(original.len() + added);
        let mut copied = 0;
        for edit in edits {
            result.push_str(&original[copied..edit.range.start]);
            result.push_str(&edit.text);
            copied = edit.range.end;
        }
        result.push_str(&original[copied..]);
        result
    }

    /// The original bytes behind a range of the edited text. Text that an edit wrote maps to all
    /// that the edit replaced.
    pub fn trace_back(edits: &[Self], range: Range<usize>) -> Range<usize> {
        let origin_of_byte = |offset: usize| {
            let (mut original, mut edited) = (0, 0);
            for edit in edits {
                let start = edited + (edit.range.start - original);
                if offset < start {
                    break;
                }
                (original, edited) = (edit.range.end, start + edit.text.len());
                if offset < edited {
                    return edit.range.clone();
                }
            }
            let at = original + (offset - edited);
            at..at + 1
        };
        let start = origin_of_byte(range.start).start;
        if range.is_empty() { start..start } else { start..origin_of_byte(range.end - 1).end }
    }
}

#[cfg(test)]
mod tests {
    use super::Edit;

    #[test]
    fn ranges_of_the_result_trace_back_to_the_original() {
        let edits = [Edit::insert(0, "#\n"), Edit::replace(0..7, "out"), Edit::delete(12..13)];
        assert_eq!(Edit::apply("varying vec2  uv;", &edits), "#\nout vec2 uv;");
        assert_eq!(Edit::trace_back(&edits, 2..5), 0..7);
        assert_eq!(Edit::trace_back(&edits, 6..10), 8..12);
        assert_eq!(Edit::trace_back(&edits, 11..13), 14..16);
    }
}
