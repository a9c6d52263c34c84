//! What the flow analysis knows of a value: the uniforms that went into it.

use std::rc::Rc;

/// A uniform, or one field of a uniform struct. An array's elements are not told apart.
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

#[derive(Debug, Clone, Default, PartialEq)]
struct Contents {
    chains: Vec<Chain>,
    untransformed: Vec<LeafId>,
    is_transform: bool,
    fields: Vec<Value>,
}

/// Cheap to copy, and free for the many values that no uniform went into.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Value(Option<Rc<Contents>>);

/// Bounds the work on each operation. Past it, chains lose their innermost matrices first.
const MOST_CHAINS: usize = 48;
const MOST_UNTRANSFORMED: usize = 128;

impl Value {
    fn new(mut contents: Contents) -> Self {
        for length in (1..=Chain::LONGEST).rev() {
            contents.chains.iter_mut().for_each(|chain| *chain = Chain::of(chain.links().iter().copied().take(length)));
            contents.chains.sort_unstable();
            contents.chains.dedup();
            if contents.chains.len() <= MOST_CHAINS {
                break;
            }
        }
        contents.chains.truncate(MOST_CHAINS);
        contents.untransformed.sort_unstable();
        contents.untransformed.dedup();
        contents.untransformed.truncate(MOST_UNTRANSFORMED);
        let is_empty = contents.chains.is_empty()
            && contents.untransformed.is_empty()
            && contents.fields.iter().all(Self::is_empty);
        Self((!is_empty).then(|| Rc::new(contents)))
    }

    pub fn vector(leaf: LeafId) -> Self {
        Self::new(Contents { untransformed: vec![leaf], ..Contents::default() })
    }

    pub fn matrix(leaf: LeafId) -> Self {
        Self::new(Contents {
            chains: vec![Chain::of([Link { leaf, flipped: false }])],
            is_transform: true,
            ..Contents::default()
        })
    }

    pub fn structure(fields: Vec<Self>) -> Self {
        Self::new(Contents { fields, ..Contents::default() })
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// Each way that matrices may have been applied to it.
    pub fn chains(&self) -> &[Chain] {
        self.0.as_ref().map_or(&[], |contents| &contents.chains)
    }

    /// The vector uniforms that went into it through no matrix uniform.
    pub fn untransformed(&self) -> &[LeafId] {
        self.0.as_ref().map_or(&[], |contents| &contents.untransformed)
    }

    /// It is a matrix uniform, a product of them or a column of one, not yet applied to anything.
    pub fn is_transform(&self) -> bool {
        self.0.as_ref().is_some_and(|contents| contents.is_transform)
    }

    pub fn field(&self, index: usize) -> Self {
        self.0.as_ref().and_then(|contents| contents.fields.get(index).cloned()).unwrap_or_default()
    }

    pub fn with_field(&self, index: usize, field: Self) -> Self {
        let mut fields = self.0.as_ref().map(|contents| contents.fields.clone()).unwrap_or_default();
        fields.resize(fields.len().max(index + 1), Self::default());
        fields[index] = field;
        Self::structure(fields)
    }

    /// A value that may be either, or is made of both.
    pub fn join(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Some(a), Some(b)) if !Rc::ptr_eq(a, b) => Self::new(Contents {
                chains: [&a.chains[..], &b.chains].concat(),
                untransformed: [&a.untransformed[..], &b.untransformed].concat(),
                is_transform: (a.is_transform || b.is_transform)
                    && [a, b].iter().all(|side| side.is_transform || side.chains.is_empty()),
                fields: (0..a.fields.len().max(b.fields.len()))
                    .map(|index| self.field(index).join(&other.field(index)))
                    .collect(),
            }),
            (None, _) => other.clone(),
            _ => self.clone(),
        }
    }

    pub fn transformed_only(&self) -> Self {
        Self::new(Contents { chains: self.chains().to_vec(), ..Contents::default() })
    }

    /// The transposed or inverted matrix.
    pub fn flipped(&self) -> Self {
        if !self.is_transform() {
            return self.clone();
        }
        let flip =
            |chain: &Chain| Chain::of(chain.links().iter().rev().map(|&link| Link { flipped: !link.flipped, ..link }));
        Self::new(Contents {
            chains: self.chains().iter().map(flip).collect(),
            is_transform: true,
            ..Contents::default()
        })
    }

    /// `self * operand`, where `self` is a transform.
    pub fn applied_to(&self, operand: &Self, gives_matrix: bool) -> Self {
        let nothing = [Chain::default()];
        let inner = if operand.chains().is_empty() { &nothing } else { operand.chains() };
        let product = |outer: &Chain| {
            let outer = *outer;
            inner.iter().map(move |inner| Chain::of(outer.links().iter().chain(inner.links()).copied()))
        };
        Self::new(Contents {
            chains: self.chains().iter().flat_map(product).collect(),
            is_transform: gives_matrix,
            ..Contents::default()
        })
    }
}
