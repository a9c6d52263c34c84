//! `gl_FragColor` and `gl_FragData` become declared outputs.
//!
//! With `GL_EXT_draw_buffers` on, WebGL1 copies `gl_FragColor` to every draw buffer, and lets a loop
//! variable index `gl_FragData`. ES 3.00 does neither, so copies after the author's `main` do.

use super::keywords::respell;
use crate::analysis::tree::ExprKind;
use crate::analysis::{Reading, constant};
use crate::manifest::FragmentOutput;
use crate::rewrite::Rewriter;
use crate::syntax::{DirectiveId, Span, words};
use crate::{Diagnostic, Stage};

const COLOR: &str = "gl_FragColor";
const DATA: &str = "gl_FragData";
/// WebGL2 promises four, and no browser has more than eight.
const DRAW_BUFFERS: (usize, usize) = (4, 8);

pub fn rewrite(rewriter: &mut Rewriter) -> Result<(), Diagnostic> {
    let color = name_for(rewriter, COLOR, "fragColor", "multiviewFragColor");
    let data = name_for(rewriter, DATA, "fragData", "multiviewFragData");
    if rewriter.analysis.stage != Some(Stage::Fragment) || rewriter.analysis.is_part {
        return Ok(());
    }
    let indices = Indices::of(rewriter);
    // A host may add the #extension line itself, and an index above 0 shows that it does.
    let extensions = rewriter.unit.reachable_directives().filter_map(|directive| directive.extension(rewriter.unit));
    let is_enabled =
        extensions.into_iter().any(|(name, behaviour)| name == words::DRAW_BUFFERS && behaviour != "disable");
    let has_many = is_enabled || indices.above_zero;
    let array = match (&color, data.clone()) {
        (None, None) => return Ok(()),
        (Some(color), None) if !has_many => {
            declare(rewriter, color.clone(), "");
            return Ok(());
        }
        (_, data) => data.unwrap_or_else(|| rewriter.names.add("fragData")),
    };
    let size = if has_many { "[gl_MaxDrawBuffers]" } else { "[1]" };
    if let Some(color) = &color {
        rewriter.header.define(color, &format!("{array}[0]"));
        if is_enabled {
            let guard = data.is_some().then(|| guard_of_color(rewriter));
            rewriter
                .main
                .after(guard, buffers(has_many).skip(1).map(|index| format!("{array}[{index}] = {array}[0];")));
        }
    }
    if indices.dynamic {
        let output = rewriter.names.add("fragDataOut");
        rewriter.header.declarations.push(format!("mediump vec4 {array}{size};"));
        rewriter.main.after(None, buffers(has_many).map(|index| format!("{output}[{index}] = {array}[{index}];")));
        declare(rewriter, output, size);
    } else {
        declare(rewriter, array, size);
    }
    Ok(())
}

/// Respells `old`, and returns the new name if a host can reach a use. A file that other shaders
/// include gets a name that none of them is likely to have, since all must agree on it.
fn name_for(rewriter: &mut Rewriter, old: &str, usual: &str, unlikely: &str) -> Option<String> {
    rewriter.spellings.all(old).next()?;
    let is_shared = rewriter.analysis.is_part || rewriter.spellings.all(old).any(|id| rewriter.is_included(id));
    let name = rewriter.names.add(if is_shared { unlikely } else { usual });
    respell(rewriter, old, &name);
    rewriter.spellings.in_reachable_code(old).next().map(|_| name)
}

/// The precision is that of the built-ins, and is spelt out because there may be no default.
fn declare(rewriter: &mut Rewriter, name: String, size: &str) {
    let layout = if size.is_empty() { "" } else { "layout(location = 0) " };
    rewriter.header.declarations.push(format!("{layout}out mediump vec4 {name}{size};"));
    rewriter.result.outputs.push(FragmentOutput {
        name,
        location: 0,
        draw_buffers: size.contains("gl_MaxDrawBuffers"),
    });
}

/// A constant index for each draw buffer. One that the device lacks stands for 0 again.
fn buffers(has_many: bool) -> impl Iterator<Item = String> {
    let (promised, most) = DRAW_BUFFERS;
    (0..if has_many { most } else { 1 }).map(move |index| {
        if index < promised { index.to_string() } else { format!("gl_MaxDrawBuffers > {index} ? {index} : 0") }
    })
}

/// For a shader whose `#if`s choose between the two: a macro that is defined in each branch that uses `gl_FragColor`.
fn guard_of_color(rewriter: &mut Rewriter) -> String {
    let mut branches: Vec<DirectiveId> = Vec::new();
    for Reading { stream, .. } in &rewriter.analysis.readings {
        for pos in (0..stream.tokens.len() as u32).filter(|&pos| stream.text(pos) == COLOR) {
            let definition =
                rewriter.unit.token(stream.origin(pos)).directive.and_then(|id| rewriter.unit.directive(id).within);
            branches.extend(definition.or(stream.regions.path(stream.region(pos)).next()));
        }
    }
    let guard = rewriter.names.add("MULTIVIEW_BROADCAST");
    for branch in branches {
        rewriter.edits.lines_after(rewriter.unit.directive(branch).newline - 1, &[format!("#define {guard}")]);
    }
    guard
}

/// How `gl_FragData` is indexed.
#[derive(Default)]
struct Indices {
    above_zero: bool,
    dynamic: bool,
}

impl Indices {
    fn of(rewriter: &Rewriter) -> Self {
        let mut indices = Self::default();
        if !rewriter.spellings.contains(DATA) {
            return indices;
        }
        indices.above_zero = rewriter
            .spellings
            .unparsed(DATA)
            .any(|id| !rewriter.unit.token(id).dead && !rewriter.unit.spells(id + 1, &["[", "0", "]"]));
        for Reading { stream, module } in &rewriter.analysis.readings {
            for expr in &module.exprs {
                if let ExprKind::Index(whole, index) = expr.kind
                    && matches!(module.exprs[whole].kind, ExprKind::BuiltIn(_))
                    && stream.text(module.exprs[whole].span.start) == DATA
                {
                    let Span { start, end } = module.exprs[index].span;
                    indices.above_zero |= constant::evaluate(module, index) != Some(0.0)
                        || (start..end).any(|pos| stream.token(pos).varies);
                    indices.dynamic |= !module.exprs[index].constant
                        || module.walk(index).any(|part| matches!(part.kind, ExprKind::Sequence(..)));
                }
            }
        }
        indices
    }
}
