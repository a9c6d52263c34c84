//! Computes scalar constants, for array sizes and indices.

use rustc_hash::FxHashSet;

use super::Reading;
use super::builtins::{Access, Variable};
use super::operators::{Op, UnaryOp};
use super::tree::{Callee, ExprId, ExprKind, Module, SymbolKind};
use super::types::Scalar;

/// Constants built from constants can double the work at each step, so steps are counted.
const FUEL: u32 = 1000;

/// `None` if it is not a constant, depends on the device, or takes more than scalar arithmetic.
pub fn evaluate(module: &Module, id: ExprId) -> Option<f64> {
    evaluate_within(module, id, false, &mut { FUEL })
}

/// As [`evaluate`], with typical values for the `gl_Max...` constants.
pub fn evaluate_for_some_device(module: &Module, id: ExprId) -> Option<f64> {
    evaluate_within(module, id, true, &mut { FUEL })
}

/// Whether a constant is the same whatever the host defines.
pub fn is_fixed(reading: &Reading, id: ExprId) -> bool {
    let Reading { stream, module } = reading;
    let (mut pending, mut seen) = (vec![id], FxHashSet::default());
    while let Some(id) = pending.pop() {
        let span = module.exprs[id].span;
        if (span.start..span.end)
            .any(|pos| stream.token(pos).varies || stream.region(pos) != stream.region(span.start - 1))
        {
            return false;
        }
        for expr in module.walk(id) {
            let ExprKind::Variable(symbol) = expr.kind else { continue };
            match module.symbols[symbol].kind {
                SymbolKind::Constant(Some(value)) if stream.is_certain(module.symbols[symbol].at) => {
                    pending.extend(seen.insert(value).then_some(value));
                }
                _ => return false,
            }
        }
    }
    true
}

fn evaluate_within(module: &Module, id: ExprId, any_device: bool, fuel: &mut u32) -> Option<f64> {
    *fuel = fuel.checked_sub(1)?;
    let expr = &module.exprs[id];
    let Some((scalar, 1, 1)) = expr.ty.numeric() else { return None };
    let mut value = |id| evaluate_within(module, id, any_device, fuel);
    let exact = match expr.kind {
        ExprKind::Literal(literal) => literal,
        ExprKind::BuiltIn(Variable { access: Access::Constant(typical), .. }) if any_device => typical.into(),
        ExprKind::Variable(symbol) => match module.symbols[symbol].kind {
            SymbolKind::Constant(Some(initialiser)) => value(initialiser)?,
            _ => return None,
        },
        ExprKind::Unary(UnaryOp::Plus, operand) => value(operand)?,
        ExprKind::Unary(UnaryOp::Minus, operand) => -value(operand)?,
        ExprKind::Unary(UnaryOp::Not, operand) => f64::from(value(operand)? == 0.0),
        ExprKind::Binary(op, left, right) => binary(op, value(left)?, value(right)?)?,
        ExprKind::Select(condition, then, otherwise) => {
            let chosen = if value(condition)? == 0.0 { otherwise } else { then };
            value(chosen)?
        }
        ExprKind::Sequence(_, last) if expr.constant => value(last)?,
        ExprKind::Length(array) => {
            let size = module.exprs[array].ty.array?;
            size.length.map(f64::from).or_else(|| value(size.written?))?
        }
        ExprKind::Call(Callee::Constructor, ref arguments) if arguments.len() == 1 => value(arguments[0])?,
        _ => return None,
    };
    match scalar {
        Scalar::Bool => Some(f64::from(exact != 0.0)),
        Scalar::Float => Some(f64::from(exact as f32)),
        // How an overflow wraps is the browser's business.
        Scalar::Int | Scalar::UInt => (exact.abs() <= f64::from(i32::MAX)).then(|| exact.trunc()),
    }
}

fn binary(op: Op, left: f64, right: f64) -> Option<f64> {
    Some(match op {
        Op::Add => left + right,
        Op::Sub => left - right,
        Op::Mult => left * right,
        Op::Div if right != 0.0 => left / right,
        Op::Lt => f64::from(left < right),
        Op::Gt => f64::from(left > right),
        Op::Lte => f64::from(left <= right),
        Op::Gte => f64::from(left >= right),
        Op::Equal => f64::from(left == right),
        Op::NonEqual | Op::Xor => f64::from(left != right),
        Op::And => f64::from(left != 0.0 && right != 0.0),
        Op::Or => f64::from(left != 0.0 || right != 0.0),
        _ => return None,
    })
}
