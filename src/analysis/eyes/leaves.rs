//! The things that are judged: each uniform, each field of a uniform struct, and each attribute.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use super::facts::{Site, Use};
use super::names::{Form, Meaning, Name};
use super::value::{LeafId, Value, Way};
use crate::analysis::tree::Module;
use crate::analysis::types::{Base, Scalar, Type};

#[derive(Debug)]
pub struct Leaf<'u> {
    /// The declared name.
    pub variable: &'u str,
    /// That name and any fields, as in `camera.view`.
    pub path: String,
    pub ty: Type,
    pub form: Form,
    pub name: Name,
    pub meaning: Meaning,
    /// It could take a point to clip space: a `mat4` that is no array, or four columns.
    pub is_4x4: bool,
    /// Where it is declared, if it is an attribute.
    pub attribute: Option<Site>,
    /// The first place of each use that was seen.
    pub uses: Vec<(Use, Site)>,
}

impl Leaf<'_> {
    pub fn used(&self, how: Use) -> Option<Site> {
        self.uses.iter().find(|known| known.0 == how).map(|known| known.1)
    }

    /// What its name says if it is taken for a matrix, or a row of one.
    pub fn meaning_as_matrix(&self) -> Meaning {
        Name::new(&self.path, Form::Matrix).meaning()
    }

    /// The components of a vector, or of an array's element.
    pub fn width(&self) -> u8 {
        self.ty.element().numeric().map_or(0, |(.., rows)| rows)
    }

    /// How many rows of a matrix it could hold.
    pub fn vectors(&self) -> u32 {
        let columns = self.ty.element().numeric().map_or(1, |(_, columns, _)| columns);
        self.ty.array.map_or(columns.into(), |size| size.length.unwrap_or(4))
    }
}

#[derive(Debug, Default)]
pub struct Leaves<'u> {
    all: Vec<Leaf<'u>>,
    by_path: FxHashMap<String, LeafId>,
}

/// Nested structs multiply their fields, so the leaves of one uniform are counted.
const LEAVES_PER_UNIFORM: usize = 256;

impl<'u> Leaves<'u> {
    pub fn iter(&self) -> impl Iterator<Item = (LeafId, &Leaf<'u>)> {
        self.all.iter().enumerate().map(|(id, leaf)| (id as LeafId, leaf))
    }

    /// How many rows of a matrix these could hold between them.
    pub fn vectors(&self, leaves: &[LeafId]) -> u32 {
        leaves.iter().fold(0, |sum, &leaf| sum.saturating_add(self[leaf].vectors()))
    }

    /// The value of a uniform, registering its leaves.
    pub fn uniform(&mut self, module: &Module, name: &'u str, ty: Type) -> Value {
        self.member(module, name, name.to_owned(), ty, &mut { LEAVES_PER_UNIFORM })
    }

    pub fn attribute(&mut self, name: &'u str, ty: Type, declared: Site) -> Option<LeafId> {
        let words = name.strip_prefix('a').filter(|rest| rest.starts_with(char::is_uppercase)).unwrap_or(name);
        let id = self.add(name, format!("attribute {name}"), Name::new(words, form_of(name, ty)?), ty)?;
        self[id].attribute.get_or_insert(declared);
        Some(id)
    }

    /// A point in eye space from a vertex shader that is not at hand.
    pub fn in_eye_space(&mut self) -> Value {
        let view = self.add("", "view.".to_owned(), Name::new("view", Form::Matrix), Type::matrix(4, 4));
        Value::matrix(view).applied()
    }

    /// The shader builds a matrix from these vectors, so their names are read as a matrix's.
    pub fn read_as_matrix(&mut self, id: LeafId, is_4x4: bool) {
        let leaf = &mut self[id];
        leaf.is_4x4 |= is_4x4;
        leaf.meaning = match (leaf.meaning, leaf.meaning_as_matrix()) {
            (_, camera @ Meaning::Camera(_)) if is_4x4 => camera,
            (known @ Meaning::Camera(_), _) | (known, Meaning::Unknown) => known,
            (_, as_matrix) => as_matrix,
        };
    }

    fn member(&mut self, module: &Module, uniform: &'u str, path: String, ty: Type, allowance: &mut usize) -> Value {
        if *allowance == 0 {
            return Value::default();
        }
        *allowance -= 1;
        if let Some(known) = module.struct_of(ty) {
            let mut fields = Vec::new();
            for field in &known.fields {
                fields.push(self.member(module, uniform, format!("{path}.{}", field.name), field.ty, allowance));
            }
            return Value::structure(fields);
        }
        let Some(form) = form_of(&path, ty) else { return Value::default() };
        let known = self.by_path.get(&path).copied();
        let Some(leaf) = known.or_else(|| self.add(uniform, path.clone(), Name::new(&path, form), ty)) else {
            return Value::default();
        };
        match form {
            Form::Matrix => Value::matrix([leaf]),
            Form::Vector => Value::of(Way::Vector, leaf),
            Form::Vec2 | Form::Scalar => Value::of(Way::Number, leaf),
            Form::Sampler => Value::of(Way::Sampler, leaf),
        }
    }

    /// `None` once there are more leaves than ids.
    fn add(&mut self, variable: &'u str, path: String, name: Name, ty: Type) -> Option<LeafId> {
        if let Some(&known) = self.by_path.get(&path) {
            return Some(known);
        }
        let id = LeafId::try_from(self.all.len()).ok()?;
        self.by_path.insert(path.clone(), id);
        let (form, meaning) = (name.form, name.meaning());
        let is_4x4 = form == Form::Matrix && is_4x4(ty);
        self.all.push(Leaf { variable, path, ty, form, name, meaning, is_4x4, attribute: None, uses: Vec::new() });
        Some(id)
    }
}

/// `None` for a type that holds no part of a camera, such as `ivec3`.
fn form_of(path: &str, ty: Type) -> Option<Form> {
    let length = ty.array.and_then(|size| size.length);
    let is_named_as_matrix = || Name::new(path, Form::Matrix).is_matrix();
    Some(match (ty.base, length) {
        (Base::Numeric { columns: 2.., .. }, _) => Form::Matrix,
        // Cross-compilers write a matrix as `vec4 m[4]` or `float m[16]`.
        (Base::Numeric { rows: 3 | 4, .. }, Some(3 | 4)) | (Base::Numeric { rows: 1, .. }, Some(16))
            if is_named_as_matrix() =>
        {
            Form::Matrix
        }
        (Base::Numeric { scalar: Scalar::Float, rows: 3.., .. }, _) => Form::Vector,
        (Base::Numeric { rows: 2, .. }, _) => Form::Vec2,
        (Base::Numeric { rows: 1, .. }, _) => Form::Scalar,
        (Base::Sampler(_), _) => Form::Sampler,
        // Its type is a macro of the host's, so only its name can tell.
        (Base::Unknown, _) if is_named_as_matrix() => Form::Matrix,
        (Base::Unknown, _) => Form::Vector,
        _ => return None,
    })
}

fn is_4x4(matrix: Type) -> bool {
    match (matrix.base, matrix.array) {
        (Base::Numeric { columns: 1, .. }, Some(size)) => size.length != Some(3),
        (Base::Numeric { columns, .. }, array) => columns == 4 && array.is_none(),
        _ => true,
    }
}

impl<'u> Index<LeafId> for Leaves<'u> {
    type Output = Leaf<'u>;

    fn index(&self, id: LeafId) -> &Leaf<'u> {
        &self.all[usize::from(id)]
    }
}

impl IndexMut<LeafId> for Leaves<'_> {
    fn index_mut(&mut self, id: LeafId) -> &mut Self::Output {
        &mut self.all[usize::from(id)]
    }
}
