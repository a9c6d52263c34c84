//! What following the values through a program shows, before anything is concluded from it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::leaves::Leaves;
use super::value::{Chain, LeafId, Value, Way};
use crate::syntax::Span;

/// An expression in one reading of one of the program's shaders.
#[derive(Debug, Clone, Copy)]
pub struct Site {
    pub shader: usize,
    pub reading: usize,
    pub span: Span,
}

/// Something that a shader does with one leaf: a matrix `m`, a point `p`, a number `k` or a sampler `s`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Use {
    /// `m * vec4(screen.xy, depth, 1.0)`
    AppliedToScreen,
    /// The same, where the coordinate only may be the screen's.
    AppliedToQuad,
    /// `(m * v).w`
    ReadForW,
    /// `-(m * v).z`
    Depth,
    /// `r = m * v; r.xy / r.w`, or `texture2DProj(s, r)`
    Divided,
    /// `r.xyz / r.w`, after any further matrices.
    DividedIn3d,
    /// `normalize(m * v)`, `normalize(p - position)`, or either as the direction into a cube map.
    Direction,
    /// `r.xy / r.w - screen.xy`
    ComparedWithScreen,
    /// `texture2D(s, (m * normal).xy)`
    FlatCoordinate,
    /// The same, with the normal normalised.
    Matcap,
    /// `1.0 - (m * normal).z`, or the same `z` against a threshold.
    Rim,

    /// `p` is added to, or multiplied with, another point or direction.
    InSpace,
    /// `p - position`
    Difference,
    /// `dot(p - position, normal)`
    Cosine,
    /// `1.0 - dot(p - position, normal)`, or the `abs` or `pow` of that cosine.
    Fresnel,
    /// `reflect(position - p, normal)`, `dot(p - position, reflected)` or `normalize(p - position) + l`
    Specular,
    /// `reflect(position - p, normal)`
    Incident,
    /// `textureCube(s, reflect(position - p, normal))`
    ReflectedIntoCube,
    /// `textureCube(s, position - p)`
    IntoCube,
    /// `texture2D(s, uv + (p - position).xy)`
    Parallax,
    /// `p + ray * t`, or `position + (position - p) * t`
    Marched,
    /// `cross(up, p - position)` in a vertex shader.
    Billboard,
    /// `normalize(p + screen.x * right + screen.y * up)`
    SpreadIntoRay,
    /// `vec3 viewDir = p - position;`
    CalledAnEye,

    /// `uv + k`, or `texture2D(s, (m * uv).xy)`
    Coordinate,
    /// `position.x += k`, `vec3(k, 0.0, 0.0)` or `position + right * k`
    Sideways,
    /// `gl_Position.x += k`
    ShiftsPosition,
    /// `if (k == 1)`, `mix(a, b, k)` or `array[k]`
    Picks,
    /// `pair[k]`, or `k == 0 ? texture2D(left, uv) : texture2D(right, uv)`
    PicksOneOfTwo,
    /// `texture2D(s, vec2(0.5 * (uv.x + k), uv.y))`
    PicksHalf,
    /// `(gl_FragCoord.xy - k.xy) / k.zw`
    FramesPixel,

    /// `texture2D(s, gl_FragCoord.xy / size)`
    ReadAtScreen,
    /// `texture2D(s, uv)`, where the mesh has no camera.
    ReadOverQuad,
    /// `texture2DProj(s, r).x < r.z`
    DepthTest,
}

/// One side of an operation that makes sense only if both sides are in one space.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operand {
    Transformed(Chain),
    Uniform(LeafId),
}

#[derive(Debug, Clone, Copy)]
pub struct Meeting {
    pub site: Site,
    /// They were only ever added, as colours are too.
    pub is_sum: bool,
}

/// Ordered maps, so that the evidence that is shown does not depend on hashing.
#[derive(Debug, Default)]
pub struct Facts<'u> {
    pub leaves: Leaves<'u>,
    /// The products of matrices that reach `gl_Position`.
    pub to_position: BTreeMap<Chain, Site>,
    /// The values of `gl_Position` that no matrix uniform went into.
    pub positions_by_hand: Vec<(Value, Site)>,
    /// Every product of matrices that was applied to a vector.
    pub products: BTreeMap<Chain, Site>,
    /// What went into the operand of each matrix, through no other: `m * (position - p)`.
    pub operands: BTreeMap<(LeafId, Way, LeafId), Site>,
    /// Each pair is here both ways round.
    pub meetings: BTreeMap<(Operand, Operand), Meeting>,
    /// A uniform that is added to `x` of a product, alike for all vertices: `(m * position).x + k`.
    pub shifts: BTreeMap<(LeafId, Chain), Site>,
    /// Two matrices whose results are divided by `w` and subtracted. Each pair is here both ways round.
    pub motions: BTreeMap<(LeafId, LeafId), Site>,
    /// A sampler, and the product that gives its coordinate after a division by `w`.
    pub projective_lookups: BTreeMap<(LeafId, Chain), Site>,
    /// Where `gl_FragCoord` tells one half of the target from the other, by shader and line.
    pub halves_of_target: BTreeMap<(usize, usize), Site>,
    /// Where `gl_FragCoord.x` is cut into columns, which are the eyes' unless its `y` is cut into rows too.
    pub columns_of_target: Option<Site>,
    pub has_rows_of_target: bool,
    /// The vertex shader puts everything at the far plane, as a skybox does.
    pub at_far_plane: bool,
    pub varyings: FxHashMap<&'u str, Value>,
}

impl Facts<'_> {
    pub fn note(&mut self, how: Use, leaves: impl IntoIterator<Item = LeafId>, site: Site) {
        for leaf in leaves {
            if self.leaves[leaf].used(how).is_none() {
                self.leaves[leaf].uses.push((how, site));
            }
        }
    }

    /// Two uniforms that meet show nothing of their space, so a pair needs a transformed side.
    pub fn meet(&mut self, a: &Value, b: &Value, meeting: Meeting) {
        for ours in operands(a) {
            for theirs in operands(b) {
                if ours == theirs || matches!((ours, theirs), (Operand::Uniform(_), Operand::Uniform(_))) {
                    continue;
                }
                for pair in [(ours, theirs), (theirs, ours)] {
                    self.meetings.entry(pair).or_insert(meeting).is_sum &= meeting.is_sum;
                }
            }
        }
    }
}

fn operands(value: &Value) -> impl Iterator<Item = Operand> {
    // Which space a value is in is settled by its last two matrices.
    let shortened = value.chains().iter().map(|chain| Chain::of(chain.links().iter().copied().take(2)));
    shortened.map(Operand::Transformed).chain(value.leaves(Way::Vector).map(Operand::Uniform))
}
