//! Shader text: where it came from, places in it, and edits to it.

#[cfg(not(core_only))]
pub mod decode;
mod edit;
mod entry_point;
mod lines;
mod stage;
mod stitched;
mod suggest;
mod ways_out;

use std::cell::RefCell;
use std::ops::Range;
use std::sync::{Arc, Weak};

pub use edit::Edit;
pub(crate) use entry_point::{mains, mentions_main};
pub(crate) use lines::{Lines, Position, with_line_moved};
pub use stage::Stage;
pub(crate) use stitched::Stitched;
pub(crate) use suggest::{as_glob, closest, listed};
pub(crate) use ways_out::{FIND_THE_INCLUDE, NAME_A_PRELUDE, TAKE_THE_FINISHED_TEXT};

/// A decoded text and the name that messages give it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Source {
    /// Usually a path. Two sources with one name are taken to be one file.
    pub name: String,
    /// The text, without a byte-order mark.
    pub text: String,
}

impl Source {
    /// Shared, because each diagnostic keeps the source that it points into.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into() })
    }

    /// The line and the column, in characters, of a byte offset. Both count from 1.
    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        Lines::new(&self.text).line_and_column(&self.text, offset)
    }

    /// The file's first line end, which added lines copy.
    pub fn line_end(&self) -> &'static str {
        match self.text.find(['\n', '\r']).map(|at| &self.text.as_bytes()[at..]) {
            Some([b'\r', b'\n', ..]) => "\r\n",
            Some([b'\r', ..]) => "\r",
            _ => "\n",
        }
    }
}

/// Text that a host puts in front of its shaders, such as the declarations of its camera.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Prelude {
    /// The text, which may `#include` files.
    pub source: Arc<Source>,
    /// The stage that gets it, or `None` for both.
    pub stage: Option<Stage>,
}

impl Prelude {
    /// `source`, for the shaders of one stage or of both.
    pub fn new(source: Arc<Source>, stage: Option<Stage>) -> Self {
        Self { source, stage }
    }
}

/// A range of bytes in a source.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Place {
    /// The text that `range` indexes.
    pub source: Arc<Source>,
    /// Byte offsets.
    pub range: Range<usize>,
}

impl Place {
    /// The bytes `range` of `source`.
    pub fn new(source: &Arc<Source>, range: Range<usize>) -> Self {
        Self { source: Arc::clone(source), range }
    }

    /// Where the place starts. Both count from 1.
    pub fn line_and_column(&self) -> (usize, usize) {
        // Places come file by file, so the index of the last source is kept.
        thread_local!(static LAST: RefCell<Option<(Weak<Source>, Lines)>> = const { RefCell::new(None) });
        LAST.with_borrow_mut(|last| {
            last.take_if(|(source, _)| source.as_ptr() != Arc::as_ptr(&self.source));
            let (_, lines) = last.get_or_insert_with(|| (Arc::downgrade(&self.source), Lines::new(&self.source.text)));
            lines.line_and_column(&self.source.text, self.range.start)
        })
    }
}

/// Finds the files that `#include` lines name, so that the conversion itself reads none.
pub trait Includes {
    /// The file that `from` includes as `"path"`, or as `<path>` when `angled`.
    ///
    /// One file must always get one [`Source::name`]: that is how a cycle is seen.
    ///
    /// # Errors
    /// Why it cannot be had, as a clause such as `it is not in shaders/ or lib/`.
    fn resolve(&self, from: &Source, path: &str, angled: bool) -> Result<Arc<Source>, String>;
}

/// For shaders that stand alone: each `#include` is an error.
#[derive(Debug, Clone, Copy)]
pub struct NoIncludes;

impl Includes for NoIncludes {
    fn resolve(&self, _: &Source, _: &str, _: bool) -> Result<Arc<Source>, String> {
        Err("there is no folder to look in".to_owned())
    }
}
