//! What `convert`, `explain` and `review` share: opening a project, and going through its files.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use glsl_multiview::project::{Inputs, Layout, Product, Project, Settings, UniformNames, read_shader, set_threads};
use glsl_multiview::{Code, Diagnostic};

use super::messages::tally::{Message, Messages};
use super::messages::terminal::progress_bar;

const STDIN_NAME: &str = "<stdin>";
/// A run that ends sooner shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(300);

#[derive(clap::Args)]
#[group(skip)]
pub struct Sources {
    /// Shader files and folders, or - for stdin
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Also take the shaders inside JS, TS and HTML files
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
        if let Some(jobs) = self.jobs {
            set_threads(jobs.into());
        }
        if !self.is_stdin() {
            return Project::open(&self.inputs(output, layout), &self.settings);
        }
        if self.paths.len() > 1 || output.is_some() || self.inline {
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
        let help = "files such as .vert, .frag, .vs, .fs and .glsl are taken; --include GLOB adds others, and --inline \
                    the shaders inside JS and HTML";
        Err(usage(&format!("found no shaders in {}", paths.join(", ")), help))
    }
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
    let mut uniforms = UniformNames::default();
    let ControlFlow::<std::convert::Infallible>::Continue(()) = project.convert_each(
        |program| {
            let uniforms = UniformNames::of(&program);
            let digest =
                |product: Product| (Message::all_of(&product.diagnostics, Some(product.file), format), work(product));
            let digests: Vec<_> = project.products(program, layout).into_iter().map(digest).collect();
            let done = done.fetch_add(1, Ordering::Relaxed) + 1;
            if started.elapsed() > PATIENCE
                && let Ok(mut bar) = bar.try_lock()
            {
                bar.get_or_insert_with(|| progress_bar("Converting", project.programs().len())).set_position(done);
            }
            (uniforms, digests)
        },
        |(names, digests)| {
            uniforms.extend(names);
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
    messages.say(&project.unused_overrides(&uniforms));
}
