//! A function that is passed a per-eye texture takes that texture's type. If it is passed several
//! kinds, it is written once for each, as overloads:
//!
//! `vec4 blur(sampler2D s) {...}` becomes `vec4 blur(sampler2DArray s) {...}`.

use std::collections::{BTreeMap, BTreeSet};

use super::{Texture, layered};
use crate::Diagnostic;
use crate::analysis::Reading;
use crate::analysis::tree::Function;
use crate::analysis::types::Base;
use crate::rewrite::{Rewriter, cannot_convert};
use crate::syntax::{Bytes, Pos, Span, Stream, TokenId, words};

/// The parameters that are passed a per-eye texture, by their place in the list.
pub type Variant = BTreeMap<usize, Texture>;

/// The ways that each function is called, by the name in each of its declarations.
#[derive(Default)]
pub struct Variants(BTreeMap<TokenId, BTreeSet<Variant>>);

impl Variants {
    pub(super) fn add(&mut self, reading: &Reading, function: &Function, variant: &Variant) {
        for &name in &function.declared_at {
            self.0.entry(reading.stream.origin(name)).or_default().insert(variant.clone());
        }
    }

    pub(super) fn of(&self, reading: &Reading, function: &Function) -> BTreeSet<Variant> {
        let known = function.declared_at.iter().filter_map(|&name| self.0.get(&reading.stream.origin(name)));
        known.flatten().cloned().collect()
    }
}

pub fn rewrite(rewriter: &mut Rewriter) -> Result<(), Diagnostic> {
    let all = std::mem::take(&mut rewriter.variants);
    let mut done = BTreeSet::new();
    for reading in &rewriter.analysis.readings {
        for function in &reading.module.functions {
            let variants = all.of(reading, function);
            if variants.iter().all(Variant::is_empty) {
                continue;
            }
            for &name in function.declared_at.iter().filter(|&&name| done.insert(reading.stream.origin(name))) {
                if write_variants(rewriter, reading, function, name, &variants).is_none() {
                    let message = format!(
                        "`{}` cannot take a texture that differs per eye, because a macro or an #if writes part of it",
                        function.name
                    );
                    let place = reading.stream.place(Span::at(name));
                    return Err(cannot_convert(message, place, "write its parameters out, outside any macro or #if"));
                }
            }
        }
    }
    Ok(())
}

/// The first variant takes the declaration's place, and the others follow it.
fn write_variants(
    rewriter: &mut Rewriter,
    reading: &Reading,
    function: &Function,
    name: Pos,
    variants: &BTreeSet<Variant>,
) -> Option<()> {
    let stream = &reading.stream;
    let parameters = parameter_spans(stream, name);
    let changes = variants.iter().map(|variant| new_types(rewriter, stream, function, &parameters, variant));
    let changes: Vec<_> = changes.collect::<Option<_>>()?;
    let (in_place, copies) = changes.split_first()?;
    for change in copies {
        let (first, last) = stream.in_code(whole_declaration(stream, function, name, parameters.last()?.end))?;
        let copy = copy_with(rewriter, rewriter.unit.bytes_between(first, last), change);
        rewriter.edits.insert_after(last, format!("{}{copy}", rewriter.edits.line_end(last)));
    }
    for (bytes, text) in in_place {
        rewriter.edits.replace(bytes.clone(), text);
    }
    Some(())
}

fn parameter_spans(stream: &Stream, name: Pos) -> Vec<Span> {
    let (mut spans, mut start, mut depth) = (Vec::new(), name + 2, 0);
    for pos in name + 2..stream.tokens.len() as Pos {
        match stream.text(pos) {
            "(" => depth += 1,
            ")" if depth > 0 => depth -= 1,
            end @ ("," | ")") if depth == 0 => {
                spans.push(Span::new(start, pos));
                start = pos + 1;
                if end == ")" {
                    break;
                }
            }
            _ => {}
        }
    }
    spans
}

/// From the result's type to the `;` or `}`. `close` is the `)` after the parameters.
fn whole_declaration(stream: &Stream, function: &Function, name: Pos, close: Pos) -> Span {
    let start = (0..name).rev().find(|&pos| matches!(stream.text(pos), ";" | "}")).map_or(0, |pos| pos + 1);
    let body = function.definitions.iter().find(|definition| definition.span.start == close + 1);
    Span::new(start, body.map_or(close + 2, |definition| definition.span.end))
}

fn new_types(
    rewriter: &Rewriter,
    stream: &Stream,
    function: &Function,
    parameters: &[Span],
    variant: &Variant,
) -> Option<Vec<(Bytes, String)>> {
    let mut changes = Vec::new();
    for (&index, &texture) in variant {
        let (span, &(ty, _)) = (parameters.get(index)?, function.parameters.get(index)?);
        let Base::Sampler(sampler) = ty.base else { return None };
        let keyword = (span.start..span.end).find(|&pos| stream.text(pos) == sampler)?;
        let precision = Some(stream.text(keyword - 1)).filter(|word| words::is_precision(word));
        let whole = Span::new(keyword - Pos::from(precision.is_some()), keyword + 1);
        let (written, text) = match (texture, stream.in_code(Span::at(keyword))) {
            // A struct takes no precision.
            (Texture::PerView(handle), _) => (stream.in_code(whole)?, rewriter.handles[handle].type_name.clone()),
            (_, Some(written)) => (written, layered::array_type(ty)?.to_owned()),
            (_, None) => (stream.in_code(whole)?, format!("{} {}", precision?, layered::array_type(ty)?)),
        };
        changes.push((rewriter.unit.bytes_between(written.0, written.1), text));
    }
    Some(changes)
}

fn copy_with(rewriter: &Rewriter, whole: Bytes, changes: &[(Bytes, String)]) -> String {
    let piece = |range| rewriter.edits.edited(&Bytes { file: whole.file, range });
    let (mut text, mut copied) = (String::new(), whole.range.start);
    for (bytes, new) in changes {
        text += &(piece(copied..bytes.range.start) + new);
        copied = bytes.range.end;
    }
    text + &piece(copied..whole.range.end)
}
