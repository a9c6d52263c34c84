//! Where each word of a unit stands, and what the parser made of it there.

use rustc_hash::FxHashMap;

use crate::analysis::Analysis;
use crate::syntax::{TokenId, Unit};

pub struct Spellings<'u> {
    unit: &'u Unit,
    /// Each word's first and last token. `next` links them.
    ends: FxHashMap<&'u str, (TokenId, TokenId)>,
    next: Vec<Option<TokenId>>,
    parsed: Vec<bool>,
}

impl<'u> Spellings<'u> {
    pub fn new(analysis: &Analysis<'u>) -> Self {
        let unit = analysis.unit;
        let (mut ends, mut next) = (FxHashMap::default(), vec![None; unit.tokens.len()]);
        ends.reserve(unit.tokens.len() / 12);
        for (id, word) in unit.words() {
            let (_, last) = ends.entry(word).or_insert((id, id));
            next[*last as usize] = Some(id).filter(|id| id != last);
            *last = id;
        }
        let mut parsed = vec![false; unit.tokens.len()];
        for token in analysis.readings.iter().flat_map(|reading| &reading.stream.tokens) {
            parsed[token.origin as usize] = true;
        }
        Self { unit, ends, next, parsed }
    }

    /// Each different word once, in the order that they first appear.
    pub fn words_where(&self, accept: impl Fn(&str) -> bool) -> Vec<&'u str> {
        let mut words: Vec<_> =
            self.ends.iter().filter(|(word, _)| accept(word)).map(|(&word, ends)| (ends.0, word)).collect();
        words.sort_unstable();
        words.into_iter().map(|(_, word)| word).collect()
    }

    pub fn contains(&self, word: &str) -> bool {
        self.ends.contains_key(word)
    }

    pub fn all(&self, word: &str) -> impl Iterator<Item = TokenId> + use<'_, 'u> {
        std::iter::successors(self.ends.get(word).map(|ends| ends.0), |&id| self.next[id as usize])
    }

    /// Those in code or in a macro's body, dead branches included.
    pub fn in_code(&self, word: &str) -> impl Iterator<Item = TokenId> + use<'_, 'u> {
        self.all(word).filter(|&id| self.unit.is_code(id))
    }

    /// Those that can reach the compiler in some configuration.
    pub fn in_reachable_code(&self, word: &str) -> impl Iterator<Item = TokenId> + use<'_, 'u> {
        self.in_code(word).filter(|&id| !self.unit.token(id).dead)
    }

    /// The names in the reachable `#define`s of this word.
    pub fn definitions(&self, word: &str) -> impl Iterator<Item = TokenId> + use<'_, 'u> {
        self.all(word)
            .filter(|&id| !self.unit.token(id).dead && self.unit.macro_around(id).is_some_and(|known| known.name == id))
    }

    /// Whether an `#if` asks about the word.
    pub fn is_tested(&self, word: &str) -> bool {
        self.all(word).any(|id| {
            self.unit.token(id).directive.is_some_and(|directive| self.unit.directive(directive).branch().is_some())
        })
    }

    /// Code that no tree holds: the body of a macro that is never used, or a dead or unread branch.
    /// Only its spelling tells what it means. A name after a `.` is a field, and is left out.
    pub fn unparsed(&self, word: &str) -> impl Iterator<Item = TokenId> + use<'_, 'u> {
        self.in_code(word).filter(|&id| !self.is_parsed(id) && self.unit.text_before(id) != ".")
    }

    pub fn is_parsed(&self, id: TokenId) -> bool {
        self.parsed[id as usize]
    }
}
