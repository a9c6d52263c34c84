//! Declarations and assignments.

use super::Flow;
use crate::analysis::eyes::facts::Use;
use crate::analysis::eyes::marks::{Components, Marks};
use crate::analysis::eyes::names::{Form, Hint, Name};
use crate::analysis::eyes::value::{Value, Way};
use crate::analysis::tree::{Declaration, ExprId, ExprKind, Symbol, SymbolId, SymbolKind};
use crate::syntax::{Pos, Span};

#[derive(Clone, Default)]
pub struct Variable {
    pub value: Value,
    /// [`Flow::conditions`] where it was declared.
    conditions: usize,
}

impl Flow<'_, '_> {
    pub(super) fn declare(&mut self, declaration: &Declaration) {
        for declarator in &declaration.declarators {
            if matches!(self.module.symbols[declarator.symbol].kind, SymbolKind::Variable | SymbolKind::Constant(_)) {
                let value = declarator.initialiser.map(|value| self.evaluate(value)).unwrap_or_default();
                self.note_name(&self.module.symbols[declarator.symbol], &value, declarator.span);
                self.bind(declarator.symbol, value);
            }
        }
    }

    pub(super) fn bind(&mut self, id: SymbolId, value: Value) {
        let symbol = &self.module.symbols[id];
        let variable = &mut self.variables[symbol.family];
        let is_first = symbol.family == id && !symbol.global;
        *variable =
            Variable { value: if is_first { value } else { variable.value.join(&value) }, conditions: self.conditions };
    }

    /// What the author calls a value tells of the uniform in it: `vec3 viewDir = p - position;`.
    fn note_name(&mut self, symbol: &Symbol, value: &Value, span: Span) {
        let name = || Name::new(symbol.name, Form::Vector);
        if symbol.ty.is_scalar() && value.is(Marks::PIXEL) && name().is_about_eyes() {
            self.note_halves_of_target(span);
        }
        if symbol.ty.is_scalar() && value.has(Way::Cosine) && name().hints(Hint::Facing) {
            self.note(Use::Fresnel, value.leaves(Way::Cosine), span);
        }
        let way = if value.is_uniform_vector() { Way::Vector } else { Way::Difference };
        let is_of_one_point = value.leaves(way).count() == 1 && !value.is(Marks::BOUNCED);
        if is_of_one_point && matches!(symbol.ty.numeric(), Some((_, 1, 3..))) && name().is_eye_or_view_vector() {
            self.note(Use::CalledAnEye, value.leaves(way), span);
        }
    }

    pub(super) fn assign(&mut self, target: ExprId, value: Value, span: Span) {
        let expr = &self.module.exprs[target];
        let (variable, declared_at): (&mut Variable, Option<Pos>) = match expr.kind {
            ExprKind::Variable(symbol) => {
                self.note_name(&self.module.symbols[symbol], &value, span);
                (&mut self.variables[self.module.symbols[symbol].family], Some(self.module.symbols[symbol].at))
            }
            ExprKind::BuiltIn(_) if self.stream.text(expr.span.start) == "gl_Position" => {
                if self.position.value.chains().is_empty() {
                    self.position_set_at = span;
                }
                (&mut self.position, None)
            }
            ExprKind::Field(whole, index) => {
                let changed = self.evaluate(whole).with_field(index, value);
                return self.assign(whole, changed, span);
            }
            ExprKind::Swizzle(whole) | ExprKind::Index(whole, _) => {
                // `p.xyz = ...` sets all that matters of a point.
                let is_all =
                    matches!(expr.kind, ExprKind::Swizzle(_)) && matches!(expr.ty.numeric(), Some((_, _, 3..)));
                let named = self.swizzled(expr);
                if matches!(named, Components::X | Components::XY) {
                    self.note(Use::Sideways, value.leaves(Way::Number), span);
                }
                let sets_depth = named == Components::W && value.has(Way::Attribute);
                let changed = match is_all {
                    true if value.chains().is_empty() || self.evaluate(whole).chains() != value.chains() => value,
                    true => value.with_components(Components::ALL),
                    false if sets_depth => self.evaluate(whole).join(&value).marked(Marks::PERSPECTIVE),
                    false => self.evaluate(whole).join(&value),
                };
                return self.assign(whole, changed, span);
            }
            _ => return,
        };
        let (regions, here) = (&self.stream.regions, self.stream.region(span.start));
        let always_compiled =
            declared_at.map_or(regions.is_certain(here), |at| regions.implies(self.stream.region(at), here));
        variable.value =
            if always_compiled && variable.conditions == self.conditions { value } else { variable.value.join(&value) };
    }
}
