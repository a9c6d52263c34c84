//! Swizzles and indices.

use super::{Evaluated, Flow};
use crate::analysis::eyes::facts::Use;
use crate::analysis::eyes::marks::{Components, Marks};
use crate::analysis::eyes::value::{Value, Way};
use crate::analysis::tree::{Expr, ExprId};

impl Flow<'_, '_> {
    /// Some components of a vector.
    pub(super) fn pick(&mut self, whole: Value, named: Components, expr: &Expr) -> Value {
        if whole.is_transform() {
            self.note(Use::ReadForW, whole.outermost().filter(|_| named == Components::W), expr.span);
            return whole;
        }
        let is_narrow = matches!(expr.ty.numeric(), Some((.., ..=2)));
        let numbers = whole.leaves(Way::Vector).filter(|_| is_narrow && whole.is_uniform_vector());
        let part = whole.with(Way::Number, numbers).with_components(whole.components.picked(named));
        if part.components == Components::W {
            self.note(Use::ReadForW, part.outermost(), expr.span);
        }
        part
    }

    pub(super) fn index(&mut self, whole: ExprId, index: ExprId, expr: &Expr) -> Value {
        let (whole, index) = (self.operand(whole), self.operand(index));
        let Some(array) = whole.expr.ty.array else {
            return match self.constant(&index) {
                Some(at) if expr.ty.is_scalar() => self.pick(whole.value, Components::at(at as u8), expr),
                _ => whole.value,
            };
        };
        if index.expr.constant {
            return whole.value;
        }
        // A loop may run over a matrix's rows.
        if index.value.is_empty() && matches!(array.length, Some(3 | 4)) {
            return whole.value;
        }
        let how = if array.length == Some(2) { Use::PicksOneOfTwo } else { Use::Picks };
        if !index.value.is(Marks::VARIES) {
            self.note(how, index.value.leaves(Way::Number), expr.span);
        }
        let element = Evaluated { expr, ..whole };
        // One number picks a corner of the screen, so it stands for both axes.
        self.spread(&element, &index.value.with_components(Components::XY), element.value.clone())
            .marked(Marks::INDEXED)
    }
}
