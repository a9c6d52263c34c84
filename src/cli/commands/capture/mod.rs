//! `capture`: opens a page in a headless browser, and writes each program that it links.

mod output;
mod program;
mod watch;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use glsl_multiview::{Code, Diagnostic};

use crate::cli::Outcome;
use crate::cli::browser::site::Site;
use crate::cli::browser::summary::one_line;
use crate::cli::browser::tab::PageArgs;
use crate::cli::browser::{process, web};
use crate::cli::messages::report;
use crate::cli::messages::terminal::{counted, printable, write_stderr, write_stdout};
use output::{Folder, Stored};
use program::Program;
use watch::{Event, Watch};

/// A page that throws in every frame may never say the same thing twice.
const MAX_WARNINGS: usize = 20;

/// Open a page in a browser, and write each program that it links as NAME.vert and NAME.frag
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glsl-multiview capture index.html --out captured
  glsl-multiview capture 'examples/water.html?quality=high' --root . --out captured --seconds 20

Exits 1 if the page links no program.")]
pub struct Args {
    /// The folder to write to. No file in it is replaced or removed
    #[arg(short, long, value_name = "DIR")]
    out: PathBuf,
    /// Watch the loaded page for this long (by default, until it has linked nothing new for 5 seconds)
    #[arg(long, value_name = "N", value_parser = parse_seconds)]
    seconds: Option<Duration>,
    #[command(flatten)]
    opened: PageArgs,
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds > 0.0 && seconds <= 86_400.0 => Ok(Duration::from_secs_f64(seconds)),
        _ => Err("it takes a number above 0, and at most 86400"),
    }
}

pub fn run(args: &Args) -> Result<Outcome, Diagnostic> {
    let site = Site::open(&args.opened.page, args.opened.root.as_deref())?;
    let mut haul = Haul::new(Folder::open(&args.out)?);
    let browser = process::find(args.opened.browser.as_deref())?;
    let page = args.opened.page.display().to_string();
    write_stderr(&format!("Opening {}. Ctrl-C stops, and keeps what is written.\n", printable(&page)));

    let Some(watched) = web::until_interrupted(capture(args, site, &browser, &mut haul))? else {
        write_stdout(haul.summary())?;
        std::process::exit(130)
    };
    watched?;
    if haul.names.is_empty() {
        let help = if haul.warnings.is_empty() {
            "nothing clicks or enters VR here, so the page must draw by itself; if it is slow to start, raise --seconds"
        } else {
            "the warnings above may say why"
        };
        report::print(&Diagnostic::error(Code::Capture, format!("{page} linked no WebGL program")).with_help(help));
        return Ok(Outcome::Failed);
    }
    write_stdout(haul.summary())?;
    haul.folder.note_on_others(&haul.names).iter().for_each(report::print);
    Ok(if haul.blocked > 0 { Outcome::Broken } else { Outcome::Passed })
}

async fn capture(args: &Args, site: Site, browser: &Path, haul: &mut Haul) -> Result<(), Diagnostic> {
    let mut watch = Watch::start(site, browser, args.opened.network, args.seconds).await?;
    while let Some(event) = watch.next().await? {
        match event {
            Event::Linked(program) => haul.add(&program)?,
            Event::Trouble(warning) => haul.warn(&warning),
            Event::CutShort(warning) => haul.warn_always(&warning),
        }
    }
    Ok(())
}

/// What the page has given so far.
struct Haul {
    folder: Folder,
    names: HashSet<String>,
    unchanged: usize,
    blocked: usize,
    warnings: HashSet<String>,
}

impl Haul {
    fn new(folder: Folder) -> Self {
        Self { folder, names: HashSet::new(), unchanged: 0, blocked: 0, warnings: HashSet::new() }
    }

    fn add(&mut self, program: &Program) -> Result<(), Diagnostic> {
        let name = program.name();
        if let Some(fault) = &program.fault {
            let cause = one_line(fault.trim_matches(['\0', '\n']).lines().next().unwrap_or_default());
            self.warn(&Diagnostic::warning(Code::Capture, format!("{name} failed to link, and is left out: {cause}")));
            return Ok(());
        }
        match self.folder.store(&name, program)? {
            Stored::Written => drop(write_stdout(format!("captured  {name}\n"))?),
            Stored::Unchanged => {
                self.unchanged += 1;
                write_stdout(format!("unchanged {name}\n"))?;
            }
            Stored::Blocked(error) => {
                self.blocked += 1;
                report::print(&error);
            }
        }
        self.names.insert(name);
        Ok(())
    }

    fn warn(&mut self, warning: &Diagnostic) {
        match self.warnings.len() {
            ..MAX_WARNINGS => self.warn_always(warning),
            _ => self.warn_always(&Diagnostic::note(Code::Capture, "further warnings are not shown")),
        }
    }

    fn warn_always(&mut self, warning: &Diagnostic) {
        if self.warnings.insert(warning.message.clone()) {
            report::print(warning);
        }
    }

    /// `3 programs for captured: 2 written, 1 unchanged`
    fn summary(&self) -> String {
        let mut parts = vec![format!("{} written", self.names.len().saturating_sub(self.unchanged + self.blocked))];
        for (count, label) in [(self.unchanged, "unchanged"), (self.blocked, "not written")] {
            if count > 0 {
                parts.push(format!("{count} {label}"));
            }
        }
        let folder = self.folder.path.to_string_lossy();
        format!("{} for {}: {}\n", counted(self.names.len(), "program"), printable(&folder), parts.join(", "))
    }
}
