//! WebGL2 allows no void or array operands for `,` and `?:`, which minifiers like to use on calls.
//! The functions that are called so are made to return `true`.

use super::constants::keep_last_operand;
use crate::Diagnostic;
use crate::analysis::Reading;
use crate::analysis::tree::{Callee, Expr, ExprKind, Function};
use crate::analysis::types::Type;
use crate::rewrite::{Rewriter, cannot_convert};
use crate::syntax::{Pos, Span};

pub fn rewrite(rewriter: &mut Rewriter) -> Result<(), Diagnostic> {
    for reading in &rewriter.analysis.readings {
        for expr in reading
            .module
            .exprs
            .iter()
            .filter(|expr| matches!(expr.kind, ExprKind::Sequence(..) | ExprKind::Select(..)))
        {
            operands(rewriter, reading, expr)?;
        }
    }
    for reading in &rewriter.analysis.readings {
        for function in reading.module.functions.iter().filter(|function| function.result == Type::VOID) {
            if rewriter.void_operands.contains(function.name) {
                return_true(rewriter, reading, function)?;
            }
        }
    }
    Ok(())
}

fn operands<'u>(rewriter: &mut Rewriter<'_, 'u>, reading: &Reading<'u>, expr: &Expr) -> Result<(), Diagnostic> {
    let module = &reading.module;
    for id in expr.kind.operands() {
        let operand = &module.exprs[id];
        match (&expr.kind, &operand.kind) {
            (_, ExprKind::Call(Callee::Function(function), _)) if operand.ty == Type::VOID => {
                rewriter.void_operands.insert(module.functions[*function].name);
            }
            (&ExprKind::Sequence(first, last), ExprKind::Variable(_))
                if id == first && module.has_array(operand.ty) =>
            {
                keep_last_operand(rewriter, reading, expr, last)?;
            }
            (ExprKind::Sequence(..), _) if module.has_array(operand.ty) => {
                let message = "WebGL2 does not allow an array, or a struct that holds one, beside a comma operator";
                return Err(cannot_convert(
                    message,
                    reading.stream.place(operand.span),
                    "make each side of the comma a statement of its own",
                ));
            }
            _ => {}
        }
    }
    Ok(())
}

fn return_true(rewriter: &mut Rewriter, reading: &Reading, function: &Function) -> Result<(), Diagnostic> {
    let stream = &reading.stream;
    let token = |pos: Pos| {
        stream.plain(pos).ok_or_else(|| {
            let message = format!(
                "`{}` must return a value to be an operand in WebGL2, but a macro writes part of it",
                function.name
            );
            cannot_convert(
                message,
                stream.place(Span::at(pos)),
                "call it in a statement of its own, not beside `,` or `?:`",
            )
        })
    };
    for &name in &function.declared_at {
        rewriter.edits.replace_token(token(name - 1)?, "bool");
    }
    for definition in &function.definitions {
        for &keyword in &definition.returns {
            rewriter.edits.replace_token(token(keyword)?, "return true");
        }
        rewriter.edits.replace_token(token(definition.span.end - 1)?, "return true; }");
    }
    Ok(())
}
