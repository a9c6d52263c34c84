//! The types of GLSL ES, and what operators make of them.

use super::operators::Op;
use super::tree::{ExprId, StructId};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scalar {
    Bool,
    Int,
    UInt,
    Float,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Base {
    /// Comes from something that the host supplies, or from an error. It agrees with every type.
    Unknown,
    Void,
    /// A scalar has one row and one column, and a vector one column.
    Numeric {
        scalar: Scalar,
        columns: u8,
        rows: u8,
    },
    Sampler(&'static str),
    Struct(StructId),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ArraySize {
    pub written: Option<ExprId>,
    /// In this reading's configuration, if it could be computed.
    pub length: Option<u32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Type {
    pub base: Base,
    pub array: Option<ArraySize>,
}

#[rustfmt::skip]
const SAMPLERS: &[&str] = &[
    "sampler2D", "samplerCube", "sampler3D", "sampler2DArray",
    "sampler2DShadow", "samplerCubeShadow", "sampler2DArrayShadow",
    "isampler2D", "isamplerCube", "isampler3D", "isampler2DArray",
    "usampler2D", "usamplerCube", "usampler3D", "usampler2DArray",
];

impl Type {
    pub const UNKNOWN: Self = Self::of(Base::Unknown);
    pub const VOID: Self = Self::of(Base::Void);
    pub const BOOL: Self = Self::vector(Scalar::Bool, 1);
    pub const INT: Self = Self::vector(Scalar::Int, 1);
    pub const UINT: Self = Self::vector(Scalar::UInt, 1);
    pub const FLOAT: Self = Self::vector(Scalar::Float, 1);

    pub const fn of(base: Base) -> Self {
        Self { base, array: None }
    }

    pub const fn vector(scalar: Scalar, rows: u8) -> Self {
        Self::of(Base::Numeric { scalar, columns: 1, rows })
    }

    pub const fn matrix(columns: u8, rows: u8) -> Self {
        Self::of(Base::Numeric { scalar: Scalar::Float, columns, rows })
    }

    /// A type that is built into either version.
    pub fn named(name: &str) -> Option<Self> {
        let size = |digit: u8| (b'2'..=b'4').contains(&digit).then(|| digit - b'0');
        match name.as_bytes() {
            b"float" => Some(Self::FLOAT),
            b"int" => Some(Self::INT),
            b"bool" => Some(Self::BOOL),
            b"uint" => Some(Self::UINT),
            &[b'v', b'e', b'c', rows] => Some(Self::vector(Scalar::Float, size(rows)?)),
            &[b'i', b'v', b'e', b'c', rows] => Some(Self::vector(Scalar::Int, size(rows)?)),
            &[b'b', b'v', b'e', b'c', rows] => Some(Self::vector(Scalar::Bool, size(rows)?)),
            &[b'u', b'v', b'e', b'c', rows] => Some(Self::vector(Scalar::UInt, size(rows)?)),
            b"void" => Some(Self::VOID),
            &[b'm', b'a', b't', both] => Some(Self::matrix(size(both)?, size(both)?)),
            &[b'm', b'a', b't', columns, b'x', rows] => Some(Self::matrix(size(columns)?, size(rows)?)),
            _ => SAMPLERS.iter().find(|&&known| known == name).map(|name| Self::of(Base::Sampler(name))),
        }
    }

    pub fn element(self) -> Self {
        Self::of(self.base)
    }

    /// Scalar, columns and rows, unless it is an array or no number.
    pub fn numeric(self) -> Option<(Scalar, u8, u8)> {
        match (self.base, self.array) {
            (Base::Numeric { scalar, columns, rows }, None) => Some((scalar, columns, rows)),
            _ => None,
        }
    }

    pub fn is_unknown(self) -> bool {
        self.base == Base::Unknown
    }

    pub fn is_scalar(self) -> bool {
        matches!(self.numeric(), Some((_, 1, 1)))
    }

    pub fn is_matrix(self) -> bool {
        matches!(self.numeric(), Some((_, 2.., _)))
    }

    /// GLSL ES has no implicit conversions, so this is equality, as far as both are known.
    pub fn agrees_with(self, other: Self) -> bool {
        let sizes_agree = match (self.array, other.array) {
            (Some(a), Some(b)) => a.length.zip(b.length).is_none_or(|(a, b)| a == b),
            (a, b) => a.is_none() && b.is_none(),
        };
        self.is_unknown() || other.is_unknown() || self.base == other.base && sizes_agree
    }

    /// What `self[i]` is.
    pub fn indexed(self) -> Option<Self> {
        match self.numeric() {
            Some((scalar, 2.., rows)) => Some(Self::vector(scalar, rows)),
            Some((scalar, 1, 2..)) => Some(Self::vector(scalar, 1)),
            _ => (self.array.is_some() || self.is_unknown()).then(|| self.element()),
        }
    }

    /// What `self op right` is, if it is allowed.
    pub fn combined(self, op: Op, right: Self) -> Option<Self> {
        use Op::*;
        let is_test = matches!(op, Equal | NonEqual | Lt | Gt | Lte | Gte | And | Or | Xor);
        if self.is_unknown() || right.is_unknown() {
            return Some(if is_test { Self::BOOL } else { Self::UNKNOWN });
        }
        if matches!(op, Equal | NonEqual) {
            return (self.agrees_with(right) && !matches!(self.base, Base::Void | Base::Sampler(_)))
                .then_some(Self::BOOL);
        }
        let ((scalar, columns, rows), (right_scalar, right_columns, right_rows)) = (self.numeric()?, right.numeric()?);
        let is_integer = |scalar| matches!(scalar, Scalar::Int | Scalar::UInt);
        match op {
            And | Or | Xor => (self == Self::BOOL && right == Self::BOOL).then_some(Self::BOOL),
            LShift | RShift => {
                (is_integer(scalar) && is_integer(right_scalar) && (right_rows == 1 || right_rows == rows))
                    .then_some(self)
            }
            _ if scalar != right_scalar || scalar == Scalar::Bool => None,
            Lt | Gt | Lte | Gte => (self.is_scalar() && right.is_scalar()).then_some(Self::BOOL),
            Mod | BitAnd | BitOr | BitXor if !is_integer(scalar) => None,
            _ if right.is_scalar() => Some(self),
            _ if self.is_scalar() => Some(right),
            Mult if columns > 1 => (columns == right_rows).then_some(Self::matrix(right_columns, rows)),
            Mult if right_columns > 1 => (rows == right_rows).then_some(Self::vector(scalar, right_columns)),
            _ => (self == right).then_some(self),
        }
    }
}

/// As GLSL spells it.
pub fn numeric_name(scalar: Scalar, columns: u8, rows: u8) -> &'static str {
    const VECTORS: [[&str; 4]; 4] = [
        ["bool", "bvec2", "bvec3", "bvec4"],
        ["int", "ivec2", "ivec3", "ivec4"],
        ["uint", "uvec2", "uvec3", "uvec4"],
        ["float", "vec2", "vec3", "vec4"],
    ];
    const MATRICES: [[&str; 3]; 3] =
        [["mat2", "mat2x3", "mat2x4"], ["mat3x2", "mat3", "mat3x4"], ["mat4x2", "mat4x3", "mat4"]];
    let (columns, rows) = (usize::from(columns), usize::from(rows));
    if columns == 1 { VECTORS[scalar as usize][rows - 1] } else { MATRICES[columns - 2][rows - 2] }
}

/// The components that a swizzle such as `zyx` picks.
pub fn swizzle(letters: &str) -> Option<Vec<u8>> {
    let components = |set: &str| letters.chars().map(|letter| set.find(letter).map(|at| at as u8)).collect();
    ["xyzw", "rgba", "stpq"].into_iter().find_map(components).filter(|_| letters.len() <= 4)
}
