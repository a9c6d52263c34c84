//! The functions and variables that GLSL ES provides.

use std::sync::{LazyLock, OnceLock};

use rustc_hash::FxHashMap;

use super::types::{ArraySize, Scalar, Type};
use crate::Stage;
use crate::syntax::{Dialect, words};

#[derive(Debug)]
pub struct Signature {
    pub result: Type,
    pub parameters: Vec<Type>,
    /// The index of its `out` parameter.
    pub writes: Option<usize>,
}

/// A function's lines in the table, read when a shader first calls it.
#[derive(Default)]
struct Function {
    patterns: Vec<&'static str>,
    signatures: OnceLock<Vec<Signature>>,
}

static FUNCTIONS: LazyLock<FxHashMap<&str, Function>> = LazyLock::new(|| {
    let mut functions = FxHashMap::<_, Function>::default();
    let lines = include_str!("builtins.txt").lines().filter(|line| !line.starts_with('#'));
    for (names, patterns) in lines.filter_map(|line| line.split_once(" = ")) {
        names.split(' ').for_each(|name| functions.entry(name).or_default().patterns.push(patterns));
    }
    functions
});

/// Whether ES 3.00 has a built-in function of this name, which no shader may then define.
pub fn is_new_function(name: &str) -> bool {
    FUNCTIONS.contains_key(name) && words::new_sampling_name(name).is_none()
}

/// Empty if there is no such function. ES 1.00 gets those of both versions, since a function of the
/// author's is always preferred to one that only ES 3.00 has.
pub fn signatures(name: &str, dialect: Dialect) -> &'static [Signature] {
    let is_gone = || dialect == Dialect::Es300 && words::new_sampling_name(name).is_some();
    FUNCTIONS.get(name).filter(|_| !is_gone()).map_or(&[], |function| {
        let patterns = function.patterns.iter().flat_map(|line| line.split(' '));
        function.signatures.get_or_init(|| patterns.flat_map(instances).collect())
    })
}

pub fn function_names() -> impl Iterator<Item = &'static str> {
    FUNCTIONS.keys().copied()
}

/// Whether ES 1.00 has the function with no extension and in both stages.
#[rustfmt::skip]
pub fn is_old_function(name: &str) -> bool {
    matches!(name,
        "radians" | "degrees" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "pow" | "exp" | "log" | "exp2"
        | "log2" | "sqrt" | "inversesqrt" | "abs" | "sign" | "floor" | "ceil" | "fract" | "mod" | "min" | "max"
        | "clamp" | "mix" | "step" | "smoothstep" | "length" | "distance" | "dot" | "cross" | "normalize"
        | "faceforward" | "reflect" | "refract" | "matrixCompMult" | "lessThan" | "lessThanEqual" | "greaterThan"
        | "greaterThanEqual" | "equal" | "notEqual" | "any" | "all" | "not" | "texture2D" | "texture2DProj"
        | "textureCube")
}

pub fn is_derivative(name: &str) -> bool {
    matches!(name, "dFdx" | "dFdy" | "fwidth")
}

pub fn is_sampling(name: &str) -> bool {
    name.starts_with("texture") || name.starts_with("texel")
}

fn instances(pattern: &'static str) -> impl Iterator<Item = Signature> {
    let names = move || pattern.split(['(', ',', ')']).filter(|name| !name.is_empty());
    let count = match names().find(|name| name.len() == 1 || name.starts_with('g')) {
        Some("M") => 9,
        Some(name) if name.starts_with('g') => 3,
        Some(_) => 4,
        None => 1,
    };
    (0..count).map(move |choice: u8| {
        let mut types = names().map(|name| match name.trim_start_matches('&') {
            "F" => Type::vector(Scalar::Float, choice + 1),
            "I" => Type::vector(Scalar::Int, choice + 1),
            "U" => Type::vector(Scalar::UInt, choice + 1),
            "B" => Type::vector(Scalar::Bool, choice + 1),
            "M" => Type::matrix(choice / 3 + 2, choice % 3 + 2),
            name => match name.strip_prefix('g') {
                Some(rest) => Type::named(&format!("{}{rest}", ["", "i", "u"][usize::from(choice)])),
                None => Type::named(name),
            }
            .unwrap_or(Type::UNKNOWN),
        });
        let result = types.next().unwrap_or(Type::UNKNOWN);
        Signature {
            result,
            parameters: types.collect(),
            writes: names().skip(1).position(|name| name.starts_with('&')),
        }
    })
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// With a typical value; the device's own is not known here.
    Constant(i32),
    Input,
    Output,
}

#[derive(Debug, Clone, Copy)]
pub struct Variable {
    pub ty: Type,
    pub access: Access,
    /// The only stage that has it.
    pub stage: Option<Stage>,
}

/// `gl_DepthRange` is not here: as a struct, it is declared into each module that uses it.
pub fn variable(name: &str, dialect: Dialect) -> Option<Variable> {
    use {Access::*, Stage::*};
    let old = dialect == Dialect::Es100;
    let vec = |rows| Type::vector(Scalar::Float, rows);
    let (ty, access, stage) = match name.strip_prefix("gl_")? {
        "Position" => (vec(4), Output, Some(Vertex)),
        "PointSize" => (vec(1), Output, Some(Vertex)),
        "VertexID" | "InstanceID" | "DrawID" => (Type::INT, Input, Some(Vertex)),
        "FragCoord" => (vec(4), Input, Some(Fragment)),
        "PointCoord" => (vec(2), Input, Some(Fragment)),
        "FrontFacing" => (Type::BOOL, Input, Some(Fragment)),
        "FragDepth" => (vec(1), Output, Some(Fragment)),
        "FragDepthEXT" if old => (vec(1), Output, Some(Fragment)),
        "FragColor" if old => (vec(4), Output, Some(Fragment)),
        "FragData" if old => {
            (Type { array: Some(ArraySize { written: None, length: None }), ..vec(4) }, Output, Some(Fragment))
        }
        "ViewID_OVR" => (Type::UINT, Input, None),
        "MaxVaryingVectors" if old => (Type::INT, Constant(15), None),
        "MaxFragmentInputVectors" => (Type::INT, Constant(15), None),
        "MaxVertexAttribs" | "MaxVertexOutputVectors" | "MaxVertexTextureImageUnits" | "MaxTextureImageUnits" => {
            (Type::INT, Constant(16), None)
        }
        "MaxVertexUniformVectors" => (Type::INT, Constant(256), None),
        "MaxFragmentUniformVectors" => (Type::INT, Constant(224), None),
        "MaxCombinedTextureImageUnits" => (Type::INT, Constant(32), None),
        "MaxDrawBuffers" => (Type::INT, Constant(8), None),
        "MinProgramTexelOffset" => (Type::INT, Constant(-8), None),
        "MaxProgramTexelOffset" => (Type::INT, Constant(7), None),
        _ => return None,
    };
    Some(Variable { ty, access, stage })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_type_in_the_table_exists() {
        for name in function_names() {
            let signatures = signatures(name, Dialect::Es100);
            assert!(!signatures.is_empty(), "{name}");
            for signature in signatures {
                assert!(signature.parameters.iter().chain([&signature.result]).all(|ty| !ty.is_unknown()), "{name}");
            }
        }
    }
}
