//! What calls make of their arguments.

use super::products::is_row;
use super::{Evaluated, Flow, MOST_DEPTH, MOST_WORK};
use crate::Stage;
use crate::analysis::builtins;
use crate::analysis::eyes::facts::Use;
use crate::analysis::eyes::marks::{Components, Marks};
use crate::analysis::eyes::value::{LeafId, Value, Way};
use crate::analysis::tree::{Callee, Direction, Expr, ExprId, FunctionId};
use crate::analysis::types::{Base, Scalar};
use crate::syntax::Span;

fn mixed(values: &[Evaluated]) -> Value {
    values.iter().fold(Value::default(), |all, next| all.join(&next.value))
}

impl Flow<'_, '_> {
    pub(super) fn call(&mut self, callee: Callee, arguments: &[ExprId], expr: &Expr) -> Value {
        let values: Vec<Evaluated> = arguments.iter().map(|&argument| self.operand(argument)).collect();
        let name = self.stream.text(expr.span.start);
        let flips = || ["inverse", "transpose"].iter().filter(|word| name.to_ascii_lowercase().contains(*word)).count();
        match (callee, &values[..]) {
            (Callee::Constructor, _) => self.construct(&values, expr),
            (_, [matrix]) if expr.ty.is_matrix() && matrix.value.is_transform() && flips() == 1 => {
                matrix.value.flipped()
            }
            (Callee::Function(id), _) => self.enter(id, arguments, &values).unwrap_or_else(|| mixed(&values)),
            (Callee::BuiltIn(_), _) => self.built_in(name, &values, expr),
            // An `#if` that picks the sampler's type can spoil the match.
            (Callee::Unknown, [first, _, ..]) if first.value.has(Way::Sampler) && builtins::is_sampling(name) => {
                self.built_in(name, &values, expr)
            }
            (Callee::Unknown, _) => mixed(&values),
        }
    }

    fn construct(&mut self, values: &[Evaluated], expr: &Expr) -> Value {
        if self.module.struct_of(expr.ty).is_some() && expr.ty.array.is_none() {
            return Value::structure(values.iter().map(|field| field.value.clone()).collect());
        }
        match (values, expr.ty.numeric()) {
            ([only], Some((Scalar::Int, 1, 1))) => self.repeat("floor", only, only.value.clone(), expr.span),
            // One number in every component is a grey, not a point.
            ([only], _) if only.width() == 1 && !expr.ty.is_scalar() => {
                only.value.only(&[Way::Number, Way::Attribute]).marked(only.value.marks.only(Marks::VARIES))
            }
            ([_, _, ..], Some((_, columns @ 2.., _))) => self.construct_matrix(values, columns),
            (_, Some((_, 1, 3..))) => self.construct_vector(values, expr.span),
            _ => mixed(values),
        }
    }

    fn construct_vector(&mut self, values: &[Evaluated], span: Span) -> Value {
        let (mut vector, mut filled) = (Value::default(), 0);
        for next in values {
            if filled == 0 && next.width() <= 2 {
                self.note(Use::Sideways, next.value.leaves(Way::Number), span);
            }
            // A number shifts a picture only in `x` or `y`.
            let dropped: &[Way] = if filled < 2 { &[Way::Cosine] } else { &[Way::Cosine, Way::Number] };
            vector = vector.join(&next.value.without(dropped));
            filled = next.width().saturating_add(filled);
        }
        match values {
            [.., w] if filled == 4 && w.width() == 1 && w.value.has(Way::Attribute) => {
                vector.marked(Marks::PERSPECTIVE)
            }
            // `vec3(dot(v, tangent), dot(v, bitangent), dot(v, normal))` is `v`, turned.
            [x, _, _] if values.iter().all(|it| it.value.has(Way::Cosine)) && x.value == values[1].value => {
                vector.with(Way::Difference, x.value.leaves(Way::Cosine)).marked(Marks::VARIES)
            }
            [x, y, z] if self.constant(x) == Some(0.0) && self.constant(y) == Some(0.0) && z.expr.constant => {
                vector.marked(Marks::Z_AXIS)
            }
            _ => vector,
        }
    }

    fn construct_matrix(&mut self, values: &[Evaluated], columns: u8) -> Value {
        let all = mixed(values);
        if values.len() == 16 && all.terms().len() == 1 && values.iter().all(|it| it.value.has(Way::Number)) {
            return self.matrix_of(
                all.leaves(Way::Number).filter(|&leaf| self.facts.leaves[leaf].vectors() >= 16).collect(),
                true,
            );
        }
        let attributes = values.iter().filter(|it| it.is_spatial() && it.value.has(Way::Attribute)).count();
        let width = if values[0].is_spatial() { columns } else { 4 };
        match self.as_matrix(&all, width, columns == 4) {
            Some(matrix) => matrix,
            None if attributes < 3 => all.without(&[Way::Attribute]),
            None => all,
        }
    }

    /// `mat4(row[0], row[1], row[2], row[3])` is a matrix like any other. One that is worked out from a
    /// position and a rotation is not: it takes three vectors or more, all `width` wide.
    pub(super) fn as_matrix(&mut self, value: &Value, width: u8, is_4x4: bool) -> Option<Value> {
        let rows: Vec<LeafId> = value.leaves(Way::Vector).collect();
        let leaves = &self.facts.leaves;
        let are_rows = leaves.vectors(&rows) >= 3 && rows.iter().all(|&row| leaves[row].width() >= width);
        (are_rows && is_row(value) && !value.is(Marks::UNIT)).then(|| self.matrix_of(rows, is_4x4))
    }

    fn matrix_of(&mut self, leaves: Vec<LeafId>, is_4x4: bool) -> Value {
        leaves.iter().for_each(|&leaf| self.facts.leaves.read_as_matrix(leaf, is_4x4));
        Value::matrix(leaves)
    }

    fn built_in(&mut self, name: &str, values: &[Evaluated], expr: &Expr) -> Value {
        let span = expr.span;
        match (name, values) {
            ("textureSize", _) => Value::default(),
            (_, [sampler, at, ..]) if builtins::is_sampling(name) => match sampler.expr.ty.base {
                Base::Sampler("samplerCube") => self.look_into_cube(&at.value, span),
                _ => self.look_up(&sampler.value, &at.value, name.contains("Proj"), span),
            },
            ("dot", [a, b]) => self.dot(a, b, expr),
            ("distance", [a, b]) => {
                self.meet(a, b, false, span);
                if a.is_spatial() && self.difference(&a.value, &b.value, span).is_none() {
                    self.difference(&b.value, &a.value, span);
                }
                Value::default()
            }
            ("cross", [a, b]) => {
                self.meet(a, b, false, span);
                let result = a.value.join(&b.value);
                if self.stage == Some(Stage::Vertex) {
                    self.note(Use::Billboard, result.leaves(Way::Difference), span);
                }
                self.spread(b, &a.value, self.spread(a, &b.value, result))
            }
            ("reflect" | "refract" | "faceforward", [incident, normal, ..]) => {
                self.meet(incident, normal, false, span);
                let result = incident.value.join(&normal.value);
                if name == "faceforward" {
                    return result;
                }
                self.note(Use::Incident, incident.value.leaves(Way::Vector), span);
                self.note(Use::Specular, incident.value.leaves(Way::Difference), span);
                result.marked(Marks::BOUNCED)
            }
            ("mix", [a, b, weight]) => self.mix(a, b, &weight.value, expr),
            ("step", [edge, x]) => self.compare(edge, x, span),
            ("normalize", [vector]) if vector.is_spatial() => {
                self.note_direction(&vector.value, span);
                vector.value.clone().unmarked(Marks::STEP | Marks::PIXEL).marked(Marks::UNIT)
            }
            ("length", [vector]) => {
                let is_rim = vector.value.components == Components::XY && vector.value.is(Marks::UNIT);
                self.note(Use::Rim, vector.value.outermost().filter(|_| is_rim), span);
                Value::default()
            }
            ("floor" | "mod" | "fract" | "sign", [x, ..]) => self.repeat(name, x, mixed(values), span),
            ("smoothstep" | "pow", _) => {
                let all = mixed(values);
                if all.is(Marks::UNIT) {
                    self.note_facing(&all, span);
                }
                self.note(Use::Fresnel, all.leaves(Way::Cosine).filter(|_| name == "pow"), span);
                all.only(&[Way::Cosine, Way::Texel])
            }
            ("abs", [cosine]) if cosine.value.has(Way::Cosine) => {
                self.note(Use::Fresnel, cosine.value.leaves(Way::Cosine), span);
                cosine.value.clone()
            }
            ("exp" | "exp2" | "sin" | "cos", _) => Value::default(),
            _ => mixed(values).unmarked(Marks::PIXEL),
        }
    }

    fn dot(&mut self, a: &Evaluated, b: &Evaluated, expr: &Expr) -> Value {
        for (row, point) in [(a, b), (b, a)] {
            if row.value.is_transform() && !point.value.is_transform() {
                return self.apply(&row.value, &point.value, expr);
            }
        }
        self.meet(a, b, false, expr.span);
        let both = a.value.join(&b.value);
        let mut result = both.only(&[Way::Texel]);
        if both.is(Marks::BOUNCED) {
            self.note(Use::Specular, both.leaves(Way::Difference), expr.span);
        } else if a.value.has(Way::Difference) != b.value.has(Way::Difference) {
            self.note(Use::Cosine, both.leaves(Way::Difference), expr.span);
            result = result.with(Way::Cosine, both.leaves(Way::Difference));
        }
        for (ours, other) in [(a, b), (b, a)].into_iter().filter(|(ours, _)| ours.is_spatial()) {
            let is_attribute_row = ours.width() == 4 && matches!(ours.value.terms(), [(Way::Attribute, _)]);
            // `dot(p - centre, normalize(position - p))` is where a ray from `p` meets a sphere.
            if is_row(&ours.value) && other.value.is(Marks::UNIT) {
                let is_start = |&leaf: &LeafId| ours.value.has_leaf(Way::Vector, leaf);
                self.note(Use::Marched, other.value.leaves(Way::Difference).filter(is_start), expr.span);
            }
            if (is_row(&ours.value) || is_attribute_row) && other.value.is(Marks::VARIES) {
                result = result.join(&self.row_applied(&ours.value, &other.value, expr.span));
            } else if other.value.marks.without(Marks::UNIT) == Marks::Z_AXIS && other.value.terms().is_empty() {
                self.note(Use::Rim, ours.value.outermost(), expr.span);
            }
        }
        result
    }

    fn mix(&mut self, a: &Evaluated, b: &Evaluated, weight: &Value, expr: &Expr) -> Value {
        let either = a.value.join(&b.value);
        self.note(Use::Picks, weight.leaves(Way::Number), expr.span);
        if either.leaves(Way::Texel).any(|texture| self.facts.leaves[texture].name.is_of_one_side()) {
            self.note(Use::PicksOneOfTwo, weight.leaves(Way::Number), expr.span);
        }
        // The corners of a frustum, kept in a matrix.
        if either.is_transform() && a.is_spatial() && weight.is(Marks::SCREEN | Marks::QUAD) {
            return self.apply(&either, weight, expr);
        }
        let result = self.spread(b, weight, self.spread(a, weight, either));
        if a.width() <= 2 { result.join(&weight.only(&[Way::Number])) } else { result }
    }

    /// `floor(gl_FragCoord.x / eyeWidth)` numbers the eyes. `mod(gl_FragCoord.xy, 4.0)` tiles a pattern.
    fn repeat(&mut self, name: &str, x: &Evaluated, all: Value, span: Span) -> Value {
        if x.value.is(Marks::PIXEL) {
            let is_across = x.width() == 1 && x.value.components == Components::X;
            if is_across && (name != "fract" || all.is(Marks::FACTOR_OF_TWO)) {
                let site = self.at(span);
                self.facts.columns_of_target.get_or_insert(site);
            }
            self.facts.has_rows_of_target |= x.value.components.has(Components::Y);
        }
        if name == "floor" { all } else { all.unmarked(Marks::PIXEL | Marks::SCREEN | Marks::QUAD) }
    }

    /// Runs a function. `None` if it has no body here, or running it would cost too much.
    pub(super) fn enter(&mut self, id: FunctionId, arguments: &[ExprId], values: &[Evaluated]) -> Option<Value> {
        let function = &self.module.functions[id];
        if function.definitions.is_empty()
            || self.work > MOST_WORK
            || self.depth > MOST_DEPTH
            || self.calls.iter().any(|call| call.0 == id)
        {
            return None;
        }
        let conditions = self.conditions;
        self.calls.push((id, Value::default()));
        for definition in &function.definitions {
            self.conditions = conditions + usize::from(function.definitions.len() > 1);
            for (parameter, value) in definition.parameters.iter().zip(values) {
                parameter.iter().for_each(|&parameter| self.bind(parameter, value.value.clone()));
            }
            self.statements(&definition.body);
            self.conditions = conditions + usize::from(function.definitions.len() > 1);
            for ((parameter, (_, direction)), &argument) in
                definition.parameters.iter().zip(&function.parameters).zip(arguments)
            {
                if let Some(parameter) = parameter.filter(|_| *direction != Direction::In) {
                    self.assign(argument, self.variables[parameter].value.clone(), self.module.exprs[argument].span);
                }
            }
        }
        self.conditions = conditions;
        self.calls.pop().map(|(_, result)| result)
    }
}
