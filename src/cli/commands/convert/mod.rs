//! `glsl-multiview convert`

mod summary;

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use glsl_multiview::project::{Access, Change, Inputs, Layout, OutputFile, OutputFolder, Product, Project, real_path};
use glsl_multiview::{Diagnostic, manifest};
use rustc_hash::FxHashSet;

use crate::cli::Outcome;
use crate::cli::batch::{Sources, for_each_product, usage};
use crate::cli::messages::diff;
use crate::cli::messages::report::Format;
use crate::cli::messages::tally::Messages;
use crate::cli::messages::terminal::{printable_lines, write_stderr, write_stdout};
use crate::cli::watch::Watcher;
use summary::Summary;

const EXAMPLES: &str = "\
Examples:
  glsl-multiview convert shaders --out dist          a folder, with dist/multiview.json
  glsl-multiview convert lit.vert                    one shader to stdout
  glsl-multiview convert - --stage vertex < a.glsl   stdin to stdout
  glsl-multiview convert shaders --diff              see what would change
  glsl-multiview convert shaders --out dist --check  fail if dist is out of date
  glsl-multiview convert shaders --out dist --watch --emit js
  glsl-multiview convert app --inline --copy-files --out dist

Exit code: 0 if all was converted, 1 if a shader was refused or a check failed, 2 on wrong usage or an I/O error.";

/// Convert shaders to GLSL ES 3.00 with multiview
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Write the shaders and multiview.json here, in the tree that they had
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write nothing; exit 1 if DIR is not what convert would write
    #[arg(long, requires = "out")]
    check: bool,
    /// Write nothing; print each source against its output
    #[arg(long, conflicts_with = "emit")]
    diff: bool,
    /// Convert again whenever a file changes
    #[arg(short, long, requires = "out", conflicts_with_all = ["check", "diff"])]
    watch: bool,
    /// With --inline, copy the folders' other files too, so that DIR is a whole app
    #[arg(long, requires_all = ["out", "inline"])]
    copy_files: bool,
    /// What to write for each shader
    #[arg(long, value_name = "KIND", default_value = "glsl")]
    emit: Emit,
    /// How to give diagnostics and the summary
    #[arg(long, default_value = "human")]
    format: Format,
    #[command(flatten)]
    sources: Sources,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Emit {
    /// A shader file
    Glsl,
    /// An ES module that exports the text and its manifest entry
    Js,
}

pub fn run(args: &Args) -> Result<Outcome, Diagnostic> {
    if !args.watch || args.sources.is_stdin() {
        return args.round(|_| {});
    }
    let mut watcher = Watcher::new(&args.inputs())?;
    if let Some(missing) = args.sources.paths.iter().find(|path| !path.exists()) {
        return Err(usage(&format!("{} does not exist", missing.display()), "check the path"));
    }
    let settings = &args.sources.settings;
    watcher.add_files(settings.preludes().into_iter().flatten().chain(&settings.config).map(|path| real_path(path)));
    loop {
        args.round(|project| watcher.follow(project))?;
        if args.format == Format::Human {
            write_stderr("Watching for changes; Ctrl-C stops.\n");
        }
        watcher.wait()?;
    }
}

/// What a round has to tell.
struct Results {
    messages: Messages,
    summary: Summary,
    /// Of the output folder, when there is one and the round got as far as that.
    changes: Option<Vec<(String, Change)>>,
}

impl Args {
    fn prints_shader(&self) -> bool {
        self.out.is_none() && !self.diff
    }

    fn layout(&self) -> Layout {
        match (self.emit, self.sources.layout()) {
            (Emit::Js, _) => Layout::Modules,
            (Emit::Glsl, Layout::Mirrored) if self.prints_shader() => Layout::Lone,
            (Emit::Glsl, layout) => layout,
        }
    }

    fn inputs(&self) -> Inputs {
        let mut inputs = self.sources.inputs(self.out.as_deref(), self.layout());
        inputs.copy_files = self.copy_files;
        inputs
    }

    /// Converts everything once. `opened` sees the project before anything is converted.
    fn round(&self, opened: impl FnOnce(&Project)) -> Result<Outcome, Diagnostic> {
        let mut results = Results { messages: Messages::new(self.format), summary: Summary::default(), changes: None };
        let ran = self.open().and_then(|project| {
            opened(&project);
            if self.prints_shader() { self.print(&project, &mut results) } else { self.store(&project, &mut results) }
        });
        results.messages.say(ran.as_ref().err().cloned().as_slice());
        self.conclude(&results, ran.is_ok())?;
        let is_out_of_date = self.check && results.changes.is_some_and(|changes| !changes.is_empty());
        Ok(match results.messages.outcome() {
            _ if ran.is_err() => Outcome::Broken,
            Outcome::Passed if is_out_of_date => Outcome::Failed,
            outcome => outcome,
        })
    }

    fn open(&self) -> Result<Project, Diagnostic> {
        let paths = &self.sources.paths;
        if self.prints_shader() && (paths.len() > 1 || (paths[0].is_dir() && !self.sources.is_stdin())) {
            return Err(usage("only one shader can go to stdout", "add --out DIR, or --diff to see the changes"));
        }
        let project = self.sources.open_inputs(&self.inputs())?;
        // When the last shader was deleted, its output is still to be removed.
        if !self.out.as_ref().is_some_and(|out| out.join(manifest::FILE_NAME).exists()) {
            self.sources.require_shaders(&project)?;
        }
        Ok(project)
    }

    fn print(&self, project: &Project, results: &mut Results) -> Result<(), Diagnostic> {
        let mut printed = None;
        let work = |product: Product| Ok((Summary::of(&product), product.output));
        for_each_product(project, self.layout(), &mut results.messages, work, |(summary, output)| {
            (results.summary, printed) = (summary, output);
            Ok(())
        });
        // A JS or HTML file is printed even when a shader in it was refused, as it would be written.
        match printed.filter(|_| results.messages.errors == 0 || self.sources.inline) {
            Some(output) if std::io::stdout().is_terminal() => write_stdout(printable_lines(&output.text)).map(drop),
            Some(output) => write_stdout(output.bytes()).map(drop),
            None => Ok(()),
        }
    }

    fn store(&self, project: &Project, results: &mut Results) -> Result<(), Diagnostic> {
        let access = if self.check { Access::Check } else { Access::Write };
        let out = self.out.as_deref().filter(|_| self.check || !self.diff);
        let folder = out.map(|out| OutputFolder::open(out, project, self.layout(), access)).transpose()?;
        let work = |product: Product| {
            folder.as_ref().map_or(Ok(()), |folder| folder.store(&product))?;
            let files = product.output.iter().chain(&product.chunks).filter(|_| self.diff);
            let diffs: Vec<_> = files.map(|file| (file.source.name.clone(), self.diff_of(file))).collect();
            Ok((Summary::of(&product), diffs))
        };
        let mut shown = FxHashSet::default();
        for_each_product(project, self.layout(), &mut results.messages, work, |(summary, diffs)| {
            results.summary += summary;
            let mut new = diffs.into_iter().filter(|(source, _)| shown.insert(source.clone()));
            new.try_for_each(|(_, diff)| write_stdout(diff).map(drop))
        });
        if let Some(folder) = folder {
            results.messages.say(&folder.copy_files());
            results.messages.say(summary::not_copied(&project.files_not_copied()).as_slice());
            let settled = folder.finish();
            results.messages.say(&settled.diagnostics);
            results.changes = Some(settled.changes);
        }
        Ok(())
    }

    fn diff_of(&self, file: &OutputFile) -> String {
        let source = &file.source;
        let name = self.out.as_deref().map_or(Path::new(&source.name).to_owned(), |out| out.join(&file.name));
        diff::unified((&source.name, &source.text), (&name.to_string_lossy(), &file.text))
    }

    fn conclude(&self, results: &Results, ran: bool) -> Result<(), Diagnostic> {
        let Results { messages, summary, changes } = results;
        if self.format == Format::Json {
            let json = summary.json(messages, changes.as_deref().unwrap_or_default());
            // The report is the result, unless stdout already carries a shader or a diff.
            if self.prints_shader() || self.diff {
                write_stderr(&json);
            } else {
                write_stdout(json)?;
            }
        } else if ran && !self.prints_shader() {
            messages.mention_hidden_notes();
            write_stderr(&summary.line(messages));
            if let Some((out, changes)) = self.out.as_ref().zip(changes.as_ref()) {
                match (self.check, messages.outcome()) {
                    (true, _) => write_stderr(&summary::checked(out, changes)),
                    (false, Outcome::Broken) if changes.is_empty() => {}
                    (false, _) => write_stderr(&summary::written(out, changes)),
                }
            }
        }
        Ok(())
    }
}
