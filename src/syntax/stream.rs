//! Preprocessed tokens, each with the way back to the author's text.

use super::directive::DirectiveId;
use super::regions::{RegionId, Regions};
use super::unit::{TokenId, Unit};
use crate::source::Place;

/// An index into a stream.
pub type Pos = u32;

/// The tokens from `start` up to `end`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Span {
    pub start: Pos,
    pub end: Pos,
}

impl Span {
    pub fn new(start: Pos, end: Pos) -> Self {
        Self { start, end }
    }

    pub fn at(pos: Pos) -> Self {
        Self::new(pos, pos + 1)
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Expanded {
    /// Where it is spelt: in code, in a macro's argument or in a macro's body.
    pub origin: TokenId,
    pub region: RegionId,
    /// The outermost macro call that it came out of.
    pub call: Option<u32>,
    /// The same for the tokens of one copy of one macro body; 0 for the rest.
    pub copy: u32,
    /// The number that a predefined macro stands for.
    pub value: Option<i32>,
    /// It came through a macro that the host can define otherwise.
    pub varies: bool,
    /// It names a macro that was being expanded when it was read, so it is never expanded.
    pub inert: bool,
}

impl Expanded {
    pub fn plain(origin: TokenId, region: RegionId) -> Self {
        Self { origin, region, call: None, copy: 0, value: None, varies: false, inert: false }
    }
}

/// The first and last token of a macro call in code.
#[derive(Debug, Clone, Copy)]
pub struct Call {
    pub first: TokenId,
    pub last: TokenId,
}

/// One evaluation of `__LINE__`.
#[derive(Debug, Clone, Copy)]
pub struct LineUse {
    pub token: TokenId,
    /// The token in code or in a directive's arguments that led to it.
    pub site: TokenId,
    /// The line of `site`, as `#line` counts.
    pub line: i32,
}

#[derive(Debug)]
pub struct Stream<'u> {
    pub unit: &'u Unit,
    pub tokens: Vec<Expanded>,
    pub regions: Regions,
    pub calls: Vec<Call>,
    pub line_uses: Vec<LineUse>,
    /// Tokens that show the live code to need a macro that the host has yet to define.
    pub awaits_host: Vec<TokenId>,
    /// Branches that a host can turn on but that were not read, each with the region round it.
    pub skipped: Vec<(DirectiveId, RegionId)>,
}

impl<'u> Stream<'u> {
    pub fn token(&self, pos: Pos) -> &Expanded {
        &self.tokens[pos as usize]
    }

    pub fn origin(&self, pos: Pos) -> TokenId {
        self.token(pos).origin
    }

    pub fn region(&self, pos: Pos) -> RegionId {
        self.token(pos).region
    }

    /// Empty past the end.
    #[inline]
    pub fn text(&self, pos: Pos) -> &'u str {
        if let Some(token) = self.tokens.get(pos as usize) { self.unit.text(token.origin) } else { "" }
    }

    pub fn is_live(&self, pos: Pos) -> bool {
        self.regions.is_live(self.region(pos))
    }

    /// Whether it is compiled whatever the host defines.
    pub fn is_certain(&self, pos: Pos) -> bool {
        self.regions.is_certain(self.region(pos))
    }

    /// The token itself, if it is plain code that no macro touched.
    pub fn plain(&self, pos: Pos) -> Option<TokenId> {
        self.token(pos).call.is_none().then(|| self.origin(pos))
    }

    /// The code that produced it: itself, or the outermost macro call.
    pub fn site(&self, pos: Pos) -> Call {
        let token = self.token(pos);
        token.call.map_or(Call { first: token.origin, last: token.origin }, |call| self.calls[call as usize])
    }

    /// The first and last of the author's tokens that produce `span` and nothing else. `None` if it
    /// starts and ends in different macros, branches or files.
    pub fn written(&self, span: Span) -> Option<(TokenId, TokenId)> {
        let (first, last) = (self.token(span.start), self.token(span.end - 1));
        let is_edge = |inner: &Expanded, outer: Option<&Expanded>| {
            inner.call.is_none() || outer.is_none_or(|outer| outer.call != inner.call)
        };
        let before = span.start.checked_sub(1).map(|pos| self.token(pos));
        let in_one_piece = || match first.copy {
            0 => (span.start..span.end).zip(first.origin..).all(|(pos, expected)| self.origin(pos) == expected),
            copy => last.copy == copy,
        };
        let (start, end) = if is_edge(first, before) && is_edge(last, self.tokens.get(span.end as usize)) {
            (self.site(span.start).first, self.site(span.end - 1).last)
        } else if in_one_piece() {
            (first.origin, last.origin)
        } else {
            return None;
        };
        let same_file = self.unit.token(start).file == self.unit.token(end).file;
        (first.region == last.region && same_file && start <= end).then_some((start, end))
    }

    /// As [`Self::written`], but never in a macro's body, where an edit would change its other uses.
    pub fn in_code(&self, span: Span) -> Option<(TokenId, TokenId)> {
        self.written(span).filter(|&(first, _)| self.unit.token(first).directive.is_none())
    }

    /// Where to point a message: at code, never into a macro's body.
    pub fn place(&self, span: Span) -> Place {
        let Some(last) = (self.tokens.len() as Pos).checked_sub(1) else { return self.unit.place(0) };
        let span = Span::new(span.start.min(last), span.end.clamp(span.start.min(last) + 1, last + 1));
        let site = self.site(span.start).first;
        let (first, last) = self.in_code(span).unwrap_or((site, site));
        self.unit.place_of(self.unit.bytes_between(first, last))
    }
}
