//! Splits text into preprocessing tokens. Any text will do: only the parser refuses a token.

use std::ops::Range;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    Number,
    /// An operator, a bracket, or a character that GLSL does not have.
    Symbol,
    /// Ends a line. A line end inside a block comment is none.
    Newline,
}

/// What lies between the tokens, spaces apart.
#[derive(Debug, Default)]
pub struct Trivia {
    pub comments: Vec<Range<usize>>,
    /// Characters that look like a space or like nothing, as pasted from a web page.
    pub odd_spaces: Vec<Range<usize>>,
    /// The last comment has no `*/`.
    pub ends_in_open_comment: bool,
}

/// Hands each token to `emit`. The last is always a `Newline`, empty if the text has no final one.
pub fn lex(text: &str, mut emit: impl FnMut(TokenKind, Range<usize>)) -> Trivia {
    let bytes = text.as_bytes();
    let mut trivia = Trivia::default();
    let mut at = 0;
    while at < bytes.len() {
        if matches!(bytes[at], b' ' | b'\t' | 0x0b | 0x0c) {
            at += 1;
            continue;
        }
        let start = at;
        let (kind, length) = match &bytes[at..] {
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', rest @ ..] => (Some(TokenKind::Word), 1 + run(rest, is_word_byte)),
            [b'\r', b'\n', ..] => (Some(TokenKind::Newline), 2),
            [b'\n' | b'\r', ..] => (Some(TokenKind::Newline), 1),
            rest @ ([b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..]) => (Some(TokenKind::Number), number_length(rest)),
            rest @ [b'/', b'/', ..] => {
                let length = run(rest, |byte| byte != b'\n' && byte != b'\r');
                trivia.comments.push(start..start + length);
                (None, length)
            }
            rest @ [b'/', b'*', ..] => {
                let length = comment_length(&text[start..]).unwrap_or_else(|| {
                    trivia.ends_in_open_comment = true;
                    rest.len()
                });
                trivia.comments.push(start..start + length);
                (None, length)
            }
            [0x80..=0xff, ..] => {
                let character = text[at..].chars().next().unwrap_or_default();
                let is_space = character.is_whitespace() || matches!(character, '\u{200b}' | '\u{2060}' | '\u{feff}');
                if is_space {
                    trivia.odd_spaces.push(start..start + character.len_utf8());
                }
                ((!is_space).then_some(TokenKind::Symbol), character.len_utf8())
            }
            rest => (Some(TokenKind::Symbol), operator_length(rest)),
        };
        at += length;
        if let Some(kind) = kind {
            emit(kind, start..at);
        }
    }
    emit(TokenKind::Newline, at..at);
    trivia
}

fn comment_length(comment: &str) -> Option<usize> {
    let mut slashes = comment.match_indices('/').map(|(at, _)| at);
    slashes.find(|&at| at >= 3 && comment.as_bytes()[at - 1] == b'*').map(|at| at + 1)
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

fn run(bytes: &[u8], accept: impl Fn(u8) -> bool) -> usize {
    bytes.iter().position(|&byte| !accept(byte)).unwrap_or(bytes.len())
}

/// Takes trailing letters too, so that `1.0f` and `12ab` are one token to complain about.
fn number_length(bytes: &[u8]) -> usize {
    let is_hex = matches!(bytes, [b'0', b'x' | b'X', ..]);
    let length = run(bytes, |byte| is_word_byte(byte) || byte == b'.');
    match &bytes[length - 1..] {
        [b'e' | b'E', b'+' | b'-', rest @ ..] if !is_hex && rest.first().is_some_and(u8::is_ascii_digit) => {
            length + 1 + run(rest, is_word_byte)
        }
        _ => length,
    }
}

fn operator_length(bytes: &[u8]) -> usize {
    match bytes {
        [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => 3,
        [b'<' | b'>' | b'=' | b'!' | b'+' | b'-' | b'*' | b'/' | b'%' | b'&' | b'|' | b'^', b'=', ..] => 2,
        [first @ (b'<' | b'>' | b'+' | b'-' | b'&' | b'|' | b'^'), second, ..] if first == second => 2,
        _ => 1,
    }
}

/// The value of a decimal, octal or hexadecimal literal with no suffix. It saturates.
pub fn integer_value(literal: &str) -> Option<u64> {
    let (digits, radix) = match literal.as_bytes() {
        [b'0', b'x' | b'X', _, ..] => (&literal[2..], 16),
        [b'0', ..] => (literal, 8),
        _ => (literal, 10),
    };
    digits.chars().try_fold(0_u64, |value, digit| {
        Some(value.saturating_mul(radix.into()).saturating_add(digit.to_digit(radix)?.into()))
    })
}

/// A text with each backslash and the line end after it taken out, as browsers do before lexing.
#[derive(Debug)]
pub struct Spliced {
    pub text: String,
    /// Each cut's offset in `text`, and the bytes removed up to and with it.
    cuts: Vec<(usize, usize)>,
}

impl Spliced {
    /// `None` when there is nothing to take out.
    pub fn new(original: &str) -> Option<Self> {
        let mut spliced = Self { text: String::new(), cuts: Vec::new() };
        let mut copied = 0;
        for (at, _) in original.match_indices('\\') {
            let length = match &original.as_bytes()[at + 1..] {
                [b'\r', b'\n', ..] => 3,
                [b'\r' | b'\n', ..] => 2,
                _ => continue,
            };
            spliced.text.push_str(&original[copied..at]);
            copied = at + length;
            spliced.cuts.push((spliced.text.len(), copied - spliced.text.len()));
        }
        (copied > 0).then(|| {
            spliced.text.push_str(&original[copied..]);
            spliced
        })
    }

    /// The original bytes of a range of `text`, without the cuts at its two ends.
    pub fn original_range(&self, range: Range<usize>) -> Range<usize> {
        let removed = |cuts: usize| cuts.checked_sub(1).map_or(0, |last| self.cuts[last].1);
        let start = range.start + removed(self.cuts.partition_point(|cut| cut.0 <= range.start));
        let end = range.end + removed(self.cuts.partition_point(|cut| cut.0 < range.end));
        start..end.max(start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tokens(text: &str) -> Vec<&str> {
        let mut tokens = Vec::new();
        lex(text, |_, range| tokens.push(&text[range]));
        tokens
    }

    #[test]
    fn numbers_and_operators_take_the_longest_match() {
        assert_eq!(tokens("1e-3-0xE+.5<<=a/*\n*/b//c"), ["1e-3", "-", "0xE", "+", ".5", "<<=", "a", "b", ""]);
    }

    #[test]
    fn a_spliced_word_maps_to_both_lines() {
        let spliced = Spliced::new("a \\\nma\\\r\nin b").unwrap();
        assert_eq!(spliced.text, "a main b");
        assert_eq!(spliced.original_range(2..6), 4..11);
    }
}
