//! Converts WebGL1 shaders (GLSL ES 1.00) to GLSL ES 3.00 multiview shaders, so that a WebXR app
//! draws both eyes in one pass.
//!
//! ```
//! use glsl_multiview::{Options, convert};
//!
//! let source = "attribute vec4 position;
//! uniform mat4 mvp;
//! void main() { gl_Position = mvp * position; }";
//!
//! let output = convert("cube.vert", source, &Options::default()).output.expect("it is valid");
//! assert!(output.text.starts_with("#version 300 es\n#extension GL_OVR_multiview2 : require\n"));
//! assert_eq!(output.entry.unwrap().per_view[0].views, ["leftMvp", "rightMvp"]);
//! ```
//!
//! # Where to start
//!
//! - [`convert()`] takes one text. [`convert_program`] takes the shaders of a program together, and
//!   follows `#include` through an [`Includes`]. Both are pure functions.
//! - [`inline`] converts the shaders inside a JS, TS or HTML text.
//! - [`project`] does what the command line does: it finds, pairs and configures the shaders in
//!   folders, and writes the results.
//!
//! # What comes back
//!
//! A [`Conversion`] holds [`Diagnostic`]s, which point into the author's text, and an [`Output`]
//! unless one of them is an error. The output is the author's text with [`Edit`]s applied, so
//! comments, macros, layout and every `#if` branch are kept. Its [`manifest::Entry`] tells the host
//! which uniforms now have a value for each eye, and which names changed.

#![forbid(unsafe_code)]
#![warn(missing_docs)]
// The wasm for pages is built with `--cfg core_only`, which leaves out files, encodings, JS parsing and the check.
// It is no feature, because `default-features = false` must keep those. What only they call is then unused.
#![cfg_attr(core_only, allow(dead_code, unused_imports))]

mod analysis;
mod check;
mod convert;
pub mod diagnostic;
#[cfg(not(core_only))]
pub mod inline;
pub mod limits;
pub mod manifest;
mod memo;
#[doc(hidden)]
pub mod one_view;
mod options;
#[cfg(not(core_only))]
pub mod project;
pub mod report;
mod rewrite;
pub mod source;
mod syntax;
mod verdict;
mod wording;

pub use convert::{Chunk, Conversion, Output, Shader, convert, convert_program};
pub use diagnostic::{Code, Diagnostic, Severity};
pub use options::{Define, Extension, Options, UniformStyle};
pub use source::{Edit, Includes, NoIncludes, Source, Stage};
pub use verdict::{Sharing, Verdict};
