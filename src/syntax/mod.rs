//! From text to trees.
//!
//! A [`Unit`] holds the tokens of a shader and its includes, with every `#if` branch and macro body.
//! Edits are made on those. The preprocessor turns them into a [`Stream`], whose tokens point back
//! into the unit, and glsl-lang parses that. [`read_every_branch`] does so until all branches have
//! been seen.

mod branches;
mod condition;
mod directive;
mod expand;
mod flatten;
mod foreign;
mod lexer;
mod macros;
mod outline;
mod parse;
mod preprocess;
mod regions;
mod stream;
mod unit;
pub mod words;

pub use branches::{Parsed, read_every_branch, read_live_branches};
pub use directive::{Directive, DirectiveId, DirectiveKind};
pub use flatten::{inline_includes, stitch};
pub use foreign::refuse_foreign;
pub use lexer::{TokenKind, integer_value};
pub use parse::{Literal, Shape};
pub use stream::{Pos, Span, Stream};
pub use unit::{Bytes, Dialect, File, FileId, TokenId, Unit};
