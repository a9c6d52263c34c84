//! JS, TS and HTML files with shaders inside.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use crate::inline::{self, HostConversion};
use crate::project::disk::read_bytes;
use crate::project::{File, Project};
use crate::source::decode::{SavedAs, decode_losslessly};
use crate::{Code, Diagnostic, Options, Source};

/// The size of the largest JS, TS or HTML file that is read.
pub const MAX_HOST_BYTES: u64 = 16 << 20;

/// A JS, TS or HTML file and what came of the shaders in it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ConvertedHost<'a> {
    /// The file.
    pub file: &'a File,
    /// Its text, which is empty if it could not be read.
    pub source: Arc<Source>,
    /// The result.
    pub conversion: HostConversion,
    /// How to save the result. `None` when there is none to save; a diagnostic then says why.
    pub saved_as: Option<SavedAs>,
}

impl Project {
    pub(in crate::project) fn read_host(&self, file: &File) -> Result<(Arc<Source>, SavedAs), Diagnostic> {
        let name = file.path.to_string_lossy();
        let (text, saved_as) = decode_losslessly(&name, read_bytes(&file.path, MAX_HOST_BYTES)?)?;
        Ok((Source::new(name, text), saved_as))
    }

    pub(in crate::project) fn convert_host<'a>(&'a self, file: &'a File, options: &Options) -> ConvertedHost<'a> {
        let convert = if self.expand_includes { inline::convert_with_includes_inlined } else { inline::convert };
        let converted = self.read_host(file).and_then(|(source, saved_as)| {
            let conversion = catch_unwind(AssertUnwindSafe(|| convert(&source, options, &self.includes(file))));
            let crashed = |_| Diagnostic::error(Code::Internal, format!("the parser crashed on {}", source.name));
            Ok(ConvertedHost { file, conversion: conversion.map_err(crashed)?, source, saved_as: Some(saved_as) })
        });
        converted.unwrap_or_else(|error| ConvertedHost {
            file,
            source: Source::new(file.path.to_string_lossy(), ""),
            conversion: HostConversion { diagnostics: vec![error], ..HostConversion::default() },
            saved_as: None,
        })
    }
}
