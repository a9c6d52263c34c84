//! Chooses the names that the conversion adds, so that they clash with none of the author's.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Input, Spellings};
use crate::Sharing;
use crate::analysis::tree::SymbolKind;

/// `name_`, `name_2`, `name_3` and so on, never with two underscores in a row, which is reserved.
pub fn alternatives(name: &str) -> impl Iterator<Item = String> {
    let stem = if name.ends_with('_') { name.to_owned() } else { format!("{name}_") };
    (1 + usize::from(name.ends_with('_'))..)
        .map(move |count| if count == 1 { stem.clone() } else { format!("{stem}{count}") })
}

fn first_free(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    std::iter::once(wanted.to_owned()).chain(alternatives(wanted)).find(|name| !is_taken(name)).unwrap_or_default()
}

/// `left` and `viewMatrix` as `leftViewMatrix`, keeping to the style of `u_view` and `VIEW_MATRIX`.
pub fn prefixed(prefix: &str, name: &str) -> String {
    let prefix =
        if name.bytes().any(|byte| byte.is_ascii_lowercase()) { prefix.to_owned() } else { prefix.to_uppercase() };
    if name.contains('_') || prefix.starts_with(char::is_uppercase) {
        format!("{prefix}_{}", name.trim_start_matches('_'))
    } else {
        format!("{prefix}{}{}", name[..1].to_uppercase(), &name[1..])
    }
}

/// The names that all shaders of a program must agree on.
pub struct ProgramNames<'a, 'u> {
    shaders: &'a [Input<'a, 'u>],
    pairs: FxHashMap<&'a str, [String; 2]>,
    added: FxHashSet<String>,
}

impl<'a, 'u> ProgramNames<'a, 'u> {
    pub fn new(shaders: &'a [Input<'a, 'u>]) -> Self {
        let mut names = Self { shaders, pairs: FxHashMap::default(), added: FxHashSet::default() };
        let verdicts = shaders.iter().flat_map(|shader| &shader.eyes.verdicts);
        for verdict in verdicts.filter(|verdict| matches!(verdict.sharing, Sharing::PerView(_))) {
            if !names.pairs.contains_key(&*verdict.name) {
                let pair = ["left", "right"].map(|side| names.add(&prefixed(side, &verdict.name)));
                names.pairs.insert(&verdict.name, pair);
            }
        }
        names
    }

    fn add(&mut self, wanted: &str) -> String {
        let name = first_free(wanted, |name| self.added.contains(name) || self.is_spelt(name));
        self.added.insert(name.clone());
        name
    }

    fn is_spelt(&self, name: &str) -> bool {
        self.shaders.iter().any(|shader| shader.spellings.contains(name))
    }

    /// Whether some shader of the program declares `name` as one of `kinds`.
    pub fn declares(&self, name: &str, kinds: &[SymbolKind]) -> bool {
        let shaders = self.shaders.iter().filter(|shader| shader.spellings.contains(name));
        shaders
            .flat_map(|shader| shader.analysis.symbols())
            .any(|(_, symbol)| symbol.name == name && kinds.contains(&symbol.kind))
    }

    /// Whether a uniform of this name would hide a sampling function in some shader of the program.
    pub fn uniform_hides(&self, name: &str) -> bool {
        let modules = self.shaders.iter().flat_map(|shader| &shader.analysis.readings).map(|reading| &reading.module);
        let mut hiding = modules.flat_map(|module| module.hiding.iter().map(|&symbol| &module.symbols[symbol]));
        hiding.any(|symbol| symbol.name == name && symbol.kind == SymbolKind::Uniform)
    }
}

/// The names of one shader.
pub struct Names<'a, 'u> {
    spellings: &'a Spellings<'u>,
    pub program: &'a ProgramNames<'a, 'u>,
    added: FxHashSet<String>,
}

impl<'a, 'u> Names<'a, 'u> {
    pub fn new(spellings: &'a Spellings<'u>, program: &'a ProgramNames<'a, 'u>) -> Self {
        Self { spellings, program, added: FxHashSet::default() }
    }

    /// `wanted`, or the nearest name that is free in this shader.
    pub fn add(&mut self, wanted: &str) -> String {
        let name = first_free(wanted, |name| {
            self.spellings.contains(name) || self.added.contains(name) || self.program.added.contains(name)
        });
        self.reserve(&name);
        name
    }

    /// A name that each shader of the program arrives at by itself.
    pub fn shared(&self, wanted: &str) -> String {
        first_free(wanted, |name| self.program.is_spelt(name))
    }

    pub fn reserve(&mut self, name: &str) {
        self.added.insert(name.to_owned());
    }

    /// The left and right name of a uniform that is split.
    pub fn pair(&self, uniform: &str) -> &'a [String; 2] {
        &self.program.pairs[uniform]
    }
}
