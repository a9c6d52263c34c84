//! Warns when the copies for the views take a stage past what WebGL2 guarantees, which is all that
//! Adreno GPUs have. Sixty `mat4` bones, two `mat4` cameras and a `mat3` are 251 vectors, and 262 once split.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use crate::analysis::Reading;
use crate::analysis::tree::{Module, Symbol, SymbolKind};
use crate::analysis::types::{Base, Type};
use crate::rewrite::Rewriter;
use crate::syntax::Span;
use crate::{Code, Diagnostic, Stage};

const VERTEX_VECTORS: u32 = 256;
const FRAGMENT_VECTORS: u32 = 224;
const TEXTURE_UNITS: u32 = 16;
/// Far past any budget, so counting may stop here.
const PLENTY: u32 = 4096;

/// What a uniform, or a field of one, takes of a grid that is four components wide.
#[derive(Clone, Copy)]
struct Block {
    width: u8,
    rows: u32,
    is_sampler: bool,
}

pub fn check(rewriter: &Rewriter) -> Option<Diagnostic> {
    let stage = rewriter.analysis.stage.filter(|_| !rewriter.result.per_view.is_empty())?;
    let reading = &rewriter.analysis.readings[0];
    let is_split = |symbol: &Symbol| rewriter.result.per_view.iter().any(|uniform| uniform.name == symbol.name);
    let (mut before, mut after, mut split) = (Vec::new(), Vec::new(), Vec::new());
    for symbol in used_uniforms(reading) {
        let mut blocks = Vec::new();
        add_blocks(&reading.module, symbol.ty, &mut blocks);
        after.extend(blocks.repeat(if is_split(symbol) { rewriter.options.views.into() } else { 1 }));
        before.extend(blocks);
        if is_split(symbol) {
            split.push(symbol);
        }
    }
    let vector_limit = if stage == Stage::Vertex { VERTEX_VECTORS } else { FRAGMENT_VECTORS };
    let budgets = [
        (
            vectors(&before),
            vectors(&after),
            vector_limit,
            "uniform vectors",
            "shorten an array, or move it into a texture",
        ),
        (samplers(&before), samplers(&after), TEXTURE_UNITS, "texture units", "use --layered, which takes one unit"),
    ];
    let (before, after, limit, what, fix) =
        budgets.into_iter().find(|&(before, after, limit, ..)| before <= limit && after > limit)?;
    let names: Vec<&str> = split.iter().map(|symbol| symbol.name).collect();
    let message = format!(
        "splitting `{}` takes this {stage} shader from {before} to {after} {what}, and WebGL2 guarantees {limit}, so it may not link on a headset",
        names.join("`, `")
    );
    let help = format!("free {}: {fix}; or, for a uniform that the eyes can share, pass --shared NAME", after - limit);
    let place = reading.stream.place(Span::at(split.first()?.at));
    Some(Diagnostic::warning(Code::UniformBudget, message).at(place).with_help(help))
}

/// Only those that the live configuration mentions count.
fn used_uniforms<'r, 'u>(reading: &'r Reading<'u>) -> impl Iterator<Item = &'r Symbol<'u>> {
    let Reading { stream, module } = reading;
    let live = module.references.iter().filter(|used| stream.is_live(used.at));
    let used: BTreeSet<_> = live.filter_map(|used| used.symbol).collect();
    let symbols = used.into_iter().map(|id| &module.symbols[id]);
    symbols.filter(|symbol| symbol.kind == SymbolKind::Uniform && stream.is_live(symbol.at))
}

fn add_blocks(module: &Module, ty: Type, blocks: &mut Vec<Block>) {
    let length = ty.array.and_then(|size| size.length).unwrap_or(1).min(PLENTY);
    let (width, rows) = match ty.base {
        Base::Struct(id) => {
            for field in (0..length).flat_map(|_| &module.structs[id].fields) {
                if blocks.len() >= PLENTY as usize {
                    return;
                }
                add_blocks(module, field.ty, blocks);
            }
            return;
        }
        Base::Numeric { columns: 1, rows, .. } => (rows, 1),
        Base::Numeric { columns: 2, rows: 2, .. } => (4, 2),
        Base::Numeric { columns, rows, .. } => (columns.max(rows), columns.max(rows)),
        Base::Sampler(_) | Base::Unknown | Base::Void => (1, 1),
    };
    blocks.push(Block { width, rows: u32::from(rows) * length, is_sampler: matches!(ty.base, Base::Sampler(_)) });
}

fn samplers(blocks: &[Block]) -> u32 {
    blocks.iter().filter(|block| block.is_sampler).fold(0, |sum, block| sum.saturating_add(block.rows))
}

/// The fewest rows that hold the values.
fn vectors(blocks: &[Block]) -> u32 {
    let mut values: Vec<Block> = blocks.iter().copied().filter(|block| !block.is_sampler).collect();
    values.sort_by_key(|block| Reverse((block.width, block.rows)));
    let (mut too_few, mut enough) = (0, 4 * PLENTY);
    while too_few + 1 < enough {
        let rows = too_few.midpoint(enough);
        if pack(&values, rows).is_some() { enough = rows } else { too_few = rows }
    }
    enough
}

/// The packing of GLSL ES 1.00, appendix A.7, which WebGL enforces. `blocks` has the widest first.
fn pack(blocks: &[Block], rows: u32) -> Option<()> {
    // The rows that are free in each column.
    let mut free = [rows; 4];
    for block in blocks {
        let fits = |column: &usize| free[*column] >= block.rows;
        let first = match block.width {
            1 => (0..4).filter(fits).min_by_key(|&column| free[column])?,
            2 => [0, 2].into_iter().find(fits)?,
            _ => [0].into_iter().find(fits)?,
        };
        free[first..first + usize::from(block.width)].iter_mut().for_each(|free| *free -= block.rows);
    }
    Some(())
}
