//! Collects edits at tokens, and puts them in order.

use std::collections::BTreeMap;

use super::cannot_convert;
use crate::syntax::{Bytes, Directive, File, FileId, Span, Stream, TokenId, TokenKind, Unit};
use crate::{Diagnostic, Edit};

pub struct Edits<'u> {
    unit: &'u Unit,
    /// By file, start and end. Insertions at one offset keep the order that they were made in.
    by_range: BTreeMap<(FileId, usize, usize), Change>,
    conflict: Option<Bytes>,
}

enum Change {
    Insertions(Vec<String>),
    /// A word's new spelling, which a later rewrite may build on and replace.
    Word(String),
    Replacement(String),
}

impl<'u> Edits<'u> {
    pub fn new(unit: &'u Unit) -> Self {
        let mut edits = Self { unit, by_range: BTreeMap::new(), conflict: None };
        for (id, file) in unit.files.iter().enumerate() {
            for range in &file.trivia.odd_spaces {
                edits.replace(Bytes { file: id as FileId, range: range.clone() }, " ");
            }
        }
        edits
    }

    pub fn respell(&mut self, id: TokenId, text: impl Into<String>) {
        let Bytes { file, range } = self.unit.bytes(id);
        let key = (file, range.start, range.end);
        if !matches!(self.by_range.get(&key), Some(Change::Replacement(_))) {
            self.by_range.insert(key, Change::Word(text.into()));
        }
    }

    /// Edits inside `bytes` are dropped. Every reading that holds the place may ask for the same edit.
    pub fn replace(&mut self, bytes: Bytes, text: impl Into<String>) {
        let (key, text) = ((bytes.file, bytes.range.start, bytes.range.end), text.into());
        if matches!(self.by_range.get(&key), Some(Change::Replacement(earlier)) if *earlier != text) {
            self.conflict.get_or_insert(bytes);
        }
        self.by_range.insert(key, Change::Replacement(text));
    }

    pub fn replace_token(&mut self, id: TokenId, text: impl Into<String>) {
        self.replace(self.unit.bytes(id), text);
    }

    fn insertions(&mut self, file: FileId, at: usize) -> &mut Vec<String> {
        match self.by_range.entry((file, at, at)).or_insert(Change::Insertions(Vec::new())) {
            Change::Insertions(texts) => texts,
            Change::Word(_) | Change::Replacement(_) => unreachable!("no token but a file's last is empty"),
        }
    }

    pub fn insert(&mut self, file: FileId, at: usize, text: String) {
        let texts = self.insertions(file, at);
        if !texts.contains(&text) {
            texts.push(text);
        }
    }

    /// Ahead of whatever else is inserted there.
    pub fn insert_first(&mut self, file: FileId, at: usize, text: String) {
        self.insertions(file, at).insert(0, text);
    }

    pub fn insert_before(&mut self, id: TokenId, text: impl Into<String>) {
        let bytes = self.unit.bytes(id);
        self.insert(bytes.file, bytes.range.start, text.into());
    }

    pub fn insert_after(&mut self, id: TokenId, text: impl Into<String>) {
        let bytes = self.unit.bytes(id);
        self.insert(bytes.file, bytes.range.end, text.into());
    }

    pub fn line_end(&self, id: TokenId) -> &'static str {
        self.unit.file(self.unit.token(id).file).line_end
    }

    /// The space that starts the token's line.
    fn indent(&self, id: TokenId) -> &'u str {
        let bytes = self.unit.bytes(id);
        let line = &self.unit.file(bytes.file).source.text[self.unit.line_start(bytes.file, bytes.range.start)..];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }

    /// Adds whole lines after a token: below its line if it is the last there, else breaking the line.
    pub fn lines_after(&mut self, id: TokenId, lines: &[String]) {
        let (line_end, indent) = (self.line_end(id), self.indent(id));
        let text: String = lines.iter().map(|line| format!("{line_end}{indent}{line}")).collect();
        if self.unit.kind(id + 1) == TokenKind::Newline {
            self.insert_before(id + 1, text);
        } else {
            self.insert_after(id, text + line_end);
        }
    }

    /// Adds whole lines to the end of the shader, after an empty one.
    pub fn lines_at_end(&mut self, lines: &[String]) {
        if lines.is_empty() {
            return;
        }
        let File { source, line_end, .. } = self.unit.file(Unit::ROOT);
        let opening = if source.text.ends_with(['\n', '\r']) { "" } else { line_end };
        self.insert(Unit::ROOT, source.text.len(), format!("{opening}{line_end}{}{line_end}", lines.join(line_end)));
    }

    /// Adds a whole line before a token, breaking the token's line if need be.
    pub fn line_before(&mut self, id: TokenId, line: &str) {
        let (line_end, indent) = (self.line_end(id), self.indent(id));
        let opening = if self.unit.starts_line(id) { "" } else { line_end };
        self.insert_before(id, format!("{opening}{line}{line_end}{indent}"));
    }

    /// Takes tokens out with the spaces after them, or their line if they are all that is on it.
    /// Comments and line ends among them stay.
    pub fn remove(&mut self, first: TokenId, last: TokenId) {
        let Bytes { file, mut range } = self.unit.bytes_between(first, last);
        let text = &self.unit.file(file).source.text;
        if first != last && ["/*", "//", "\n", "\r"].iter().any(|trivia| text[range.clone()].contains(trivia)) {
            for id in (first..=last).filter(|&id| self.unit.kind(id) != TokenKind::Newline) {
                self.replace_token(id, "");
            }
            return;
        }
        let line_start = self.unit.line_start(file, range.start);
        let follows_space = range.start == line_start || text[..range.start].ends_with([' ', '\t', '(', '[']);
        let spaces_end = text.len() - text[range.end..].trim_start_matches([' ', '\t']).len();
        let newline = self.unit.bytes(last + 1).range;
        let is_whole_line = self.unit.starts_line(first)
            && self.indent(first).len() == range.start - line_start
            && self.unit.kind(last + 1) == TokenKind::Newline
            && spaces_end == newline.start;
        // A line that something was added to keeps its end.
        if is_whole_line && !self.by_range.contains_key(&(file, newline.start, newline.start)) {
            range = line_start..newline.end;
        } else if follows_space {
            range.end = spaces_end;
        }
        self.replace(Bytes { file, range }, "");
    }

    pub fn remove_directive(&mut self, directive: &Directive) {
        self.remove(directive.hash, directive.newline - 1);
    }

    /// The edits that lie within `bytes` and within no other edit, and any that straddles another.
    fn outermost(&self, bytes: &Bytes) -> (Vec<Edit>, Option<Bytes>) {
        let Bytes { file, ref range } = *bytes;
        let (mut edits, mut straddling) = (Vec::<Edit>::new(), None);
        for (&(_, start, end), change) in self.by_range.range((file, range.start, 0)..=(file, range.end, range.end)) {
            if end > range.end {
                continue;
            }
            let text = match change {
                Change::Insertions(texts) => texts.concat(),
                Change::Word(text) | Change::Replacement(text) => text.clone(),
            };
            // Of two replacements that start together, the longer comes second.
            edits.pop_if(|shorter| shorter.range.start == start && !shorter.range.is_empty());
            match edits.last() {
                Some(outer) if start < outer.range.end && end <= outer.range.end => {}
                Some(outer) if start < outer.range.end => straddling = Some(Bytes { file, range: start..end }),
                _ => edits.push(Edit::replace(start..end, text)),
            }
        }
        (edits, straddling)
    }

    /// A piece of the author's text with the edits so far, to be written somewhere else.
    pub fn edited(&self, bytes: &Bytes) -> String {
        let (mut edits, _) = self.outermost(bytes);
        let start = bytes.range.start;
        edits.retain(|edit| !edit.range.is_empty() || edit.range.start != start && edit.range.end != bytes.range.end);
        edits.iter_mut().for_each(|edit| edit.range = edit.range.start - start..edit.range.end - start);
        Edit::apply(self.unit.source_text(bytes), &edits)
    }

    /// As [`Self::edited`], on one line. Macros stay macros wherever they hold no more than the span.
    pub fn copy(&self, stream: &Stream, span: Span) -> String {
        if span.start == span.end {
            return String::new();
        }
        let in_code = stream
            .written(span)
            .filter(|&(first, last)| (first..=last).all(|id| self.unit.token(id).directive.is_none()));
        let tokens: Vec<TokenId> = match in_code {
            Some((first, last)) => (first..=last).filter(|&id| self.unit.kind(id) != TokenKind::Newline).collect(),
            None => (span.start..span.end).map(|pos| stream.origin(pos)).collect(),
        };
        let spaced = |(at, &id): (usize, &TokenId)| {
            let is_joined = tokens.get(at + 1).is_none_or(|&next| next == id + 1 && self.unit.touches_next(id));
            self.edited(&self.unit.bytes(id)) + if is_joined { "" } else { " " }
        };
        tokens.iter().enumerate().map(spaced).collect()
    }

    /// Each file's edits, in order.
    pub fn finish(self) -> Result<Vec<Vec<Edit>>, Diagnostic> {
        let of_file = |(id, file): (usize, &File)| {
            let (mut edits, straddling) =
                self.outermost(&Bytes { file: id as FileId, range: 0..file.source.text.len() });
            if let Some(bytes) = self.conflict.clone().or(straddling) {
                let message = "this text needs one rewrite in one place where it is used and another in another";
                return Err(cannot_convert(
                    message,
                    self.unit.place_of(bytes),
                    "write it out once for each use, outside any macro or #if",
                ));
            }
            edits.retain(|edit| file.source.text[edit.range.clone()] != edit.text);
            Ok(edits)
        };
        self.unit.files.iter().enumerate().map(of_file).collect()
    }
}
