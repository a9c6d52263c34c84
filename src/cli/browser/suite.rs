//! From a project to the pairs to compare.

use std::collections::BTreeMap;
use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use axum::body::Bytes;
use glsl_multiview::inline::{HostConversion, InlineShader};
use glsl_multiview::manifest::Entry;
use glsl_multiview::project::{Converted, ConvertedProgram, File, Inputs, Project, Settings, Texture, io_error};
use glsl_multiview::{Code, Diagnostic, Severity, Stage};

use super::converted::ConvertedFolder;
use super::job::{Finding, Job, JobSettings, JobTexture, StageTexts, Status};
use crate::cli::messages::report;

/// Of 255. Two compilers may round the same arithmetic differently.
const DEFAULT_TOLERANCE: u8 = 2;
const MAX_IMAGE_BYTES: u64 = 64 << 20;

/// The flags that `verify` and `preview` share.
#[derive(Clone, clap::Args)]
#[command(about = None, long_about = None)]
pub struct SuiteArgs {
    /// Also take the shaders inside JS, TS, HTML, Vue and Svelte files
    #[arg(long)]
    pub inline: bool,
    /// Check what `convert --out DIR` wrote earlier, rather than convert afresh
    #[arg(long, value_name = "DIR")]
    pub converted: Option<PathBuf>,
    /// Give this uniform of the original a value for each eye, even if it was not split (repeatable)
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    expect_per_view: Vec<String>,
    #[command(flatten)]
    pub settings: Settings,
}

impl SuiteArgs {
    pub fn open_project(&self, paths: &[PathBuf]) -> Result<Project, Diagnostic> {
        let (mut inputs, mut settings) = (Inputs::new(paths), self.settings.clone());
        inputs.inline = self.inline;
        // An output folder that lies inside the inputs must not be taken for originals.
        inputs.output.clone_from(&self.converted);
        // With such a folder, the fresh conversion is there only to be compared with its manifest.
        settings.strict &= self.converted.is_none();
        Project::open(&inputs, &settings)
    }
}

/// Everything that a page needs, read once.
#[derive(Debug, Default, PartialEq)]
pub struct Suite {
    pub pairs: Vec<Pair>,
    /// The config's image files, which jobs refer to by index.
    pub images: Vec<(PathBuf, Bytes)>,
    /// The conversion's errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
}

/// A vertex and a fragment shader, or a shader whose other stage is missing.
#[derive(Debug, PartialEq)]
pub struct Pair {
    pub name: String,
    pub vertex: Option<String>,
    pub fragment: Option<String>,
    /// What to compare, or why there is nothing.
    pub job: Result<Job, Finding>,
}

impl Suite {
    pub fn new(project: &Project, args: &SuiteArgs) -> Result<Self, Diagnostic> {
        let folder = args.converted.as_deref().map(ConvertedFolder::open).transpose()?;
        let suite = Self { diagnostics: project.problems().to_vec(), ..Self::default() };
        let mut builder = Builder { project, args, folder, suite };
        let add = |program| builder.add(&program).map_or_else(ControlFlow::Break, ControlFlow::Continue);
        if let ControlFlow::Break(error) = project.convert_each(|program| program, add) {
            return Err(error);
        }
        project.programs_in_scripts().try_for_each(|program| builder.add(&program))?;
        if builder.suite.pairs.is_empty() {
            let help = if project.hosts_passed_over().is_empty() {
                "name a folder that holds vertex and fragment shaders, or add their extension with --include"
            } else {
                "the shaders are inside JS or HTML, so pass --inline"
            };
            return Err(Diagnostic::error(Code::Config, "found no shaders to compare").with_help(help));
        }
        Ok(builder.suite)
    }

    fn add_image(&mut self, path: PathBuf) -> Result<usize, Diagnostic> {
        if let Some(index) = self.images.iter().position(|(known, _)| *known == path) {
            return Ok(index);
        }
        let bytes = read_image(&path).map_err(|error| io_error("read the texture", &path, &error))?;
        self.images.push((path, bytes.into()));
        Ok(self.images.len() - 1)
    }
}

fn read_image(path: &Path) -> std::io::Result<Vec<u8>> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() || metadata.len() > MAX_IMAGE_BYTES {
        return Err(std::io::Error::other(format!("it is not a file of at most {} megabytes", MAX_IMAGE_BYTES >> 20)));
    }
    fs::read(path)
}

struct Builder<'a> {
    project: &'a Project,
    args: &'a SuiteArgs,
    folder: Option<ConvertedFolder>,
    suite: Suite,
}

impl Builder<'_> {
    fn add(&mut self, program: &ConvertedProgram) -> Result<(), Diagnostic> {
        let shaders = &program.shaders;
        // Its shaders come later, each with its own messages.
        if let Some(HostConversion { diagnostics, shaders, .. }) = program.host.as_ref().map(|host| &host.conversion) {
            let is_of_no_shader =
                |it: &&Diagnostic| shaders.iter().flat_map(InlineShader::diagnostics).all(|own| own.place != it.place);
            self.suite.diagnostics.extend(diagnostics.iter().filter(is_of_no_shader).cloned());
        }
        for shader in shaders.iter().filter(|shader| shader.is_input) {
            let fresh = shader.conversion.diagnostics.iter().filter(|it| it.severity > Severity::Note);
            match &self.folder {
                Some(folder) => self.suite.diagnostics.extend(folder.warnings(shader)),
                None => self.suite.diagnostics.extend(fresh.cloned()),
            }
        }
        for &(vertex, fragment) in &program.pairs {
            let pair = self.pair(&shaders[vertex], &shaders[fragment])?;
            self.suite.pairs.push(pair);
        }
        let alone = shaders.iter().filter(|shader| shader.is_input && !shader.is_paired);
        self.suite.pairs.extend(alone.filter_map(lone_shader));
        Ok(())
    }

    fn pair(&mut self, vertex: &Converted, fragment: &Converted) -> Result<Pair, Diagnostic> {
        let name = pair_name(&vertex.file.name, &fragment.file.name);
        let settings = self.settings(vertex.file, fragment.file)?;
        let job =
            self.texts(vertex).and_then(|vertex| Ok((vertex, self.texts(fragment)?))).map(|(vertex, fragment)| {
                let views = self.folder.as_ref().map_or(self.project.views(), ConvertedFolder::views);
                let views = if vertex.entry.single_view { 1 } else { views };
                Job { name: name.clone(), views, vertex, fragment, settings }
            });
        let job = job.map_err(|error| refusal(&error));
        Ok(Pair { name, vertex: Some(vertex.file.name.clone()), fragment: Some(fragment.file.name.clone()), job })
    }

    fn texts(&self, shader: &Converted) -> Result<StageTexts, Diagnostic> {
        let (converted, entry) = match &self.folder {
            Some(folder) => folder.read(self.project, shader)?,
            None => fresh_output(shader)?,
        };
        let original = shader.shader.with_includes_inlined(&self.project.includes(shader.file))?;
        let defines = shader.shader.options.defines.iter().map(|it| (it.name().to_owned(), it.value().to_owned()));
        Ok(StageTexts { name: shader.file.name.clone(), original, converted, defines: defines.collect(), entry })
    }

    fn settings(&mut self, vertex: &File, fragment: &File) -> Result<JobSettings, Diagnostic> {
        let merged = self.project.verify_settings_of_pair(vertex, fragment);
        let mut textures = BTreeMap::new();
        for (name, texture) in merged.textures {
            let texture = match texture {
                Texture::File(path) => JobTexture::Image(self.suite.add_image(path)?),
                Texture::Color(color) => JobTexture::Color(color),
            };
            textures.insert(name, texture);
        }
        Ok(JobSettings {
            per_view: [merged.per_view, self.args.expect_per_view.clone()].concat(),
            geometry: merged.geometry,
            attributes: merged.attributes.into_iter().collect(),
            uniforms: merged.uniforms.into_iter().collect(),
            textures: textures.into_iter().collect(),
            tolerance: merged.tolerance.unwrap_or(DEFAULT_TOLERANCE),
        })
    }
}

fn fresh_output(shader: &Converted) -> Result<(String, Entry), Diagnostic> {
    let output = shader.conversion.output.as_ref();
    output.and_then(|output| Some((output.with_includes_inlined(), output.entry.clone()?))).ok_or_else(|| {
        let error = shader.conversion.diagnostics.iter().find(|it| it.is_error() || it.code == Code::Inline);
        error.cloned().unwrap_or_else(|| Diagnostic::error(Code::Syntax, format!("{} has no main", shader.file.name)))
    })
}

fn refusal(error: &Diagnostic) -> Finding {
    Finding::new(Status::Refused, error.code.name(), report::one_line(&error.into()).trim_end())
}

/// Nothing for a file with no `main`: it is compared as part of those that include it.
fn lone_shader(shader: &Converted) -> Option<Pair> {
    if shader.conversion.output.as_ref().is_some_and(|output| output.entry.is_none()) {
        return None;
    }
    let (name, stage) = (&shader.file.name, shader.conversion.stage);
    let other = stage.map_or(Stage::Vertex, Stage::other);
    let finding = match fresh_output(shader) {
        Ok(_) => {
            let fix = if shader.file.is_host { "pass both to one call" } else { "add a [[pair]] to the config" };
            let message = format!("no {other} shader goes with it; name them alike, or {fix}");
            Finding::new(Status::Inconclusive, "unpaired", message)
        }
        Err(error) => refusal(&error),
    };
    let name_if = |wanted| (stage == Some(wanted)).then(|| name.clone());
    let (vertex, fragment) = (name_if(Stage::Vertex), name_if(Stage::Fragment));
    Some(Pair { name: name.clone(), vertex, fragment, job: Err(finding) })
}

/// `fx/lit` for `fx/lit.vert` and `fx/lit.frag`; both names if they differ in more than the extension.
fn pair_name(vertex: &str, fragment: &str) -> String {
    match (vertex.rsplit_once('.'), fragment.rsplit_once('.')) {
        (Some((stem, _)), Some((other, _))) if stem == other && !vertex[stem.len()..].contains('#') => stem.to_owned(),
        _ => format!("{vertex} + {fragment}"),
    }
}
