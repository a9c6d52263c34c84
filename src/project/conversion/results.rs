//! Converting a project's programs.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::agreement::Agreement;
use super::overview::unpaired_file;
use crate::project::{ConvertedHost, File, Inputs, Program, Project, Settings, parallel};
use crate::{Conversion, Diagnostic, Shader, Source, convert_program};

/// How many programs are converted before their results are handed on and dropped.
const BATCH: usize = 256;

/// One file and what came of it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Converted<'a> {
    /// The file.
    pub file: &'a File,
    /// What was converted. The text is empty if the file could not be read.
    pub shader: Shader,
    /// The result, with an error if the file could not be read.
    pub conversion: Conversion,
    /// True once for each file of the inputs. Otherwise the shader is here only as another's other stage.
    pub is_input: bool,
    /// It has another stage, which may be a string in a script.
    pub is_paired: bool,
}

/// What came of one program.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ConvertedProgram<'a> {
    /// Each of its files.
    pub shaders: Vec<Converted<'a>>,
    /// The vertex and fragment shaders that are linked, as indices into `shaders`.
    pub pairs: Vec<(usize, usize)>,
    /// In place of those, when the program is a JS, TS or HTML file.
    pub host: Option<ConvertedHost<'a>>,
}

impl<'a> ConvertedProgram<'a> {
    /// The files to write and to report on.
    pub fn inputs(self) -> impl Iterator<Item = Converted<'a>> {
        self.shaders.into_iter().filter(|shader| shader.is_input)
    }
}

impl Project {
    /// Converts one of [`Project::programs`].
    pub fn convert(&self, program: &Program) -> ConvertedProgram<'_> {
        let agreement = self.agreement();
        let first = &self.found.files[program.files[0]];
        if first.is_host {
            let mut host = self.convert_host(program.files[0]);
            agreement.enforce_in_host(&mut host);
            return ConvertedProgram { shaders: Vec::new(), pairs: Vec::new(), host: Some(host) };
        }
        let (mut linked, mut unread) = (Vec::new(), Vec::new());
        for &index in &program.files {
            match self.source_of(index) {
                Ok(source) => linked.push((index, self.shader_of(index, source, agreement))),
                Err(error) => unread.push((index, error)),
            }
        }
        let (indices, shaders): (Vec<usize>, Vec<Shader>) = linked.into_iter().unzip();
        let conversions = self.convert_files(&indices, &shaders);
        let refused = unread.into_iter().map(|(index, error)| {
            let shader = self.shader_of(index, Source::new(self.source_name(index), ""), agreement);
            (index, (shader, Conversion { diagnostics: vec![error], ..Conversion::default() }))
        });
        let mut results: Vec<_> =
            indices.into_iter().zip(shaders.into_iter().zip(conversions)).chain(refused).collect();
        let position = |index: usize| program.files.iter().position(|&file| file == index).unwrap_or_default();
        results.sort_by_key(|(index, _)| position(*index));

        let converted = |(index, (shader, mut conversion)): (usize, (Shader, Conversion))| {
            agreement.enforce(&shader, &mut conversion);
            let file = &self.found.files[index];
            let in_script =
                self.linked_conversion(index).and_then(Result::ok).is_some_and(|it| it.shaders[0].is_paired);
            let is_paired = in_script || !program.pairs.is_empty();
            let is_input = file.is_input && !program.borrowed.contains(&index);
            Converted { file, shader, conversion, is_input, is_paired }
        };
        ConvertedProgram {
            shaders: results.into_iter().map(converted).collect(),
            pairs: program.pairs.iter().map(|&(vertex, fragment)| (position(vertex), position(fragment))).collect(),
            host: None,
        }
    }

    /// Files that are linked with a string were converted with it.
    pub(super) fn convert_files(&self, files: &[usize], shaders: &[Shader]) -> Vec<Conversion> {
        let with_script = |&index: &usize| Some(self.linked_conversion(index)?.ok()?.shaders[0].alone.1.clone());
        let converted: Option<Vec<_>> = files.iter().map(with_script).collect();
        converted.unwrap_or_else(|| convert_program(shaders, &self.includes(&self.found.files[files[0]])))
    }

    /// Converts every program on rayon's threads, where `digest` takes what it needs from each.
    /// `collect` gets that on this thread, in the programs' order whatever the number of threads.
    pub fn convert_each<'a, T: Send, B>(
        &'a self,
        digest: impl Fn(ConvertedProgram<'a>) -> T + Sync + Send,
        mut collect: impl FnMut(T) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        // Settled first: it uses the threads too, and they must not wait for it.
        self.agreement();
        self.programs.chunks(BATCH).try_for_each(|batch| {
            parallel::map(batch, |program| digest(self.convert(program))).into_iter().try_for_each(&mut collect)
        })
    }

    fn agreement(&self) -> &Agreement {
        self.agreement.get().unwrap_or_else(|| {
            // Worked out outside the cell: a rayon thread that waited in it could be handed a job that enters it.
            let agreement = self.agree();
            self.agreement.get_or_init(|| agreement)
        })
    }

    pub(in crate::project) fn shader_of(&self, index: usize, source: Arc<Source>, agreement: &Agreement) -> Shader {
        let file = &self.found.files[index];
        let sources = self.surveys[index].included.iter().chain([&source]);
        let split_elsewhere = sources.flat_map(|source| agreement.split_in(&source.name)).cloned().collect();
        Shader { source, stage: self.choices.stage_of(file), options: self.options(file), split_elsewhere }
    }
}

/// What came of [`convert_file`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ConvertedFile {
    /// What was converted.
    pub shader: Shader,
    /// The result.
    pub conversion: Conversion,
    /// The absolute paths of the other files that were read: its other stage, includes and the config.
    pub dependencies: Vec<PathBuf>,
    /// The warning that no other stage was found, for a caller to whom that is news.
    pub unpaired: Option<Diagnostic>,
}

/// Converts one file as a run on its folder would with [`Inputs::expand_includes`]. `text`, when
/// given, stands in for what is on disk, and the file then need not exist.
///
/// # Errors
/// If the file does not exist and no text is given, or the settings or the config file are wrong.
pub fn convert_file(path: &Path, text: Option<&str>, settings: &Settings) -> Result<ConvertedFile, Diagnostic> {
    let project = match text {
        Some(text) => {
            Project::with_text(path, crate::source::decode::decode(&path.to_string_lossy(), text.into())?, settings)?
        }
        None => Project::open(&Inputs { expand_includes: true, ..Inputs::new([path]) }, settings)?,
    };
    let converted = project.programs.iter().find_map(|program| project.convert(program).inputs().next());
    let nothing = || Diagnostic::error(crate::Code::Config, format!("{} is excluded, or is a folder", path.display()));
    let Converted { file, shader, conversion, is_paired, .. } =
        converted.filter(|_| !path.is_dir()).ok_or_else(nothing)?;
    let unpaired = unpaired_file(&shader.source, &conversion).filter(|_| !is_paired);
    Ok(ConvertedFile { shader, conversion, dependencies: project.dependencies_of(file), unpaired })
}
