//! Messages name the command line's flags. This gives each in the terms of the other entry points.

use crate::source::{FIND_THE_INCLUDE, NAME_A_PRELUDE, TAKE_THE_FINISHED_TEXT};

/// Who reads a message, other than a user of the command line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reader {
    /// A user of a bundler plugin or of the Node API.
    Node,
    /// A user of the converter in a page, which has no files.
    Page,
}

/// Advice that only the command line can follow, and what takes its place for one reader or both.
const PHRASES: &[(&str, Option<Reader>, &str)] = &[
    (" and pass --expand-includes", None, ""),
    (FIND_THE_INCLUDE, Some(Reader::Page), "replace the line with that file's text"),
    (TAKE_THE_FINISHED_TEXT, Some(Reader::Page), "convert the finished text, which the host gives to shaderSource"),
    (NAME_A_PRELUDE, Some(Reader::Page), "pass that text as `prelude`, `vertexPrelude` or `fragmentPrelude`"),
    (", or leave it out with --exclude", Some(Reader::Page), ""),
];

/// How an option's value is written.
#[derive(Clone, Copy)]
enum Value {
    List,
    Text,
    Number,
}

const OPTIONS: &[(&str, &str, Value)] = &[
    ("--per-view", "perView", Value::List),
    ("--shared", "shared", Value::List),
    ("--layered", "layered", Value::List),
    ("--single-view", "singleView", Value::List),
    ("--exclude", "exclude", Value::List),
    ("--prelude", "prelude", Value::Text),
    ("--vertex-prelude", "vertexPrelude", Value::Text),
    ("--fragment-prelude", "fragmentPrelude", Value::Text),
    ("--uniform-style", "uniformStyle", Value::Text),
    ("--extension", "extension", Value::Text),
    ("--stage", "stage", Value::Text),
    ("--views", "views", Value::Number),
    ("-D", "defines", Value::List),
    ("-I", "includeDirs", Value::List),
];

/// After a flag, these go on with the sentence, where any other word is the flag's value.
const NO_VALUES: &[&str] = &["and", "or", "for", "that", "names"];

impl Reader {
    /// `pass --per-view eye` becomes ``pass `perView: ["eye"]` ``. What is in backticks stays.
    pub fn reword(self, text: &str) -> String {
        let phrases = PHRASES.iter().filter(|(_, reader, _)| reader.is_none_or(|reader| reader == self));
        let text = phrases.fold(text.to_owned(), |text, (phrase, _, other)| text.replace(phrase, other));
        let (mut reworded, mut rest, mut is_quoted) = (String::new(), &*text, false);
        while let Some(first) = rest.chars().next() {
            let starts_word = first == '-' && !is_quoted && (reworded.is_empty() || reworded.ends_with(' '));
            let (written, after) = match starts_word.then(|| self.option(rest)).flatten() {
                Some(option) => option,
                None => (first.to_string(), &rest[first.len_utf8()..]),
            };
            is_quoted ^= first == '`';
            reworded.push_str(&written);
            rest = after;
        }
        reworded
    }

    /// The option for the flag that starts `text`, and the text after the flag and its value.
    fn option(self, text: &str) -> Option<(String, &str)> {
        fn word(text: &str) -> (&str, &str) {
            text.split_at(text.find(|c: char| !c.is_ascii_alphanumeric() && !"-_=".contains(c)).unwrap_or(text.len()))
        }
        let (flag, rest) = word(text);
        let &(_, name, form) = OPTIONS.iter().find(|(known, ..)| *known == flag)?;
        let value = rest.strip_prefix(" '").and_then(|quoted| quoted.split_once('\''));
        let value = value.or(rest.strip_prefix(' ').map(word));
        let Some((value, rest)) = value.filter(|(value, _)| !value.is_empty() && !NO_VALUES.contains(value)) else {
            return Some((format!("`{name}`"), rest));
        };
        let value = match form {
            // A page converts one program at a time.
            _ if self == Self::Page && name == "singleView" => "true".to_owned(),
            Value::List => format!("[{value:?}]"),
            Value::Text => format!("{value:?}"),
            Value::Number => value.to_owned(),
        };
        Some((format!("`{name}: {value}`"), rest))
    }
}
