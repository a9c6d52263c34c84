//! Tells a shader's stage from its content.

use crate::syntax::{TokenId, Unit};
use crate::{Code, Diagnostic, Stage};

fn reachable_words(unit: &Unit) -> impl DoubleEndedIterator<Item = (TokenId, &str)> {
    unit.words().filter(|&(id, _)| !unit.token(id).dead)
}

/// The stage that alone has this word, and whether only a shader of that stage would ever hold it.
/// A file of macros or functions that both stages share may well mention `attribute` or `dFdx`.
fn clue(word: &str) -> Option<(Stage, bool)> {
    Some(match word {
        "gl_Position" | "gl_PointSize" => (Stage::Vertex, true),
        "attribute" | "gl_VertexID" | "gl_InstanceID" => (Stage::Vertex, false),
        "gl_FragColor" | "gl_FragData" | "gl_FragDepth" | "gl_FragDepthEXT" => (Stage::Fragment, true),
        "gl_FragCoord" | "gl_FrontFacing" | "gl_PointCoord" | "discard" | "dFdx" | "dFdy" | "fwidth" => {
            (Stage::Fragment, false)
        }
        _ => return None,
    })
}

pub fn from_content(unit: &Unit) -> Result<Stage, Diagnostic> {
    let clues: Vec<_> = reachable_words(unit).filter_map(|(id, word)| Some((id, clue(word)?))).collect();
    let any_strong = clues.iter().any(|&(_, (_, strong))| strong);
    let mut best = clues.iter().filter(|&&(_, (_, strong))| strong == any_strong).map(|&(id, (stage, _))| (id, stage));
    let refuse = |message: String, at| Diagnostic::error(Code::UnknownStage, message).at(unit.place(at));
    let Some((first, stage)) = best.next() else {
        // An ES 3.00 fragment shader need not name anything built in. A vertex shader sets gl_Position.
        let has_output = reachable_words(unit).any(|(_, word)| word == "out");
        if unit.dialect == crate::syntax::Dialect::Es300 && has_output {
            return Ok(Stage::Fragment);
        }
        return Err(refuse("cannot tell whether this is a vertex or a fragment shader".to_owned(), 0)
            .with_help("name the file *.vert or *.frag, or pass --stage"));
    };
    match best.find(|&(_, other)| other != stage) {
        None => Ok(stage),
        Some((second, _)) => {
            let message =
                format!("this file has both stages in it: `{}` and `{}`", unit.text(first), unit.text(second));
            Err(refuse(message, second)
                .with_help("convert it once for each stage, with --stage and the -D that selects that stage"))
        }
    }
}
