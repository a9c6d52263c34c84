//! Converts the shaders inside scripts and pages, and the shader files that are linked with those.

use std::sync::Arc;

use super::overview::unpaired_string;
use crate::inline::{Context, HostConversion};
use crate::project::discovery::scripts::{LinkedScripts, guarded};
use crate::project::disk::read_bytes;
use crate::project::{Converted, ConvertedProgram, File, Project};
use crate::source::decode::{SavedAs, decode_losslessly};
use crate::{Diagnostic, Source};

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
    pub(in crate::project) fn read_host(&self, index: usize) -> Result<(Arc<Source>, SavedAs), Diagnostic> {
        let (survey, name) = (&self.surveys[index], self.source_name(index));
        if let Some(source) = &survey.source {
            return survey.crash.clone().map_or(Ok((Arc::clone(source), survey.saved_as)), Err);
        }
        let (text, saved_as) = decode_losslessly(&name, read_bytes(&self.found.files[index].path, MAX_HOST_BYTES)?)?;
        Ok((Source::new(name, text), saved_as))
    }

    pub(in crate::project) fn convert_host(&self, index: usize) -> ConvertedHost<'_> {
        let file = &self.found.files[index];
        let converted = self.read_host(index).and_then(|(source, saved_as)| {
            let unchanged = || HostConversion { text: source.text.clone(), ..HostConversion::default() };
            let mut conversion = self.linked_conversion(index).transpose()?.map_or_else(unchanged, Clone::clone);
            conversion.diagnostics.extend(conversion.shaders.iter().filter_map(unpaired_string));
            Ok(ConvertedHost { file, source, conversion, saved_as: Some(saved_as) })
        });
        converted.unwrap_or_else(|error| ConvertedHost {
            file,
            source: Source::new(file.path.to_string_lossy(), ""),
            conversion: HostConversion { diagnostics: vec![error], ..HostConversion::default() },
            saved_as: None,
        })
    }

    /// `None` for a script with no GLSL, and for a shader file that is converted with no regard to any script.
    pub(in crate::project) fn linked_conversion(&self, index: usize) -> Option<Result<&HostConversion, Diagnostic>> {
        let (group, position) = self.surveys[index].linked_in?;
        Some(self.conversions(&self.linked_scripts[group]).map(|conversions| &conversions[position]))
    }

    fn conversions<'a>(&self, group: &'a LinkedScripts) -> Result<&'a [HostConversion], Diagnostic> {
        let convert = || {
            let files = || group.files.iter().map(|&index| &self.found.files[index]);
            let includes: Vec<_> = files().map(|file| self.includes(file)).collect();
            let contexts = files().zip(&includes).zip(&group.keyed).map(|((file, includes), keyed)| Context {
                options: keyed.iter().map(|shader| self.options(shader)).collect(),
                strict: self.choices.options_of(file).strict,
                includes,
                inline_includes: self.expand_includes,
            });
            guarded(&group.linked.outlines[0].script, || group.linked.convert(&contexts.collect::<Vec<_>>()))
        };
        group.conversions.get_or_init(convert).as_deref().map_err(Clone::clone)
    }

    /// The programs that have a shader inside a script or page. Each such shader is the text that WebGL would get,
    /// as a file that is named by its key in the manifest. A shader file is here only as another's other stage.
    pub fn programs_in_scripts(&self) -> impl Iterator<Item = ConvertedProgram<'_>> {
        let converted = self.linked_scripts.iter().filter_map(|group| Some((group, self.conversions(group).ok()?)));
        converted.flat_map(|(group, conversions)| {
            group.linked.programs.iter().map(move |program| {
                let converted = |id: &(usize, usize)| {
                    let ((shader, conversion), file) =
                        (conversions[id.0].shaders[id.1].alone.clone(), &group.keyed[id.0][id.1]);
                    let is_paired = !program.pairs.is_empty();
                    Converted { file, shader, conversion, is_input: file.is_input && file.is_host, is_paired }
                };
                let shaders: Vec<_> = program.shaders.iter().map(converted).collect();
                let position = |id| program.shaders.binary_search(&id).unwrap_or_default();
                let pairs = program.pairs.iter().map(|pair| pair.map(position));
                let is_wanted = |pair: &[usize; 2]| {
                    pair.iter().any(|&at| shaders[at].file.is_host) && pair.iter().any(|&at| shaders[at].file.is_input)
                };
                let pairs = pairs.filter(is_wanted).map(Into::into).collect();
                ConvertedProgram { shaders, pairs, host: None }
            })
        })
    }
}
