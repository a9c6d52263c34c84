//! What the flow analysis knows of a value apart from its uniforms: how it was made.

use std::ops::BitOr;

/// A set of the constants below.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Marks(u16);

impl Marks {
    /// It changes from vertex to vertex, or from pixel to pixel.
    pub const VARIES: Self = Self(1);
    /// A position on the screen: `gl_FragCoord`, or whatever `gl_Position` is set to.
    pub const SCREEN: Self = Self(1 << 1);
    /// `gl_FragCoord` itself, scaled or shifted.
    pub const PIXEL: Self = Self(1 << 2);
    /// A 2D coordinate of a mesh that no camera draws, which may cover the screen.
    pub const QUAD: Self = Self(1 << 3);
    /// A matrix was applied to a `SCREEN` or `QUAD` value.
    pub const UNPROJECTED: Self = Self(1 << 4);
    /// `normalize(v)`
    pub const UNIT: Self = Self(1 << 5);
    /// `reflect(v, n)`, or the half vector `v + l`.
    pub const BOUNCED: Self = Self(1 << 6);
    /// `direction * t`
    pub const STEP: Self = Self(1 << 7);
    /// `width * 0.5` or `x * 2.0`
    pub const FACTOR_OF_TWO: Self = Self(1 << 8);
    /// `uv.x * 0.5`
    pub const HALF_PICTURE: Self = Self(1 << 9);
    /// `vec4(p.xyz, -p.z)` or `p.xy / p.z`
    pub const PERSPECTIVE: Self = Self(1 << 10);
    /// `bones[i]`, where `i` is no constant.
    pub const INDEXED: Self = Self(1 << 11);
    /// It comes from a texture.
    pub const TEXEL: Self = Self(1 << 12);
    /// `vec3(0.0, 0.0, 1.0)`, along which the viewer looks in eye space.
    pub const Z_AXIS: Self = Self(1 << 13);
    /// A `mat4` that the shader builds went into it.
    pub const OWN_MATRIX: Self = Self(1 << 14);

    pub fn any(self, of: Self) -> bool {
        self.0 & of.0 != 0
    }

    pub fn only(self, kept: Self) -> Self {
        Self(self.0 & kept.0)
    }

    pub fn without(self, dropped: Self) -> Self {
        Self(self.0 & !dropped.0)
    }
}

impl BitOr for Marks {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// Which components of a matrix's result, or of a screen position, went into a value.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Components(u8);

impl Components {
    pub const X: Self = Self(1);
    pub const Y: Self = Self(2);
    pub const Z: Self = Self(4);
    pub const W: Self = Self(8);
    pub const XY: Self = Self(3);
    pub const XYZ: Self = Self(7);
    pub const ALL: Self = Self(15);

    /// Those that a swizzle names, in any of the three sets of letters.
    pub fn named(letters: &str) -> Self {
        let component = |letter| "xyzwrgbastpq".find(letter).map_or(0, |at| 1 << (at % 4));
        Self(letters.chars().map(component).fold(0, u8::bitor))
    }

    pub fn at(index: u8) -> Self {
        Self(1 << index.min(3))
    }

    pub fn has(self, all: Self) -> bool {
        self.0 & all.0 == all.0
    }

    pub fn any(self, of: Self) -> bool {
        self.0 & of.0 != 0
    }

    /// What is left after a swizzle. Components that were moved, as in `clip.xyw`, are guessed at.
    pub fn picked(self, named: Self) -> Self {
        match self.0 & named.0 {
            0 if named == Self::Z && self.has(Self::W) => Self::W,
            0 => self,
            both => Self(both),
        }
    }
}

impl BitOr for Components {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
