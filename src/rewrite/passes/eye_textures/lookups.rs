//! Sends the lookups that meet a per-eye texture to functions that pick this eye's:
//!
//! ```glsl
//! vec4 eyeTexture(sampler2DArray s, vec2 p) { return texture(s, vec3(p, gl_ViewID_OVR)); }
//! vec4 eyeTexture(photoPerEye s, vec2 p) { return gl_ViewID_OVR == 0u ? texture(leftPhoto, p) : ...; }
//! ```
//!
//! All fragments of a primitive have one view, so the choice leaves derivatives, and mipmaps, as they were.

use std::collections::{BTreeMap, BTreeSet};

use super::{Texture, layered};
use crate::analysis::builtins::{self, Signature};
use crate::analysis::tree::{Expr, ExprId, ExprKind, Module, SymbolKind};
use crate::analysis::types::{Base, Scalar, Type};
use crate::analysis::{Reading, constant};
use crate::rewrite::names::prefixed;
use crate::rewrite::{Rewriter, cannot_convert};
use crate::syntax::words::{self, VIEW_ID};
use crate::syntax::{Dialect, TokenId};
use crate::{Diagnostic, Stage};

/// One call of a built-in function that takes a sampler.
pub struct Lookup<'r, 'u> {
    pub reading: &'r Reading<'u>,
    pub call: &'r Expr,
    pub arguments: &'r [ExprId],
    pub signature: &'static Signature,
    pub texture: Texture,
}

/// One function to write, which serves every lookup with these types.
struct Overload<'l, 'r, 'u> {
    lookup: &'l Lookup<'r, 'u>,
    /// An offset must be a constant, which no parameter is. So each one in use gets a call of its own.
    offsets: BTreeSet<String>,
}

/// A call, and the conditions under which it is the right one.
type Choice = (Vec<String>, String);

pub fn rewrite(rewriter: &mut Rewriter, lookups: &BTreeMap<TokenId, Vec<Lookup>>) -> Result<(), Diagnostic> {
    let parameters = ["s", "p", "a", "b", "c"].map(|name| rewriter.names.add(name));
    let mut overloads = BTreeMap::<String, Overload>::new();
    let mut built_ins = BTreeSet::new();
    for (&token, lookups) in lookups {
        if lookups.iter().all(|lookup| lookup.texture == Texture::Plain) {
            continue;
        }
        let name = rewriter.names.shared(&prefixed("eye", lookups[0].name()));
        rewriter.edits.respell(token, &*name);
        built_ins.insert(lookups[0].name());
        // A file that both stages include may hold a bias, which no vertex shader compiles.
        let is_vertex = rewriter.analysis.stage == Some(Stage::Vertex);
        for lookup in lookups.iter().filter(|lookup| !(is_vertex && lookup.has_bias())) {
            let prototype = lookup.prototype(rewriter, &name, &parameters);
            let overload = overloads.entry(prototype).or_insert(Overload { lookup, offsets: BTreeSet::new() });
            overload.offsets.extend(lookup.offset()?);
        }
    }
    // The author's `#define texture texture2D` may now lead back here.
    let macros = built_ins.iter().filter(|name| rewriter.spellings.definitions(name).next().is_some());
    let mut at_the_end: Vec<String> = macros.map(|name| format!("#undef {name}")).collect();
    for (prototype, overload) in &overloads {
        let body = format!("return {};", choose(overload.choices(rewriter, &parameters)?));
        let Texture::PerView(handle) = overload.lookup.texture else {
            rewriter.header.declarations.push(format!("{prototype} {{ {body} }}"));
            continue;
        };
        // Its uniforms may be declared after a function that calls it, or in this configuration not at all.
        rewriter.header.declarations.push(format!("{prototype};"));
        at_the_end.push(format!("{prototype} {{"));
        match &rewriter.handles[handle].guard {
            None => at_the_end.push(format!("  {body}")),
            Some(guard) => at_the_end.extend([
                format!("#ifdef {guard}"),
                format!("  {body}"),
                "#else".to_owned(),
                format!("  return {}(0);", overload.lookup.type_name(overload.lookup.signature.result)),
                "#endif".to_owned(),
            ]),
        }
        at_the_end.push("}".to_owned());
    }
    rewriter.edits.lines_at_end(&at_the_end);
    rewriter.header.uses_view_id |= !rewriter.eyes.single_view;
    Ok(())
}

/// `a ? x : b ? y : z`. The last choice needs no condition.
fn choose(mut choices: Vec<Choice>) -> String {
    let last = choices.pop().map(|(_, call)| call).unwrap_or_default();
    let earlier = choices.iter().map(|(conditions, call)| format!("{} ? {call} : ", conditions.join(" && ")));
    earlier.chain([last]).collect()
}

impl Overload<'_, '_, '_> {
    fn choices(&self, rewriter: &Rewriter, parameters: &[String]) -> Result<Vec<Choice>, Diagnostic> {
        let parameters = &parameters[..self.lookup.arguments.len()];
        let Some(at) = self.lookup.offset_index() else { return self.lookup.choices(rewriter, parameters) };
        let mut all = Vec::new();
        for offset in &self.offsets {
            let mut arguments = parameters.to_vec();
            arguments[at].clone_from(offset);
            for (mut conditions, call) in self.lookup.choices(rewriter, &arguments)? {
                conditions.push(format!("{} == {offset}", parameters[at]));
                all.push((conditions, call));
            }
        }
        Ok(all)
    }
}

impl<'u> Lookup<'_, 'u> {
    /// In ES 3.00.
    fn name(&self) -> &'u str {
        let written = self.reading.stream.text(self.call.span.start);
        words::new_sampling_name(written).unwrap_or(written)
    }

    fn type_name(&self, ty: Type) -> String {
        self.reading.module.type_name(ty)
    }

    fn has_bias(&self) -> bool {
        let takes_level = self.name().contains("Lod");
        !takes_level && self.signature.parameters.last() == Some(&Type::FLOAT)
    }

    fn offset_index(&self) -> Option<usize> {
        let last = self.arguments.len() - 1 - usize::from(self.has_bias());
        self.name().ends_with("Offset").then_some(last)
    }

    fn offset(&self) -> Result<Option<String>, Diagnostic> {
        let Some(offset) = self.offset_index().map(|at| self.arguments[at]) else { return Ok(None) };
        if !constant::is_fixed(self.reading, offset) {
            return Err(self.refusal("the host can change its offset", "write the offset as plain numbers"));
        }
        Ok(Some(constant_text(self.reading, offset)))
    }

    /// With `highp` throughout, since the shader may set no default precision, or set it later.
    fn prototype(&self, rewriter: &Rewriter, name: &str, parameters: &[String]) -> String {
        let precise = |ty: Type| format!("highp {}", self.type_name(ty));
        let mut types: Vec<String> = self.signature.parameters.iter().map(|&ty| precise(ty)).collect();
        match (self.texture, layered::array_type(self.signature.parameters[0])) {
            (Texture::PerView(handle), _) => types[0].clone_from(&rewriter.handles[handle].type_name),
            (Texture::Layered, Some(array)) => types[0] = format!("highp {array}"),
            _ => {}
        }
        let list: Vec<String> = types.iter().zip(parameters).map(|(ty, name)| format!("{ty} {name}")).collect();
        format!("{} {name}({})", precise(self.signature.result), list.join(", "))
    }

    fn choices(&self, rewriter: &Rewriter, arguments: &[String]) -> Result<Vec<Choice>, Diagnostic> {
        let call_on = |sampler: &str| format!("{}({sampler}, {})", self.name(), arguments[1..].join(", "));
        let handle = match self.texture {
            Texture::Plain => return Ok(vec![(Vec::new(), call_on(&arguments[0]))]),
            Texture::Layered => return Ok(vec![(Vec::new(), self.at_layer(rewriter, arguments)?)]),
            Texture::PerView(handle) => &rewriter.handles[handle],
        };
        let mut choices = Vec::new();
        for (view, uniform) in handle.views.iter().enumerate() {
            let is_this_view = format!("{VIEW_ID} == {view}u");
            if handle.length.is_none() {
                choices.push((vec![is_this_view.clone()], call_on(uniform)));
            }
            for element in 0..handle.length.unwrap_or(0) {
                let conditions = vec![is_this_view.clone(), format!("{}.element == {element}", arguments[0])];
                choices.push((conditions, call_on(&format!("{uniform}[{element}]"))));
            }
        }
        Ok(choices)
    }

    /// An array texture has no `Proj` lookups, so those divide first.
    fn at_layer(&self, rewriter: &Rewriter, arguments: &[String]) -> Result<String, Diagnostic> {
        let (name, p) = (self.name().replace("Proj", ""), &arguments[1]);
        if name == "textureSize" {
            return Ok(format!("textureSize({}).xy", arguments.join(", ")));
        }
        let [sampler, coordinate, rest @ ..] = &self.signature.parameters[..] else { unreachable!("see builtins.txt") };
        let array = layered::array_type(*sampler).unwrap_or_default();
        let has_overload = builtins::signatures(&name, Dialect::Es300)
            .iter()
            .any(|known| known.parameters[0].base == Base::Sampler(array) && known.parameters[2..] == *rest);
        if !has_overload {
            let obstacle = format!("ES 3.00 has no such lookup for a {array}");
            return Err(self.refusal(&obstacle, "use texture or textureGrad, or pass --per-view for two textures"));
        }
        let layer = if rewriter.eyes.single_view { "0" } else { VIEW_ID };
        let divided = match coordinate.numeric() {
            _ if name == self.name() => String::new(),
            Some((.., 3)) => format!(" / {p}.z"),
            _ => format!(" / {p}.w"),
        };
        let mut arguments = arguments.to_vec();
        arguments[1] = match coordinate.numeric() {
            Some((Scalar::Int, ..)) => format!("ivec3({p}, {layer})"),
            _ if array.ends_with("Shadow") => format!("vec4({p}.xy{divided}, {layer}, {p}.z{divided})"),
            _ if divided.is_empty() => format!("vec3({p}, {layer})"),
            _ => format!("vec3({p}.xy{divided}, {layer})"),
        };
        Ok(format!("{name}({})", arguments.join(", ")))
    }

    fn refusal(&self, obstacle: &str, way_out: &str) -> Diagnostic {
        let message = format!("this lookup cannot read a texture that differs per eye, because {obstacle}");
        cannot_convert(message, self.reading.stream.place(self.call.span), way_out)
    }
}

/// A constant with its macros and named constants written out, so that it means the same anywhere.
fn constant_text(reading: &Reading, id: ExprId) -> String {
    let Reading { stream, module } = reading;
    let span = module.exprs[id].span;
    let mut pieces: Vec<String> = (span.start..span.end).map(|pos| stream.text(pos).to_owned()).collect();
    for expr in module.walk(id) {
        if let Some(value) = value_of_constant(module, expr) {
            pieces[(expr.span.start - span.start) as usize] = format!("({})", constant_text(reading, value));
        }
    }
    pieces.join(" ")
}

fn value_of_constant(module: &Module, expr: &Expr) -> Option<ExprId> {
    let ExprKind::Variable(symbol) = expr.kind else { return None };
    if let SymbolKind::Constant(value) = module.symbols[symbol].kind { value } else { None }
}
