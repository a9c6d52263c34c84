//! An output folder that `convert` wrote earlier, and that may have been edited since.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glsl_multiview::inline::{self, InlineShader};
use glsl_multiview::manifest::{self, Entry, Manifest};
use glsl_multiview::project::{Converted, Project, io_error, read_manifest, read_shader, real_path};
use glsl_multiview::source::decode::decode;
use glsl_multiview::{Code, Diagnostic, Includes, NoIncludes, Options, Severity, Source};

pub struct ConvertedFolder {
    path: PathBuf,
    manifest: Manifest,
}

impl ConvertedFolder {
    pub fn open(path: &Path) -> Result<Self, Diagnostic> {
        let manifest_path = path.join(manifest::FILE_NAME);
        let help = "--converted takes a folder that `glsl-multiview convert --out` wrote";
        let manifest = read_manifest(&manifest_path).map_err(|error| match error.help {
            Some(_) => error,
            None => error.with_help(help),
        })?;
        if !(1..=4).contains(&manifest.views) {
            let message = format!("{} gives {} views, not 1 to 4", manifest_path.display(), manifest.views);
            return Err(Diagnostic::error(Code::Config, message).with_help(help));
        }
        Ok(Self { path: path.to_owned(), manifest })
    }

    pub fn views(&self) -> u8 {
        self.manifest.views
    }

    /// A shader's converted text with its converted includes inlined, and its entry.
    pub fn read(&self, project: &Project, original: &Converted) -> Result<(String, Entry), Diagnostic> {
        let name = &original.file.name;
        let entry = self.manifest.shaders.get(name).ok_or_else(|| {
            let manifest = self.path.join(manifest::FILE_NAME);
            Diagnostic::error(
                Code::Config,
                format!("{} has no entry for {name}: `convert` refused it, or has not seen it", manifest.display()),
            )
        })?;
        let mut shader = original.shader.clone();
        // The converted text holds them already.
        shader.options.preludes.clear();
        let includes = ConvertedIncludes { folder: &self.path, project, original };
        shader.source = if original.file.is_host {
            self.read_string(name, &shader.options)?
        } else {
            read_source(&self.path.join(name))?
        };
        let text = shader.with_includes_inlined(&includes)?;
        Ok((text, entry.clone()))
    }

    /// The shader with that key, as the converted script has it now.
    fn read_string(&self, name: &str, options: &Options) -> Result<Arc<Source>, Diagnostic> {
        let ends = name.match_indices('#').map(|(at, _)| (self.path.join(&name[..at]), &name[at + 1..]));
        let gone = || Diagnostic::error(Code::Config, format!("{} no longer holds {name}", self.path.display()));
        let (path, key) = ends.into_iter().find(|(path, _)| path.is_file()).ok_or_else(gone)?;
        let bytes = std::fs::read(&path).map_err(|error| io_error("read", &path, &error))?;
        let path = real_path(&path).to_string_lossy().into_owned();
        let script = Source::new(&path, decode(&path, bytes)?);
        let shaders = inline::convert(&script, options, &NoIncludes).shaders;
        let shader = shaders.iter().find(|shader| shader.key == key).map(InlineShader::shader);
        Ok(Source::new(path, &shader.filter(|it| it.source.name != script.name).ok_or_else(gone)?.source.text))
    }

    /// What `convert` warned of. It may have had other flags than this run, and then the manifest tells.
    pub fn warnings(&self, original: &Converted) -> Vec<Diagnostic> {
        let name = &original.file.name;
        let Some(entry) = self.manifest.shaders.get(name) else { return Vec::new() };
        let fresh = original.conversion.diagnostics.iter().filter(|it| it.severity > Severity::Note).cloned();
        let fresh_entry = original.conversion.output.as_ref().and_then(|output| output.entry.as_ref());
        if fresh_entry.is_some_and(|fresh| treat_eyes_alike(fresh, entry)) {
            return fresh.collect();
        }
        let mut warnings: Vec<_> = fresh.filter(|it| it.code == Code::PerViewInput && !entry.single_view).collect();
        for uniform in &entry.maybe_per_view {
            let message =
                format!("`{uniform}` may differ per eye, and is not split in {}", self.path.join(name).display());
            let help = "convert again with --per-view, --layered or --shared for it";
            warnings.push(Diagnostic::warning(Code::MaybePerView, message).with_help(help));
        }
        warnings
    }
}

fn treat_eyes_alike(a: &Entry, b: &Entry) -> bool {
    (&a.per_view, &a.maybe_per_view, &a.layered, a.single_view)
        == (&b.per_view, &b.maybe_per_view, &b.layered, b.single_view)
}

fn read_source(path: &Path) -> Result<Arc<Source>, Diagnostic> {
    let name = real_path(path).to_string_lossy().into_owned();
    let file = if path.is_file() { File::open(path) } else { Err(std::io::Error::other("there is no such file")) };
    let text = read_shader(&name, file.map_err(|error| io_error("read", path, &error))?)?;
    Ok(Source::new(name, text))
}

struct ConvertedIncludes<'a> {
    folder: &'a Path,
    project: &'a Project,
    original: &'a Converted<'a>,
}

impl ConvertedIncludes<'_> {
    /// Where the output holds the file that the include folders give for `path`.
    fn mirror_of(&self, path: &str) -> Option<PathBuf> {
        let source = self.project.includes(self.original.file).resolve(&self.original.shader.source, path, true);
        let location = self.project.location_of(&*source.ok()?)?;
        Some(self.folder.join(&self.project.files().find(|file| file.location == location)?.name))
    }
}

impl Includes for ConvertedIncludes<'_> {
    fn resolve(&self, from: &Source, path: &str, angled: bool) -> Result<Arc<Source>, String> {
        let spellings = |folder: &Path| [folder.join(path), folder.join(format!("{path}.glsl"))];
        let beside = Path::new(&from.name).parent().filter(|_| !angled).into_iter().flat_map(spellings);
        let mut places = beside.chain(self.mirror_of(path)).chain(spellings(self.folder));
        let found = places.find(|place| place.is_file()).ok_or(format!("it is not in {}", self.folder.display()))?;
        read_source(&found).map_err(|error| error.message)
    }
}
