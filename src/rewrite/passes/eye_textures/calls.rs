//! Follows each sampler from its uniform, through the functions that it is passed to, to its lookups.

use std::collections::{BTreeMap, BTreeSet};

use super::functions::{Variant, Variants};
use super::lookups::Lookup;
use super::{Texture, layered};
use crate::Diagnostic;
use crate::analysis::Reading;
use crate::analysis::tree::{Callee, Expr, ExprId, ExprKind, Function, SymbolId};
use crate::analysis::types::Base;
use crate::rewrite::{Rewriter, cannot_convert};
use crate::syntax::{Span, TokenId};

/// Bounds the copies of one function, which could double with each sampler that it takes.
const MOST_VARIANTS: usize = 32;

#[derive(Default)]
pub struct Calls<'r, 'u> {
    pub variants: Variants,
    /// By the token that names the built-in function.
    pub lookups: BTreeMap<TokenId, Vec<Lookup<'r, 'u>>>,
}

/// Code that is read with some of its parameters standing for per-eye textures.
struct Scope<'a, 'r, 'u> {
    rewriter: &'a Rewriter<'r, 'u>,
    reading: &'r Reading<'u>,
    parameters: &'a [Option<SymbolId>],
    variant: &'a Variant,
}

pub fn follow<'r, 'u>(rewriter: &Rewriter<'r, 'u>) -> Result<Calls<'r, 'u>, Diagnostic> {
    let readings = &rewriter.analysis.readings;
    let mut calls = Calls { variants: uncalled(readings), ..Calls::default() };
    // A variant that one reading calls is compiled in all, so go round until none is new.
    let mut done = BTreeSet::new();
    loop {
        let before = done.len();
        for (index, reading) in readings.iter().enumerate() {
            for (id, function) in reading.module.functions.iter().enumerate().rev() {
                for variant in calls.variants.of(reading, function) {
                    if !done.insert((index, id, variant.clone())) {
                        continue;
                    }
                    for definition in &function.definitions {
                        let scope = Scope { rewriter, reading, parameters: &definition.parameters, variant: &variant };
                        scope.read(definition.span, &mut calls)?;
                    }
                }
            }
        }
        if done.len() == before {
            return Ok(calls);
        }
    }
}

/// `main`, and the other functions that no configuration calls, stay as they are written.
fn uncalled(readings: &[Reading]) -> Variants {
    let mut called = BTreeSet::new();
    for Reading { stream, module } in readings {
        for expr in &module.exprs {
            if let ExprKind::Call(Callee::Function(id), _) = expr.kind {
                called.extend(module.functions[id].declared_at.iter().map(|&at| stream.origin(at)));
            }
        }
    }
    let mut variants = Variants::default();
    for reading in readings {
        for function in &reading.module.functions {
            if !function.declared_at.iter().any(|&at| called.contains(&reading.stream.origin(at))) {
                variants.add(reading, function, &Variant::new());
            }
        }
    }
    variants
}

impl<'r, 'u> Scope<'_, 'r, 'u> {
    fn read(&self, span: Span, calls: &mut Calls<'r, 'u>) -> Result<(), Diagnostic> {
        let Reading { stream, module } = self.reading;
        let first = module.exprs.partition_point(|expr| expr.span.end <= span.start);
        for call in module.exprs[first..].iter().take_while(|expr| expr.span.end <= span.end) {
            let ExprKind::Call(callee, ref arguments) = call.kind else { continue };
            let textures = arguments.iter().map(|&argument| self.texture(argument)).enumerate();
            let variant: Variant = textures.filter(|&(_, texture)| texture != Texture::Plain).collect();
            match callee {
                Callee::BuiltIn(signature) if module.has_sampler(signature.parameters[0]) => {
                    let texture = variant.get(&0).copied().unwrap_or(Texture::Plain);
                    let lookup = Lookup { reading: self.reading, call, arguments, signature, texture };
                    calls.lookups.entry(stream.origin(call.span.start)).or_default().push(lookup);
                }
                Callee::Function(id) if !module.functions[id].definitions.is_empty() => {
                    self.add_variant(&module.functions[id], &variant, call, calls)?;
                }
                _ if variant.is_empty() => {}
                _ => return Err(self.refusal(call, "its body is not in this shader", "convert the finished shader")),
            }
        }
        Ok(())
    }

    fn add_variant(
        &self,
        function: &Function,
        variant: &Variant,
        call: &Expr,
        calls: &mut Calls,
    ) -> Result<(), Diagnostic> {
        calls.variants.add(self.reading, function, variant);
        if calls.variants.of(self.reading, function).len() > MOST_VARIANTS {
            let obstacle = format!("it would have to be written more than {MOST_VARIANTS} times");
            return Err(self.refusal(call, &obstacle, "look the textures up first, and pass it the colours"));
        }
        Ok(())
    }

    fn texture(&self, argument: ExprId) -> Texture {
        let module = &self.reading.module;
        let Base::Sampler(sampler) = module.exprs[argument].ty.base else { return Texture::Plain };
        let Some(&Expr { kind: ExprKind::Variable(id), .. }) = module.access_path(argument).last() else {
            return Texture::Plain;
        };
        if let Some(index) = self.parameters.iter().position(|&parameter| parameter == Some(id)) {
            return self.variant.get(&index).copied().unwrap_or(Texture::Plain);
        }
        let symbol = &module.symbols[id];
        if layered::is_layered(self.rewriter, symbol) {
            return Texture::Layered;
        }
        let mut handles = self.rewriter.handles.iter();
        let handle = handles.position(|handle| handle.uniform == symbol.name && handle.sampler == sampler);
        handle.map_or(Texture::Plain, Texture::PerView)
    }

    fn refusal(&self, call: &Expr, obstacle: &str, way_out: &str) -> Diagnostic {
        let name = self.reading.stream.text(call.span.start);
        let message = format!("`{name}` cannot take a texture that differs per eye, because {obstacle}");
        cannot_convert(message, self.reading.stream.place(call.span), way_out)
    }
}
