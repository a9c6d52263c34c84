//! ES 3.00 has no `gl_MaxVaryingVectors`. `gl_MaxFragmentInputVectors` is the nearest, but need not be
//! equal: Chromium's software renderer has 31 and 32. So it stands in only where that cannot show.

use super::keywords::respell;
use crate::Diagnostic;
use crate::analysis::operators::Op;
use crate::analysis::tree::{ExprId, ExprKind};
use crate::analysis::{Reading, constant};
use crate::rewrite::{Rewriter, cannot_convert};

const OLD: &str = "gl_MaxVaryingVectors";
/// Both are at least this on every device that has WebGL2.
const LEAST: f64 = 15.0;

pub fn rewrite(rewriter: &mut Rewriter) -> Result<(), Diagnostic> {
    for Reading { stream, module } in rewriter.analysis.readings.iter().filter(|_| rewriter.spellings.contains(OLD)) {
        let is_small = |id: ExprId| constant::evaluate(module, id).is_some_and(|value| value < LEAST);
        let mut compared_with_small = vec![false; module.exprs.len()];
        for expr in &module.exprs {
            if let ExprKind::Binary(Op::Lt | Op::Gt | Op::Lte | Op::Gte | Op::Equal | Op::NonEqual, left, right) =
                expr.kind
            {
                (compared_with_small[left], compared_with_small[right]) = (is_small(right), is_small(left));
            }
        }
        let mut others =
            module.exprs.iter().zip(compared_with_small).filter(|(_, is_safe)| !is_safe).map(|(expr, _)| expr);
        if let Some(used) =
            others.find(|expr| matches!(expr.kind, ExprKind::BuiltIn(_)) && stream.text(expr.span.start) == OLD)
        {
            let message = format!("ES 3.00 has no `{OLD}`, nor any constant that is sure to equal it");
            return Err(cannot_convert(
                message,
                stream.place(used.span),
                "use a macro that the host defines from gl.getParameter(gl.MAX_VARYING_VECTORS)",
            ));
        }
    }
    respell(rewriter, OLD, "gl_MaxFragmentInputVectors");
    Ok(())
}
