//! What following the values through a program shows, before anything is concluded from it.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::names::{Form, Meaning, Name};
use super::value::{Chain, LeafId, Value};
use crate::analysis::tree::Module;
use crate::analysis::types::{Base, Scalar, Type};
use crate::syntax::Span;

/// An expression in one reading of one of the program's shaders.
#[derive(Debug, Clone, Copy)]
pub struct Site {
    pub shader: usize,
    pub reading: usize,
    pub span: Span,
}

#[derive(Debug)]
pub struct Leaf<'u> {
    pub uniform: &'u str,
    /// The uniform's name and any fields, as in `camera.view`.
    pub path: String,
    pub meaning: Meaning,
    /// It could take a point to clip space: a `mat4` that is no array, or four columns.
    pub is_4x4: bool,
}

/// One side of an operation that makes sense only if both sides are in one space.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operand {
    Transformed(Chain),
    Uniform(LeafId),
}

/// Ordered maps, so that the evidence that is shown does not depend on hashing.
#[derive(Debug, Default)]
pub struct Facts<'u> {
    pub leaves: Vec<Leaf<'u>>,
    by_path: FxHashMap<String, LeafId>,
    pub to_position: BTreeMap<Chain, Site>,
    /// Every product of matrices that was applied to a vector.
    pub products: BTreeMap<Chain, Site>,
    /// Each pair is here both ways round.
    pub meetings: BTreeMap<(Operand, Operand), Site>,
    /// Vector uniforms that went into the incident ray of a `reflect` or `refract`.
    pub in_incident_ray: BTreeSet<LeafId>,
    /// Those of them that then reached a cube map.
    pub reflected_into_cube: BTreeMap<LeafId, Site>,
    /// The vertex shader puts everything at the far plane, as a skybox does.
    pub at_far_plane: bool,
    pub varyings: FxHashMap<&'u str, Value>,
}

/// Nested structs multiply their fields, so the leaves of one uniform are counted.
const LEAVES_PER_UNIFORM: usize = 256;

impl<'u> Facts<'u> {
    /// The value of a uniform, registering its leaves.
    pub fn uniform(&mut self, module: &Module, name: &'u str, ty: Type) -> Value {
        self.member(module, name, name.to_owned(), ty, &mut { LEAVES_PER_UNIFORM })
    }

    fn member(&mut self, module: &Module, uniform: &'u str, path: String, ty: Type, allowance: &mut usize) -> Value {
        let Some(left) = allowance.checked_sub(1) else { return Value::default() };
        *allowance = left;
        if let Some(known) = module.struct_of(ty) {
            let member = |field: &crate::analysis::tree::Field| {
                self.member(module, uniform, format!("{path}.{}", field.name), field.ty, allowance)
            };
            return Value::structure(known.fields.iter().map(member).collect());
        }
        let length = ty.array.map(|size| size.length);
        let (form, is_4x4) = match ty.base {
            Base::Numeric { columns: columns @ 2.., .. } => (Form::Matrix, columns == 4 && length.is_none()),
            Base::Numeric { rows, .. }
                if matches!((rows, length), (3 | 4, Some(Some(3 | 4))) | (1, Some(Some(16))))
                    && Name::new(&path, Form::Matrix).is_matrix() =>
            {
                (Form::Matrix, length != Some(Some(3)))
            }
            Base::Numeric { scalar: Scalar::Float, rows: 3.., .. } => (Form::Vector, false),
            Base::Numeric { scalar: Scalar::Float, rows: 2, .. } => (Form::Vec2, false),
            Base::Numeric { rows: 1, .. } => (Form::Scalar, false),
            // Its type is a macro of the host's, so only its name can tell.
            Base::Unknown if Name::new(&path, Form::Matrix).is_matrix() => (Form::Matrix, true),
            Base::Unknown => (Form::Vector, false),
            _ => return Value::default(),
        };
        match (self.leaf(uniform, path, form, is_4x4), form) {
            (Some(leaf), Form::Matrix) => Value::matrix(leaf),
            (Some(leaf), Form::Vector) => Value::vector(leaf),
            _ => Value::default(),
        }
    }

    fn leaf(&mut self, uniform: &'u str, path: String, form: Form, is_4x4: bool) -> Option<LeafId> {
        if let Some(&known) = self.by_path.get(&path) {
            return Some(known);
        }
        let id = LeafId::try_from(self.leaves.len()).ok()?;
        let meaning = Name::new(&path, form).meaning(form);
        self.by_path.insert(path.clone(), id);
        self.leaves.push(Leaf { uniform, path, meaning, is_4x4 });
        Some(id)
    }

    /// A point in eye space from a vertex shader that is not at hand.
    pub fn in_eye_space(&mut self) -> Value {
        let view = self.leaf("", "view.".to_owned(), Form::Matrix, true);
        view.map(|leaf| Value::matrix(leaf).applied_to(&Value::default(), false)).unwrap_or_default()
    }

    pub fn meet(&mut self, a: &Value, b: &Value, site: Site) {
        fn operands(value: &Value) -> impl Iterator<Item = Operand> {
            // Which space a value is in is settled by its last two matrices.
            let shortened = value.chains().iter().map(|chain| Chain::of(chain.links().iter().copied().take(2)));
            shortened.map(Operand::Transformed).chain(value.untransformed().iter().copied().map(Operand::Uniform))
        }
        for (a, b) in operands(a).flat_map(|a| operands(b).map(move |b| (a, b))) {
            if a != b && (matches!(a, Operand::Transformed(_)) || matches!(b, Operand::Transformed(_))) {
                self.meetings.entry((a, b)).or_insert(site);
                self.meetings.entry((b, a)).or_insert(site);
            }
        }
    }
}
