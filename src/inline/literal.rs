//! Reads and writes the inside of a JS string or an HTML script element.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quoting {
    /// A script element or a `String.raw` template: there are no escapes.
    Raw,
    Template,
    /// A string between two of this quote.
    Quote(char),
}

pub struct Literal {
    /// The host's bytes between the delimiters.
    pub range: Range<usize>,
    pub quoting: Quoting,
    /// What to write in the host for a new line. In an array of lines it starts a new element.
    pub line_break: String,
}

/// A literal's value, and the way back to its spelling.
pub struct Reading {
    pub text: String,
    /// Offsets in `text` and in the host: at the start, and after each escape.
    marks: Vec<(usize, usize)>,
}

impl Literal {
    pub fn read(&self, host: &str) -> Reading {
        let mut reading = Reading { text: String::new(), marks: vec![(0, self.range.start)] };
        let mut rest = &host[self.range.clone()];
        while let Some(at) = rest.bytes().position(|it| it == b'\r' || (it == b'\\' && self.quoting != Quoting::Raw)) {
            reading.text.push_str(&rest[..at]);
            let (value, after) = match rest[at..].strip_prefix('\r') {
                // JS and HTML both read CR and CRLF as LF.
                Some(after) => (Some('\n'), after.strip_prefix('\n').unwrap_or(after)),
                None => unescape(&rest[at + 1..]),
            };
            reading.text.extend(value);
            rest = after;
            reading.marks.push((reading.text.len(), self.range.end - rest.len()));
        }
        reading.text.push_str(rest);
        reading
    }

    /// Spells `text` so that it reads back the same inside this literal.
    pub fn spell(&self, text: &str) -> String {
        let mut spelt = String::with_capacity(text.len());
        for c in text.chars() {
            let needs_backslash = match self.quoting {
                Quoting::Raw => false,
                // `</script` would end a script element, even in a string, and `<!--` may keep it open.
                _ if c == '\\' || (matches!(c, '/' | '!') && spelt.ends_with('<')) => true,
                Quoting::Template => c == '`' || c == '$',
                Quoting::Quote(quote) => c == quote,
            };
            // With no escapes, what would end the element or the template is broken up. GLSL has it only in comments.
            let would_end_raw = match c {
                '/' | '!' => spelt.ends_with('<'),
                '{' => spelt.ends_with('$'),
                _ => false,
            };
            match c {
                '`' if self.quoting == Quoting::Raw => spelt.push('\''),
                _ if self.quoting == Quoting::Raw && would_end_raw => spelt.extend([' ', c]),
                '\n' => spelt.push_str(&self.line_break),
                '\r' if self.quoting != Quoting::Raw => spelt.push_str("\\r"),
                _ if needs_backslash => spelt.extend(['\\', c]),
                _ => spelt.push(c),
            }
        }
        spelt
    }

    /// Spells a JS expression whose value joins this literal's text.
    pub fn spell_hole(&self, expression: &str) -> String {
        match self.quoting {
            Quoting::Quote(quote) => format!("{quote} + ({expression}) + {quote}"),
            Quoting::Raw | Quoting::Template => format!("${{{expression}}}"),
        }
    }
}

impl Reading {
    /// Where in the host the character at `offset` starts.
    pub fn start_in_host(&self, offset: usize) -> usize {
        let (text, host) = self.marks[self.marks.partition_point(|mark| mark.0 <= offset) - 1];
        host + (offset - text)
    }

    /// Where in the host the character before `offset` ends. A line continuation may lie between the two.
    pub fn end_in_host(&self, offset: usize) -> usize {
        match self.marks.get(self.marks.partition_point(|mark| mark.0 < offset)) {
            Some(&(text, host)) if text == offset => host,
            _ => self.start_in_host(offset),
        }
    }
}

/// The value of the escape whose backslash came just before `text`, and what follows it.
fn unescape(text: &str) -> (Option<char>, &str) {
    let Some(first) = text.chars().next() else { return (None, text) };
    let rest = &text[first.len_utf8()..];
    let value = match first {
        '\r' => return (None, rest.strip_prefix('\n').unwrap_or(rest)),
        '\n' | '\u{2028}' | '\u{2029}' => return (None, rest),
        '0'..='7' => return code_point(text, 8, if first < '4' { 3 } else { 2 }),
        'x' => return code_point(rest, 16, 2),
        'u' => {
            let Some(braced) = rest.strip_prefix('{') else { return code_point(rest, 16, 4) };
            let (value, after) = code_point(braced, 16, usize::MAX);
            return (value, after.strip_prefix('}').unwrap_or(after));
        }
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'b' => '\u{8}',
        'v' => '\u{b}',
        'f' => '\u{c}',
        other => other,
    };
    (Some(value), rest)
}

fn code_point(text: &str, radix: u32, most_digits: usize) -> (Option<char>, &str) {
    let (digits, rest) = text.split_at(text.chars().take(most_digits).take_while(|c| c.is_digit(radix)).count());
    // Half a surrogate pair has no `char`. GLSL allows it only in a comment, where any will do.
    let value = u32::from_str_radix(digits, radix).ok().and_then(char::from_u32);
    (Some(value.unwrap_or(char::REPLACEMENT_CHARACTER)), rest)
}
