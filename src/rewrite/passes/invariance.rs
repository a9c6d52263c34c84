//! In ES 3.00 only outputs can be invariant, and the vertex shader's word is enough. So `invariant`
//! and its pragma go from fragment shaders.

use crate::rewrite::Rewriter;
use crate::syntax::{TokenId, TokenKind, Unit};
use crate::{Diagnostic, Stage};

/// For files that both stages may include: `invariant` in a vertex shader, and nothing otherwise.
const QUALIFIER_MACRO: &str = "MULTIVIEW_INVARIANT";
/// Defined in vertex shaders that include such a file.
const VERTEX_MACRO: &str = "MULTIVIEW_VERTEX";

pub fn rewrite(rewriter: &mut Rewriter) -> Result<(), Diagnostic> {
    let unit = rewriter.unit;
    for id in rewriter.spellings.all("invariant") {
        let pragma = unit
            .token(id)
            .directive
            .map(|directive| unit.directive(directive))
            .filter(|line| line.is_pragma(unit, &["STDGL", "invariant"]));
        if pragma.is_none() && !unit.is_code(id) {
            continue;
        }
        let whole =
            pragma.map(|pragma| (pragma.hash, pragma.newline - 1)).or(statement_end(unit, id).map(|end| (id, end)));
        let is_vertex = rewriter.analysis.stage == Some(Stage::Vertex);
        match (rewriter.stage_at(id), whole) {
            (Some(Stage::Vertex), _) => {}
            (Some(Stage::Fragment), whole) => {
                let (first, last) = whole.unwrap_or((id, id));
                rewriter.edits.remove(first, last);
            }
            (None, None) => {
                rewriter.edits.respell(id, QUALIFIER_MACRO);
                rewriter.header.define(QUALIFIER_MACRO, if is_vertex { "invariant" } else { "" });
            }
            (None, Some(_)) if unit.macro_around(id).is_some() => {}
            (None, Some((first, last))) => {
                rewriter.edits.line_before(first, &format!("#ifdef {VERTEX_MACRO}"));
                rewriter.edits.lines_after(last, &["#endif".to_owned()]);
                if is_vertex {
                    rewriter.header.define(VERTEX_MACRO, "");
                }
            }
        }
    }
    Ok(())
}

/// The `;` of `invariant a, b;`. `None` where `invariant` starts a declaration.
fn statement_end(unit: &Unit, keyword: TokenId) -> Option<TokenId> {
    let same_place = |id: &TokenId| unit.token(*id).directive == unit.token(keyword).directive;
    let rest = keyword + 1..unit.file(unit.token(keyword).file).tokens.end;
    let mut tokens = rest.take_while(same_place).filter(|&id| unit.kind(id) != TokenKind::Newline);
    loop {
        let (_name, after) = (tokens.next()?, tokens.next()?);
        match unit.text(after) {
            ";" => return Some(after),
            "," => {}
            _ => return None,
        }
    }
}
