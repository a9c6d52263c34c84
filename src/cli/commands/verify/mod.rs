//! `verify`: has a headless browser draw each pair before and after conversion, and compares them.
//!
//! The drawing and the comparison are in `js/src/viewer/`, which `preview` runs on a headset too.

mod html;
mod session;

use std::path::PathBuf;
use std::time::Duration;

use glsl_multiview::{Diagnostic, Severity};

use crate::cli::Outcome;
use crate::cli::browser::job::{Finding, Status};
use crate::cli::browser::report::ReportFile;
use crate::cli::browser::suite::{Suite, SuiteArgs};
use crate::cli::browser::summary::{self, Summary};
use crate::cli::browser::{process, web};
use crate::cli::messages::report::{self, Format};
use crate::cli::messages::terminal::{json_line, progress_bar, write_stdout};
use session::Runner;

/// Draw each pair in WebGL1 and its conversion in multiview, and compare the pixels
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glsl-multiview verify shaders/
  glsl-multiview verify shaders/ --report verify.html
  glsl-multiview verify shaders/ --converted dist/ -D USE_FOG

Exits 1 if a pair differs, fails or is refused, or if none passed. With --strict, also on a warning or an inconclusive pair.")]
pub struct Args {
    /// Shader files and folders
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Chrome, Chromium or Edge: a path or a command (found on this machine by default)
    #[arg(long, value_name = "PATH")]
    browser: Option<PathBuf>,
    /// Write one HTML page with the original, the conversion and their difference for each eye
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Give up on a pair after this long
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
    #[command(flatten)]
    suite: SuiteArgs,
}

pub fn run(args: &Args) -> Result<Outcome, Diagnostic> {
    let browser = process::find(args.browser.as_deref())?;
    let project = args.suite.open_project(&args.paths)?;
    let report_file =
        args.report.as_deref().map(|path| ReportFile::create(path, project.dependencies())).transpose()?;
    let suite = Suite::new(&project, &args.suite)?;
    let is_human = args.format == Format::Human;
    if is_human {
        suite.diagnostics.iter().for_each(report::print);
    }

    let timeout = Duration::from_secs(args.timeout.into());
    let mut runner = Runner::new(browser, &suite, timeout, report_file.is_some());
    let findings = web::until_interrupted(compare_all(&mut runner, &suite, is_human))?;
    let renderer = runner.finish();
    let Some(findings) = findings else {
        drop(report_file);
        std::process::exit(130)
    };

    let summary = Summary::new(&suite, findings?, renderer);
    if is_human {
        summary.unused_settings.iter().for_each(report::print);
        write_stdout(summary.counts.line())?;
    } else {
        write_stdout(json_line(&summary.to_json()))?;
    }
    if let Some(file) = report_file {
        file.write("verify", |out| html::write_body(out, &summary))?;
    }
    let has_warnings = suite.diagnostics.iter().chain(&summary.unused_settings).any(|it| it.severity > Severity::Note);
    let is_doubtful = has_warnings || summary.counts.of(Status::Inconclusive) > 0;
    let is_whole = project.problems().iter().all(|problem| !problem.is_error());
    let passed = summary.counts.is_success() && is_whole && !(args.suite.settings.strict && is_doubtful);
    Ok(if passed { Outcome::Passed } else { Outcome::Failed })
}

async fn compare_all(runner: &mut Runner, suite: &Suite, print_each: bool) -> Result<Vec<Finding>, Diagnostic> {
    let progress = progress_bar("Verifying", suite.pairs.len());
    let mut findings = Vec::new();
    for pair in &suite.pairs {
        let finding = match &pair.job {
            Ok(job) => runner.compare(job).await.inspect_err(|_| progress.finish_and_clear())?,
            Err(finding) => finding.clone(),
        };
        if print_each {
            progress.suspend(|| write_stdout(summary::describe(pair, &finding)))?;
        }
        findings.push(finding);
        progress.inc(1);
    }
    progress.finish_and_clear();
    Ok(findings)
}
