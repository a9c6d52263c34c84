//! Which symbols a name can mean.

use rustc_hash::FxHashMap;

use super::Resolver;
use crate::analysis::tree::{Reference, Symbol, SymbolId, SymbolKind};
use crate::analysis::types::Type;
use crate::syntax::{Pos, Span};

/// How many declarations of one name a lookup considers, so that thousands stay cheap.
const CONSIDERED: usize = 256;

#[derive(Default)]
pub struct Scopes<'u> {
    /// Each name's symbols with the depth of their scope, the innermost last.
    by_name: FxHashMap<&'u str, Vec<(SymbolId, usize)>>,
    /// For each open scope, the names that it declares.
    open: Vec<Vec<&'u str>>,
}

impl Scopes<'_> {
    pub fn reserve(&mut self, names: usize) {
        self.by_name.reserve(names);
    }

    pub fn is_global(&self) -> bool {
        self.open.is_empty()
    }
}

impl<'u> Resolver<'_, 'u> {
    pub(super) fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.open.push(Vec::new());
        let result = inside(self);
        for name in self.scopes.open.pop().into_iter().flatten() {
            self.scopes.by_name.get_mut(name).and_then(Vec::pop);
        }
        result
    }

    /// The symbols of the current scope with this name, the latest first.
    pub(super) fn siblings(&self, name: &str) -> impl Iterator<Item = SymbolId> {
        let all = self.scopes.by_name.get(name).into_iter().flatten().rev().take(CONSIDERED);
        all.take_while(|&&(_, depth)| depth == self.scopes.open.len()).map(|&(symbol, _)| symbol)
    }

    pub(super) fn declare(&mut self, at: Pos, kind: SymbolKind, ty: Type) -> SymbolId {
        let (name, id) = (self.stream.text(at), self.module.symbols.len());
        let sibling = self.siblings(name).next().map(|sibling| &self.module.symbols[sibling]);
        let family = sibling.map_or(id, |sibling| sibling.family);
        let is_function = |kind| matches!(kind, SymbolKind::Function(_));
        if sibling.is_some_and(|sibling| !(is_function(sibling.kind) && is_function(kind))) {
            self.broken(
                Span::at(at),
                format!("`{name}` is declared twice in this scope"),
                "rename or remove one of them",
            );
        }
        self.check_name(at);
        self.module.symbols.push(Symbol { name, at, kind, ty, global: self.scopes.is_global(), family });
        self.scopes.by_name.entry(name).or_default().push((id, self.scopes.open.len()));
        self.scopes.open.last_mut().into_iter().for_each(|names| names.push(name));
        id
    }

    pub(super) fn check_name(&mut self, at: Pos) {
        let name = self.stream.text(at);
        if ["gl_", "webgl_", "_webgl_"].iter().any(|prefix| name.starts_with(prefix))
            || name.as_bytes().windows(2).any(|pair| pair == b"__")
        {
            let help = "a name may not start with gl_ or webgl_, or hold two underscores in a row";
            self.broken(Span::at(at), format!("the name `{name}` is reserved"), help);
        }
    }

    /// The families of this name. Hidden ones too, since renaming what hides them uncovers them.
    pub(super) fn all_in_scope(&self, name: &str) -> Vec<SymbolId> {
        self.scopes
            .by_name
            .get(name)
            .into_iter()
            .flatten()
            .rev()
            .take(CONSIDERED)
            .map(|&(symbol, _)| self.module.symbols[symbol].family)
            .collect()
    }

    /// Every symbol that `name` can mean at `at`, the innermost first. One that is declared under an
    /// `#if` may be absent, so the search goes on past it, and past a function for its overloads.
    pub(super) fn visible(&self, name: &str, at: Pos) -> impl Iterator<Item = SymbolId> {
        let (regions, here) = (&self.stream.regions, self.stream.region(at));
        let mut hidden = false;
        let all = self.scopes.by_name.get(name).into_iter().flatten().rev().take(CONSIDERED);
        let possible = all.map(|&(id, _)| (id, self.stream.region(self.module.symbols[id].at)));
        possible.filter(move |&(_, there)| !regions.exclude(here, there)).map_while(move |(id, there)| {
            let hides =
                regions.implies(here, there) && !matches!(self.module.symbols[id].kind, SymbolKind::Function(_));
            (!std::mem::replace(&mut hidden, hides)).then_some(id)
        })
    }

    /// Records each meaning of the name at `at`, and returns the likeliest.
    pub(super) fn refer(&mut self, at: Pos) -> Option<SymbolId> {
        let mut references = std::mem::take(&mut self.module.references);
        let before = references.len();
        references.extend(self.visible(self.stream.text(at), at).map(|symbol| Reference { at, symbol: Some(symbol) }));
        let mut meanings = references[before..].iter().filter_map(|reference| reference.symbol);
        let as_live =
            |&symbol: &SymbolId| self.stream.is_live(at) && self.stream.is_live(self.module.symbols[symbol].at);
        let likeliest = meanings.clone().find(as_live).or(meanings.next());
        self.module.references = references;
        likeliest
    }
}
