//! `compare`: tours a WebXR page on an emulated headset, without a script and with it, and compares the eyes.
//!
//! The headset is in `js/src/headset/`, and the clock, the route and the comparison are in `js/src/tour/`.

mod findings;
mod html;
mod scripts;
mod tour;
mod visit;

use std::path::{Path, PathBuf};

use glsl_multiview::{Code, Diagnostic};

use crate::cli::Outcome;
use crate::cli::browser::report::ReportFile;
use crate::cli::browser::site::{Script, Site};
use crate::cli::browser::tab::PageArgs;
use crate::cli::browser::{process, web};
use crate::cli::messages::report::{self, Format};
use crate::cli::messages::terminal::{counted, json_line, printable, progress_bar, write_stderr, write_stdout};
use findings::{CAVEAT, Findings, Verdict};
use tour::{Halt, Tour};

/// Of the exceptions that the page throws by itself.
const MAX_EXCEPTIONS_SHOWN: usize = 5;

/// Run a WebXR page on an emulated headset, without auto.js and with it, and compare each eye in every frame
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glsl-multiview compare index.html --report compare.html
  glsl-multiview compare 'demos/gallery.html?room=2' --root . --enter '#start' --frames 600

Exits 1 if the verdict is `different` or `inconclusive`, and 2 if the page starts no session.")]
pub struct Args {
    /// The script to put first in the page (auto.js by default). The files beside it are served too
    #[arg(long, value_name = "FILE")]
    script: Option<PathBuf>,
    /// The button that enters VR, as a CSS selector (the usual ones are found)
    #[arg(long, value_name = "SELECTOR")]
    enter: Option<String>,
    /// How many frames to compare
    #[arg(long, value_name = "N", default_value_t = 120, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    frames: u32,
    /// Write one HTML page with a timeline, and both eyes without and with the script
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Give up on a page that does not answer for this long
    #[arg(long, value_name = "SECONDS", default_value_t = 40, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
    #[command(flatten)]
    opened: PageArgs,
}

pub fn run(args: &Args) -> Result<Outcome, Diagnostic> {
    let mut site = Site::open(&args.opened.page, args.opened.root.as_deref())?;
    site.is_on_localhost = true;
    let script = scripts::find(args.script.as_deref())?;
    let browser = process::find(args.opened.browser.as_deref())?;
    let inputs = script.iter().cloned().chain([site.page_file()]);
    let report_file = args.report.as_deref().map(|path| ReportFile::create(path, inputs)).transpose()?;

    let page = args.opened.page.display().to_string();
    let script_name = script.as_ref().map_or_else(|| "its own auto.js".to_owned(), |file| file.display().to_string());
    write_stderr(&format!("Opening {}, without and with {}\n", printable(&page), printable(&script_name)));
    site.script =
        script.map(|file| Script { file, is_added: true, substitute: "globalThis.glslMultiviewTour?.blockAuto()" });
    let Some(findings) = web::until_interrupted(compare(args, &site, &browser))? else {
        drop(report_file);
        std::process::exit(130)
    };

    let findings = findings?;
    let verdict = findings.verdict();
    if args.format == Format::Json {
        write_stdout(json_line(&findings.to_json()))?;
    } else {
        let details: String = findings.details().iter().map(|line| format!("  {}\n", printable(line))).collect();
        write_stdout(format!("{}: {}\n{details}{CAVEAT}\n", verdict.name(), findings.headline()))?;
    }
    if let Some(file) = report_file {
        file.write("compare", |out| html::write_body(out, &page, &findings))?;
    }
    Ok(if verdict == Verdict::Same { Outcome::Passed } else { Outcome::Failed })
}

async fn compare(args: &Args, site: &Site, browser: &Path) -> Result<Findings, Diagnostic> {
    let mut blocks_auto = false;
    loop {
        let mut tour = Tour::start(site, browser, args, blocks_auto).await?;
        let mut findings = Findings::new(args.frames as usize, args.report.is_some());
        let ended = drive(&mut tour, args, &mut findings).await;
        if matches!(ended, Err(Halt::HasOwnScript)) {
            blocks_auto = true;
            continue;
        }

        let Tour { without, with, control, .. } = &tour;
        let thrown = without.exceptions.iter().take(MAX_EXCEPTIONS_SHOWN);
        for (words, place) in thrown {
            report::print(&Diagnostic::warning(Code::Compare, format!("the page threw{place}: {words}")));
        }
        without
            .warnings
            .iter()
            .chain(with.warnings.iter().filter(|it| !without.warnings.contains(it)))
            .for_each(report::print);
        match ended {
            Err(Halt::Broken(error)) => return Err(error),
            Err(Halt::ScriptBroke(error)) => findings.errors.push(error.message),
            Ok(()) | Err(Halt::HasOwnScript) => {}
        }
        findings.errors.extend(with.exceptions_beyond([without, control]));
        return Ok(findings);
    }
}

async fn drive(tour: &mut Tour, args: &Args, findings: &mut Findings) -> Result<(), Halt> {
    tour.enter(args).await?;
    write_stderr(&format!("In VR. Comparing {}\n", counted(args.frames as usize, "frame")));
    let bar = progress_bar("Comparing", args.frames as usize);
    let ended = tour.run(args.frames, findings, &bar).await;
    bar.finish_and_clear();
    ended
}
