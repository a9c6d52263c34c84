//! ES 1.00 lets a loop variable index an array of samplers; ES 3.00 wants a constant. So the call
//! that takes the sampler is written once for each element, and `?:` picks one:
//!
//! `texture2D(maps[i], uv)` becomes `((i) == 0 ? texture(maps[0], uv) : texture(maps[1], uv))`.

use std::collections::BTreeMap;

use crate::Diagnostic;
use crate::analysis::tree::{Callee, Expr, ExprId, ExprKind};
use crate::analysis::types::Type;
use crate::analysis::{Reading, constant};
use crate::rewrite::{Rewriter, cannot_convert};
use crate::syntax::{Bytes, Span, Stream, TokenId};

/// The texture units that WebGL2 promises. An array whose size the host sets is covered this far.
const TEXTURE_UNITS: u32 = 16;
/// Bounds the text that nested lookups multiply into.
const MOST_BYTES: usize = 1 << 20;

type Tokens = (TokenId, TokenId);

/// An index that is not constant.
#[derive(Clone, PartialEq)]
struct Lookup {
    length: u32,
    /// The array as text, if its length may differ from this configuration's.
    array: Option<String>,
}

pub fn rewrite(rewriter: &mut Rewriter) -> Result<(), Diagnostic> {
    // By the number of tokens first, so that an inner expression is done before one that copies it.
    let mut repeated = BTreeMap::<(u32, Tokens), BTreeMap<Tokens, Lookup>>::new();
    for reading in &rewriter.analysis.readings {
        let module = &reading.module;
        let is_indexed_sampler = |expr: &Expr| {
            matches!(expr.kind, ExprKind::Index(_, index) if !module.exprs[index].constant)
                && module.has_sampler(expr.ty)
        };
        if !module.exprs.iter().any(is_indexed_sampler) {
            continue;
        }
        for holder in module.exprs.iter().filter(|expr| !module.has_sampler(expr.ty)) {
            let arguments = holder.kind.operands().filter(|&id| module.has_sampler(module.exprs[id].ty));
            for access in arguments.flat_map(|id| module.access_path(id)) {
                let ExprKind::Index(array, index) = access.kind else { continue };
                if module.exprs[index].constant {
                    continue;
                }
                let (whole, hole, ty) = repeatable(reading, holder, access, index)?;
                // `draw(maps[i]);` becomes an operand of `?:`, which may not be void.
                if let (Type::VOID, ExprKind::Call(Callee::Function(function), _)) = (ty, &holder.kind) {
                    rewriter.void_operands.insert(module.functions[*function].name);
                }
                let lookup = lookup(rewriter, reading, array, whole);
                let known = repeated
                    .entry((whole.1 - whole.0, whole))
                    .or_default()
                    .entry(hole)
                    .or_insert_with(|| lookup.clone());
                if *known != lookup {
                    *known = Lookup {
                        length: known.length.max(lookup.length),
                        array: Some(array_text(rewriter, reading, array, whole)),
                    };
                }
            }
        }
    }
    for ((_, whole), holes) in repeated {
        let bytes = rewriter.unit.bytes_between(whole.0, whole.1);
        let holes: Vec<_> =
            holes.iter().map(|(hole, lookup)| (rewriter.unit.bytes_between(hole.0, hole.1), lookup)).collect();
        let text = choices(rewriter, String::new(), &bytes, &holes).ok_or_else(|| {
            let message = "writing this once for each sampler that it may use takes more than a megabyte";
            cannot_convert(
                message,
                rewriter.unit.place_of(bytes.clone()),
                "sample into variables first, one lookup in each statement",
            )
        })?;
        rewriter.edits.replace(bytes, text);
    }
    Ok(())
}

/// The author's tokens to repeat, the index among them, and the type of what is repeated. They are
/// the first of these that holds the index:
///
/// - the call as written: `texture2D(maps[i], uv)`;
/// - a macro's body: `#define TAP(k) texture2D(maps[k], uv)`;
/// - a macro's call: `TAP(maps[i])`.
fn repeatable(
    reading: &Reading,
    holder: &Expr,
    access: &Expr,
    index: ExprId,
) -> Result<(Tokens, Tokens, Type), Diagnostic> {
    let Reading { stream, module } = reading;
    let index = module.exprs[index].span;
    let open = (access.span.start..index.start).rev().find(|&pos| stream.text(pos) == "[").unwrap_or(index.start);
    let between_brackets = (stream.origin(open) + 1, stream.origin(access.span.end - 1).saturating_sub(1));
    let as_spelt = (stream.origin(holder.span.start), stream.origin(holder.span.end - 1));
    let is_one_body = stream.token(holder.span.start).copy != 0
        && stream.token(holder.span.start).copy == stream.token(holder.span.end - 1).copy;
    let macro_call = whole_macro_call(reading, holder);
    let candidates = [
        (stream.written(holder.span), stream.written(index), holder.ty),
        (is_one_body.then_some(as_spelt), Some(between_brackets), holder.ty),
        (macro_call.map(|call| call.0), stream.written(index), macro_call.map_or(holder.ty, |call| call.1)),
    ];
    let fits = |(whole, hole, ty): (Option<Tokens>, Option<Tokens>, Type)| {
        let (whole, hole) = (whole?, hole?);
        let can_be_chosen = module.struct_of(ty).is_none() && ty.array.is_none();
        (can_be_chosen && whole.0 < hole.0 && hole.0 <= hole.1 && hole.1 < whole.1).then_some((whole, hole, ty))
    };
    candidates.into_iter().find_map(fits).ok_or_else(|| {
        let message = "ES 3.00 wants a constant index into an array of samplers, and this use cannot be written once for each element";
        cannot_convert(message, stream.place(access.span), "pass the sampler to a call that returns no struct, and keep the call and the index in one macro or none")
    })
}

/// The macro call that `inner` came out of, if all of it is one expression, and that one's type:
/// `TAP(maps[i])` with `#define TAP(s) (2.0 * texture2D(s, uv))`.
fn whole_macro_call(reading: &Reading, inner: &Expr) -> Option<(Tokens, Type)> {
    let stream: &Stream = &reading.stream;
    let call = stream.token(inner.span.start).call?;
    let is_inside = |pos: &u32| stream.tokens.get(*pos as usize).is_some_and(|token| token.call == Some(call));
    let mut span = Span::new(
        (0..=inner.span.start).rev().take_while(is_inside).last()?,
        (inner.span.start..).take_while(is_inside).last()? + 1,
    );
    let site = stream.site(inner.span.start);
    loop {
        // Expressions are in the order that they end, so this one is found by its end.
        let exprs = &reading.module.exprs;
        let from = exprs.partition_point(|expr| expr.span.end < span.end);
        if let Some(expr) =
            exprs[from..].iter().take_while(|expr| expr.span.end == span.end).find(|expr| expr.span == span)
        {
            return Some(((site.first, site.last), expr.ty));
        }
        (stream.text(span.start) == "(" && stream.text(span.end - 1) == ")").then_some(())?;
        span = Span::new(span.start + 1, span.end - 1);
    }
}

/// `sampler2D maps[2]` has two elements. The host may give `sampler2D maps[COUNT]` any number.
fn lookup(rewriter: &Rewriter, reading: &Reading, array: ExprId, whole: Tokens) -> Lookup {
    let module = &reading.module;
    let size = module.exprs[array].ty.array;
    let is_declared_once = |symbol: usize| reading.stream.is_certain(module.symbols[symbol].at);
    let is_sure = module.access_path(array).all(|part| match part.kind {
        ExprKind::Variable(symbol) => {
            is_declared_once(symbol)
                || rewriter.analysis.symbols().filter(|(_, other)| other.name == module.symbols[symbol].name).count()
                    == 1
        }
        ExprKind::Field(owner, field) => module
            .struct_of(module.exprs[owner].ty)
            .is_some_and(|known| reading.stream.is_certain(known.fields[field].at)),
        _ => true,
    });
    match size.and_then(|size| size.length.zip(size.written)) {
        Some((length, written)) if is_sure && constant::is_fixed(reading, written) => Lookup { length, array: None },
        known => Lookup {
            length: known.map_or(0, |(length, _)| length).max(TEXTURE_UNITS),
            array: Some(array_text(rewriter, reading, array, whole)),
        },
    }
}

/// An expression with the array's type, to ask its length: the array, with any index in it made 0.
/// For `lamps[j].maps[i]` that is `lamps[0].maps`.
fn array_text(rewriter: &Rewriter, reading: &Reading, array: ExprId, whole: Tokens) -> String {
    let Reading { stream, module } = reading;
    let path: Vec<&Expr> = module.access_path(array).collect();
    let piece = |part: &&Expr| match part.kind {
        ExprKind::Index(..) => "[0]".to_owned(),
        ExprKind::Field(..) => format!(".{}", rewriter.edits.copy(stream, Span::at(part.span.end - 1))),
        // In a macro's body the array may be a parameter, which is spelt just before its `[`.
        _ if rewriter.unit.macro_around(whole.0).is_some()
            && !(whole.0..whole.1).contains(&stream.origin(part.span.start)) =>
        {
            rewriter.unit.text_before(stream.origin(part.span.end)).to_owned()
        }
        _ => rewriter.edits.copy(stream, part.span),
    };
    path.iter().rev().map(piece).collect()
}

/// `written`, then `rest` with each of its holes filled in every way. `None` if that is too long.
/// `blend(a[i], b[j])` has two holes, so with two elements each it is written four times.
fn choices(rewriter: &Rewriter, written: String, rest: &Bytes, holes: &[(Bytes, &Lookup)]) -> Option<String> {
    let Some(((hole, lookup), later)) = holes.split_first() else {
        return Some(written + &rewriter.edits.edited(rest));
    };
    if hole.range.start < rest.range.start {
        return None;
    }
    let before =
        written + &rewriter.edits.edited(&Bytes { file: rest.file, range: rest.range.start..hole.range.start });
    let after = Bytes { file: rest.file, range: hole.range.end..rest.range.end };
    let index = rewriter.edits.edited(hole);
    let mut text = "(".to_owned();
    for element in 0..lookup.length {
        let is_last = element + 1 == lookup.length;
        let constant = match &lookup.array {
            Some(_) if element == 0 => "0".to_owned(),
            // An array that is longer still makes this negative, which does not compile.
            Some(array) if is_last => format!("{array}.length() <= {} ? {array}.length() - 1 : -1", lookup.length),
            Some(array) => format!("{array}.length() > {element} ? {element} : 0"),
            None => element.to_string(),
        };
        let copy = choices(rewriter, format!("{before}{constant}"), &after, later)?;
        text += &if is_last { format!("{copy})") } else { format!("({index}) == {element} ? {copy} : ") };
        if text.len() > MOST_BYTES {
            return None;
        }
    }
    Some(text)
}
