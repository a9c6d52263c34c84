//! Converts WebGL1 shaders (GLSL ES 1.00) to GLSL ES 3.00 multiview shaders.

mod convert;
pub mod diagnostic;
pub mod manifest;
pub mod inline;
mod options;
pub mod project;
pub mod source;

pub use convert::{Chunk, Conversion, Output, Shader, convert, convert_program};
pub use diagnostic::{Code, Diagnostic, Severity};
pub use options::{Define, Extension, Options, UniformStyle};
pub use source::{Edit, Includes, NoIncludes, Source, Stage};
mod verdict;
pub use verdict::{Sharing, Verdict};
