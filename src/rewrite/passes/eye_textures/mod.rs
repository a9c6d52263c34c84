//! Textures that differ per eye. GLSL cannot pick a sampler with `?:` or by a view's number, so the
//! sampler gets another type, and each lookup that meets it goes to an overload that picks:
//!
//! - a layered one becomes a `sampler2DArray` ([`layered`]);
//! - a per-view one becomes a constant that stands for its textures (`per_view::handle`).
//!
//! `texture2D(scene, uv)` becomes `eyeTexture(scene, uv)`. The compiler tells overloads apart by type,
//! so a macro serves every sampler that it is used with, and no argument is edited.

mod calls;
mod functions;
mod layered;
mod lookups;

pub use self::functions::{Variants, rewrite as rewrite_functions};

use crate::Diagnostic;
use crate::rewrite::Rewriter;

/// What a sampler that is passed to a call stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Texture {
    Plain,
    Layered,
    /// An index into [`Rewriter::handles`].
    PerView(usize),
}

pub fn rewrite(rewriter: &mut Rewriter) -> Result<(), Diagnostic> {
    layered::declare(rewriter)?;
    if rewriter.result.layered.is_empty() && rewriter.handles.is_empty() {
        return Ok(());
    }
    let calls = calls::follow(rewriter)?;
    rewriter.variants = calls.variants;
    lookups::rewrite(rewriter, &calls.lookups)
}
