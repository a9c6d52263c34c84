//! What the flow analysis knows of a value: the uniforms that went into it.

use std::rc::Rc;

use super::marks::{Components, Marks};

/// A uniform, one field of a uniform struct, or an attribute. An array's elements are not told apart.
pub type LeafId = u16;

/// One matrix in a product.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Link {
    pub leaf: LeafId,
    /// It stands right of the vector, or was transposed or inverted. For a rotation those are alike.
    pub flipped: bool,
}

/// The last few matrices that were applied to a value, the last one first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Chain {
    length: u8,
    links: [Link; Self::LONGEST],
}

impl Chain {
    const LONGEST: usize = 4;

    pub fn of(links: impl IntoIterator<Item = Link>) -> Self {
        let mut chain = Self::default();
        for link in links.into_iter().take(Self::LONGEST) {
            chain.links[usize::from(chain.length)] = link;
            chain.length += 1;
        }
        chain
    }

    pub fn links(&self) -> &[Link] {
        &self.links[..self.length.into()]
    }
}

/// How a leaf `u` went into a value, other than as a matrix. It may have in several ways.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Way {
    /// A `vec3` or `vec4`, through no matrix uniform.
    Vector,
    /// `matrix * u`, with nothing that varies.
    Moved,
    /// A scalar, a `vec2`, or `u.xy`.
    Number,
    /// `u - position`
    Difference,
    /// `dot(u - position, normal)`
    Cosine,
    /// `u * screen.x`, or `mix(u, v, screen.x)`
    Spread,
    /// `dot(u, position)` or `u * position.x`: a matrix, written out.
    Row,
    /// A row whose result went through further rows.
    InnerRow,
    Sampler,
    /// What a lookup in it gave.
    Texel,
    /// An attribute, through no matrix uniform.
    Attribute,
}

#[derive(Debug, Clone, Default, PartialEq)]
struct Sources {
    chains: Vec<Chain>,
    terms: Vec<(Way, LeafId)>,
    is_transform: bool,
    fields: Vec<Value>,
}

impl Sources {
    /// Whether joining `other` to it would change nothing, as it mostly would not.
    fn holds(&self, other: &Self) -> bool {
        self.is_transform == other.is_transform
            && other.fields.is_empty()
            && other.chains.iter().all(|chain| self.chains.binary_search(chain).is_ok())
            && other.terms.iter().all(|term| self.terms.binary_search(term).is_ok())
    }
}

/// Cheap to copy, and free for the many values that no uniform went into.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Value {
    sources: Option<Rc<Sources>>,
    pub marks: Marks,
    pub components: Components,
}

/// Bounds the work on each operation. Past it, chains lose their innermost matrices first.
const MOST_CHAINS: usize = 48;
const MOST_TERMS: usize = 256;

impl Value {
    /// A value with this one's marks and components.
    fn made_of(&self, mut sources: Sources) -> Self {
        sources.chains.sort_unstable();
        sources.chains.dedup();
        for length in (1..Chain::LONGEST).rev() {
            if sources.chains.len() <= MOST_CHAINS {
                break;
            }
            sources.chains.iter_mut().for_each(|chain| *chain = Chain::of(chain.links().iter().copied().take(length)));
            sources.chains.sort_unstable();
            sources.chains.dedup();
        }
        sources.chains.truncate(MOST_CHAINS);
        sources.terms.sort_unstable();
        sources.terms.dedup();
        sources.terms.truncate(MOST_TERMS);
        let is_empty =
            sources.chains.is_empty() && sources.terms.is_empty() && sources.fields.iter().all(Self::is_empty);
        Self { sources: (!is_empty).then(|| Rc::new(sources)), ..*self }
    }

    fn sources(&self) -> Sources {
        self.sources.as_deref().cloned().unwrap_or_default()
    }

    pub fn of(way: Way, leaf: LeafId) -> Self {
        Self::default().with(way, [leaf])
    }

    /// A matrix that each of `leaves` is, or is a part of.
    pub fn matrix(leaves: impl IntoIterator<Item = LeafId>) -> Self {
        let chains = leaves.into_iter().map(|leaf| Chain::of([Link { leaf, flipped: false }])).collect();
        Self::default().made_of(Sources { chains, is_transform: true, ..Sources::default() })
    }

    pub fn structure(fields: Vec<Self>) -> Self {
        Self::default().made_of(Sources { fields, ..Sources::default() })
    }

    pub fn is_empty(&self) -> bool {
        self.sources.is_none() && self.marks == Marks::default()
    }

    /// Each way that matrices may have been applied to it.
    pub fn chains(&self) -> &[Chain] {
        self.sources.as_ref().map_or(&[], |sources| &sources.chains)
    }

    /// The matrices that were applied last.
    pub fn outermost(&self) -> impl Iterator<Item = LeafId> {
        self.chains().iter().map(|chain| chain.links()[0].leaf)
    }

    /// All matrices that were applied.
    pub fn matrices(&self) -> impl Iterator<Item = LeafId> {
        self.chains().iter().flat_map(Chain::links).map(|link| link.leaf)
    }

    pub fn terms(&self) -> &[(Way, LeafId)] {
        self.sources.as_ref().map_or(&[], |sources| &sources.terms)
    }

    pub fn leaves(&self, way: Way) -> impl Iterator<Item = LeafId> {
        self.terms().iter().filter(move |term| term.0 == way).map(|term| term.1)
    }

    pub fn has_leaf(&self, way: Way, leaf: LeafId) -> bool {
        self.terms().contains(&(way, leaf))
    }

    pub fn has(&self, way: Way) -> bool {
        self.leaves(way).next().is_some()
    }

    pub fn is(&self, any_of: Marks) -> bool {
        self.marks.any(any_of)
    }

    /// It is a matrix uniform, a product of them or a column of one, not yet applied to anything.
    pub fn is_transform(&self) -> bool {
        self.sources.as_ref().is_some_and(|sources| sources.is_transform)
    }

    /// It is made of vector uniforms, and of nothing that varies or is transformed.
    pub fn is_uniform_vector(&self) -> bool {
        self.has(Way::Vector) && self.chains().is_empty() && !self.is(Marks::VARIES | Marks::TEXEL)
    }

    pub fn field(&self, index: usize) -> Self {
        self.sources.as_ref().and_then(|sources| sources.fields.get(index).cloned()).unwrap_or_default()
    }

    pub fn with_field(&self, index: usize, field: Self) -> Self {
        let mut fields = self.sources().fields;
        fields.resize(fields.len().max(index + 1), Self::default());
        fields[index] = field;
        Self::structure(fields)
    }

    pub fn with(&self, way: Way, leaves: impl IntoIterator<Item = LeafId>) -> Self {
        let mut added = leaves.into_iter().map(|leaf| (way, leaf)).peekable();
        if added.peek().is_none() {
            return self.clone();
        }
        let mut sources = self.sources();
        sources.terms.extend(added);
        self.made_of(sources)
    }

    pub fn without(&self, ways: &[Way]) -> Self {
        if !self.terms().iter().any(|(way, _)| ways.contains(way)) {
            return self.clone();
        }
        let mut sources = self.sources();
        sources.terms.retain(|(way, _)| !ways.contains(way));
        self.made_of(sources)
    }

    /// These terms, with no matrices or marks.
    pub fn only(&self, ways: &[Way]) -> Self {
        let terms: Vec<_> = self.terms().iter().filter(|(way, _)| ways.contains(way)).copied().collect();
        if terms.is_empty() {
            return Self::default();
        }
        Self::default().made_of(Sources { terms, ..Sources::default() })
    }

    pub fn marked(self, marks: Marks) -> Self {
        Self { marks: self.marks | marks, ..self }
    }

    pub fn unmarked(self, marks: Marks) -> Self {
        Self { marks: self.marks.without(marks), ..self }
    }

    pub fn with_components(self, components: Components) -> Self {
        Self { components, ..self }
    }

    /// A value that may be either, or is made of both.
    pub fn join(&self, other: &Self) -> Self {
        let both =
            Self { sources: None, marks: self.marks | other.marks, components: self.components | other.components };
        match (&self.sources, &other.sources) {
            (Some(a), Some(b)) if !Rc::ptr_eq(a, b) && !a.holds(b) => both.made_of(Sources {
                chains: [&a.chains[..], &b.chains].concat(),
                terms: [&a.terms[..], &b.terms].concat(),
                is_transform: (a.is_transform || b.is_transform)
                    && [a, b].iter().all(|side| side.is_transform || side.chains.is_empty()),
                fields: (0..a.fields.len().max(b.fields.len()))
                    .map(|index| self.field(index).join(&other.field(index)))
                    .collect(),
            }),
            (a, b) => Self { sources: a.clone().or_else(|| b.clone()), ..both },
        }
    }

    /// The same, as a vector that is no longer a matrix's column.
    pub fn applied(&self) -> Self {
        if self.is_transform() { self.made_of(Sources { is_transform: false, ..self.sources() }) } else { self.clone() }
    }

    /// The transposed or inverted matrix.
    pub fn flipped(&self) -> Self {
        if !self.is_transform() {
            return self.clone();
        }
        let flip =
            |chain: &Chain| Chain::of(chain.links().iter().rev().map(|&link| Link { flipped: !link.flipped, ..link }));
        let chains = self.chains().iter().map(flip).collect();
        self.made_of(Sources { chains, is_transform: true, ..Sources::default() })
    }

    /// The chains of `self * operand`, where `self` is a transform.
    pub fn applied_to(&self, operand: &Self, gives_matrix: bool) -> Self {
        let nothing = [Chain::default()];
        let inner = if operand.chains().is_empty() { &nothing } else { operand.chains() };
        let product = |outer: &Chain| {
            let outer = *outer;
            inner.iter().map(move |inner| Chain::of(outer.links().iter().chain(inner.links()).copied()))
        };
        let chains = self.chains().iter().flat_map(product).collect();
        Self::default().made_of(Sources { chains, is_transform: gives_matrix, ..Sources::default() })
    }
}
