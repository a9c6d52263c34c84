//! Limits on input, far above real shaders. They bound time, memory and stack on any file.

use crate::{Code, Diagnostic};

/// Bytes in one file.
pub const FILE_BYTES: usize = 4 << 20;
/// Bytes in a shader with all that it includes, each time that it is included.
pub const UNIT_BYTES: usize = 16 << 20;
/// Different files that one shader includes.
pub const INCLUDED_FILES: usize = 1000;
/// Includes within includes.
pub const INCLUDE_DEPTH: usize = 64;
/// Brackets within brackets, `#if` within `#if`, and macros within macros.
pub const NESTING: usize = 256;
/// Depth of the syntax tree. Each term of a sum and each `else if` adds to it.
pub const TREE_DEPTH: usize = 1000;
/// Tokens after macro expansion.
pub const TOKENS: usize = 500_000;
/// Tokens copied while expanding macros, those that expand to nothing included.
pub const EXPANSION_STEPS: usize = 4_000_000;

/// The stack that a conversion may use. On a thread that has less, each call allocates its own, so
/// give worker threads more than this to save that cost.
pub const STACK_BYTES: usize = 16 << 20;

pub(crate) fn exceeded(what: &str, limit: usize) -> Diagnostic {
    Diagnostic::error(Code::Limit, format!("{what}: the limit is {limit}"))
        .with_help("real shaders stay far below this; if this one is generated, split or simplify it")
}
