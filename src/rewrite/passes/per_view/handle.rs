//! No expression can pick a sampler. So the name of a per-view sampler becomes a constant with a type
//! of its own, a *handle*, by which `eye_textures` sends its lookups to this eye's texture:
//!
//! `uniform sampler2D photo;` gains `const photoPerEye photo = photoPerEye(0);`.

use super::Declared;
use crate::Diagnostic;
use crate::analysis::constant;
use crate::analysis::types::Base;
use crate::rewrite::Rewriter;
use crate::syntax::words::HANDLE_SUFFIX;

/// The most elements of an array of samplers: each eye's must fit the 32 texture units of WebGL2.
const MOST_ELEMENTS: u32 = 16;

pub struct Handle {
    /// The author's name for the uniform. With `sampler`, which an `#if` may choose, it tells handles apart.
    pub uniform: String,
    pub sampler: &'static str,
    pub type_name: String,
    /// Each view's uniform.
    pub views: Vec<String>,
    /// For an array, which has a handle for each element.
    pub length: Option<u32>,
    /// A macro that is defined where the uniform is declared, unless it always is.
    pub guard: Option<String>,
}

/// The lines that declare `variable` as the uniform's handle.
pub fn declare(
    rewriter: &mut Rewriter,
    declared: &Declared,
    variable: &str,
    views: &[String],
) -> Result<Vec<String>, Diagnostic> {
    let Base::Sampler(sampler) = declared.symbol.ty.base else { return Ok(Vec::new()) };
    if rewriter.analysis.is_part {
        return Err(declared.refusal("this file has no main, and no shader includes it", "convert the finished shader"));
    }
    let (uniform, length) = (declared.symbol.name, fixed_length(declared)?);
    let known = rewriter.handles.iter().position(|handle| handle.uniform == uniform && handle.sampler == sampler);
    let index = known.unwrap_or(rewriter.handles.len());
    if known.is_none() {
        let type_name = rewriter.names.add(&format!("{}{HANDLE_SUFFIX}", uniform.trim_matches('_')));
        rewriter.header.declarations.push(format!("struct {type_name} {{ lowp int element; }};"));
        let is_sure = declared.reading.stream.is_certain(declared.symbol.at) && !rewriter.is_included(declared.token());
        let guard = (!is_sure).then(|| format!("MULTIVIEW_HAS_{type_name}"));
        let (uniform, views) = (uniform.to_owned(), views.to_vec());
        rewriter.handles.push(Handle { uniform, sampler, type_name, views, length, guard });
    }
    let Handle { type_name, guard, length: known_length, .. } = &rewriter.handles[index];
    if *known_length != length {
        return Err(declared.refusal("its size depends on the configuration", "give it one size"));
    }
    let constant = match length {
        None => format!("const {type_name} {variable} = {type_name}(0);"),
        Some(length) => {
            let elements: Vec<String> = (0..length).map(|element| format!("{type_name}({element})")).collect();
            format!("const {type_name} {variable}[{length}] = {type_name}[{length}]({});", elements.join(", "))
        }
    };
    Ok([constant].into_iter().chain(guard.iter().map(|guard| format!("#define {guard}"))).collect())
}

fn fixed_length(declared: &Declared) -> Result<Option<u32>, Diagnostic> {
    let Some(size) = declared.symbol.ty.array else { return Ok(None) };
    match size.length.zip(size.written) {
        Some((length @ ..=MOST_ELEMENTS, written)) if constant::is_fixed(declared.reading, written) => Ok(Some(length)),
        _ => Err(declared.refusal(
            &format!("it is an array of samplers whose size the host sets, or is above {MOST_ELEMENTS}"),
            "write a smaller size as a plain number",
        )),
    }
}
