//! What `convert`, `explain` and `review` share: opening a project, and going through its files.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use glsl_multiview::project::{
    Inputs, Layout, Overview, Product, Project, Settings, UniformNames, read_shader, set_threads,
};
use glsl_multiview::{Code, Diagnostic};

use super::messages::tally::{Message, Messages};
use super::messages::terminal::{counted, progress_bar};

const STDIN_NAME: &str = "<stdin>";
const PASS_INLINE: &str = "pass --inline to take the shaders inside JS, TS and HTML files";
/// A run that ends sooner shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(300);

#[derive(clap::Args)]
#[group(skip)]
pub struct Sources {
    /// Shader files and folders, or - for stdin
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Also take the shaders inside JS, TS, HTML, Vue and Svelte files
    #[arg(long)]
    pub inline: bool,
    /// Replace each #include line with the converted file
    #[arg(long)]
    pub expand_includes: bool,
    /// How many threads to use (one for each core by default)
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    jobs: Option<u16>,
    #[command(flatten)]
    pub settings: Settings,
}

impl Sources {
    pub fn is_stdin(&self) -> bool {
        self.paths.iter().any(|path| path == Path::new("-"))
    }

    pub fn layout(&self) -> Layout {
        if self.expand_includes { Layout::Expanded } else { Layout::Mirrored }
    }

    pub fn inputs(&self, output: Option<&Path>, layout: Layout) -> Inputs {
        let mut inputs = Inputs::new(&self.paths);
        inputs.output = output.map(Path::to_owned);
        inputs.inline = self.inline;
        inputs.expand_includes = matches!(layout, Layout::Expanded | Layout::Modules);
        inputs
    }

    pub fn open(&self, output: Option<&Path>, layout: Layout) -> Result<Project, Diagnostic> {
        self.open_inputs(&self.inputs(output, layout))
    }

    pub fn open_inputs(&self, inputs: &Inputs) -> Result<Project, Diagnostic> {
        if let Some(jobs) = self.jobs {
            set_threads(jobs.into());
        }
        if !self.is_stdin() {
            return Project::open(inputs, &self.settings);
        }
        if self.paths.len() > 1 || inputs.output.is_some() || self.inline {
            return Err(usage("stdin gives one shader with no name", "pass - alone, or name a file"));
        }
        Project::with_text(Path::new(STDIN_NAME), read_shader(STDIN_NAME, std::io::stdin())?, &self.settings)
    }

    /// An error if the inputs hold no file to convert, which is most often a wrong path.
    pub fn require_shaders(&self, project: &Project) -> Result<(), Diagnostic> {
        if project.files().next().is_some() || project.problems().iter().any(Diagnostic::is_error) {
            return Ok(());
        }
        let paths: Vec<_> = self.paths.iter().map(|path| path.display().to_string()).collect();
        if let Some(where_they_are) = shaders_passed_over(project) {
            return Err(usage(
                &format!("found no shader files in {}, but {where_they_are}", paths.join(", ")),
                PASS_INLINE,
            ));
        }
        let help = "files such as .vert, .frag, .vs, .fs and .glsl are taken; --include GLOB adds others, and --inline \
                    the shaders inside JS and HTML";
        Err(usage(&format!("found no shaders in {}", paths.join(", ")), help))
    }
}

/// `a.js holds shaders`, when the run takes no scripts and pages.
fn shaders_passed_over(project: &Project) -> Option<String> {
    Some(match project.hosts_passed_over()[..] {
        [] => return None,
        [only] => format!("{} holds shaders", only.display()),
        [first, ref others @ ..] => {
            format!("{} and {} hold shaders", first.display(), counted(others.len(), "other file"))
        }
    })
}

/// What a run would otherwise pass over in silence.
fn remark_on_the_whole(project: &Project, has_met_glsl: bool) -> Option<Diagnostic> {
    if let Some(where_they_are) = shaders_passed_over(project) {
        return Some(Diagnostic::note(Code::Inline, format!("{where_they_are} too; {PASS_INLINE}")));
    }
    let help = "if the app loads or builds them at run time, `glsl-multiview capture PAGE.html --out DIR` gets them";
    let none = Diagnostic::warning(Code::Inline, "found no shaders in these JS, TS and HTML files").with_help(help);
    (!has_met_glsl && project.files().next().is_some()).then_some(none)
}

pub fn usage(message: &str, help: &str) -> Diagnostic {
    Diagnostic::error(Code::Config, message).with_help(help)
}

/// Converts each input and reports its diagnostics. `work` gets each product on some thread, and
/// `collect` gets what came of that on this one, in a fixed order. Either one's error is reported too.
pub fn for_each_product<T: Send>(
    project: &Project,
    layout: Layout,
    messages: &mut Messages,
    work: impl Fn(Product) -> Result<T, Diagnostic> + Sync + Send,
    mut collect: impl FnMut(T) -> Result<(), Diagnostic>,
) {
    messages.say(project.problems());
    let (format, started) = (messages.format, Instant::now());
    let bar = Mutex::new(None);
    let done = AtomicU64::new(0);
    let has_met_glsl = AtomicBool::new(false);
    let (mut uniforms, mut overview) = (UniformNames::default(), Overview::default());
    let ControlFlow::<std::convert::Infallible>::Continue(()) = project.convert_each(
        |program| {
            let seen = (UniformNames::of(&program), Overview::of(&program));
            let digest = |product: Product| {
                if !product.shaders.is_empty() || !product.diagnostics.is_empty() {
                    has_met_glsl.store(true, Ordering::Relaxed);
                }
                (Message::all_of(&product.diagnostics, Some(product.file), format), work(product))
            };
            let digests: Vec<_> = project.products(program, layout).into_iter().map(digest).collect();
            let done = done.fetch_add(1, Ordering::Relaxed) + 1;
            if started.elapsed() > PATIENCE
                && let Ok(mut bar) = bar.try_lock()
            {
                bar.get_or_insert_with(|| progress_bar("Converting", project.programs().len())).set_position(done);
            }
            (seen, digests)
        },
        |((names, shaders), digests)| {
            uniforms.extend(names);
            overview.extend(shaders);
            // No thread is at work now, so the bar stays away until the next batch draws it again.
            if let Some(bar) = bar.lock().ok().and_then(|mut bar| bar.take()) {
                bar.finish_and_clear();
            }
            for (said, result) in digests {
                said.into_iter().for_each(|message| messages.push(message));
                messages.say(result.and_then(&mut collect).err().as_slice());
            }
            ControlFlow::Continue(())
        },
    );
    messages.say(remark_on_the_whole(project, has_met_glsl.into_inner()).as_slice());
    messages.say(&project.remarks(&overview));
    messages.say(&project.unused_overrides(&uniforms));
}
