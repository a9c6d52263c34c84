//! Constant expressions that ES 3.00 no longer accepts: those with a comma operator, and integer
//! literals that do not fit 32 bits.

use crate::Diagnostic;
use crate::analysis::Reading;
use crate::analysis::tree::{Expr, ExprId, ExprKind};
use crate::rewrite::{Rewriter, cannot_convert};
use crate::syntax::{Span, TokenId, TokenKind, integer_value};

pub fn rewrite(rewriter: &mut Rewriter) -> Result<(), Diagnostic> {
    let unit = rewriter.unit;
    let numbers =
        (0..unit.tokens.len() as TokenId).filter(|&id| unit.kind(id) == TokenKind::Number && unit.is_code(id));
    for id in numbers.filter(|&id| {
        unit.text(id).len() > 9 && integer_value(unit.text(id)).is_some_and(|value| value > u32::MAX.into())
    }) {
        // What WebGL1 clamps it to. As an int, that is -1.
        rewriter.edits.respell(id, "0xFFFFFFFF");
    }
    for reading in &rewriter.analysis.readings {
        let module = &reading.module;
        if !module.exprs.iter().any(|expr| matches!(expr.kind, ExprKind::Sequence(..))) {
            continue;
        }
        let sampler_indices = module.exprs.iter().filter_map(|expr| match expr.kind {
            ExprKind::Index(_, index) if module.has_sampler(expr.ty) => Some(index),
            _ => None,
        });
        for root in
            module.needed_constant.iter().copied().chain(sampler_indices).filter(|&root| module.exprs[root].constant)
        {
            for expr in module.walk(root) {
                if let ExprKind::Sequence(_, last) = expr.kind {
                    keep_last_operand(rewriter, reading, expr, last)?;
                }
            }
        }
    }
    Ok(())
}

/// Turns `a, b` into `b`, for an `a` that does nothing.
pub fn keep_last_operand(
    rewriter: &mut Rewriter,
    reading: &Reading,
    sequence: &Expr,
    last: ExprId,
) -> Result<(), Diagnostic> {
    let stream = &reading.stream;
    let comma = (sequence.span.start..reading.module.exprs[last].span.start).rev().find(|&pos| stream.text(pos) == ",");
    let (first, comma) =
        comma.and_then(|comma| stream.written(Span::new(sequence.span.start, comma + 1))).ok_or_else(|| {
            let message =
                "ES 3.00 does not allow a comma operator here, and this one is spread over macros or #if branches";
            cannot_convert(message, stream.place(sequence.span), "remove all but the last operand")
        })?;
    rewriter.edits.remove(first, comma);
    Ok(())
}
