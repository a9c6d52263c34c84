//! Arguments in, results and exit code out.

mod batch;
mod browser;
mod commands;
mod messages;
mod watch;

use std::panic;
use std::process::ExitCode;
use std::sync::Mutex;

use clap::{Parser, Subcommand};
use glsl_multiview::{Code, Diagnostic};

use self::commands::{capture, compare, completions, convert, explain, preview, review, runtime, service, verify};
use self::messages::report;

const EXAMPLES: &str = "\
Examples:
  glsl-multiview convert shaders --out dist         convert a folder
  glsl-multiview explain shaders                    see which uniforms differ per eye, and why
  glsl-multiview verify shaders                     compare the pixels in a browser
  glsl-multiview preview shaders                    look at them in a headset
  glsl-multiview capture index.html --out shaders   get the shaders that an engine assembles
  glsl-multiview compare index.html                 see that an app is right behind auto.js

`glsl-multiview <COMMAND> --help` has more.";

#[derive(Parser)]
#[command(version, about, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Convert(convert::Args),
    Explain(explain::Args),
    Review(review::Args),
    Verify(verify::Args),
    Preview(preview::Args),
    Capture(capture::Args),
    Compare(compare::Args),
    Runtime(runtime::Args),
    Completions(completions::Args),
    #[command(hide = true)]
    Service(service::Args),
}

/// How a command went that has said all there is to say. One that returns an error exits with 2 too.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Outcome {
    /// Exit 0.
    Passed,
    /// Exit 1: a shader was refused or a check failed.
    Failed,
    /// Exit 2: wrong usage, or a file could not be read or written.
    Broken,
}

pub fn run() -> ExitCode {
    let command = Cli::parse().command;
    let outcome = with_quiet_panics(|| match command {
        Command::Convert(args) => convert::run(&args),
        Command::Explain(args) => explain::run(&args),
        Command::Review(args) => review::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Preview(args) => preview::run(&args),
        Command::Capture(args) => capture::run(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Runtime(args) => runtime::run(&args),
        Command::Completions(args) => completions::run(&args),
        Command::Service(args) => service::run(&args),
    });
    match outcome.inspect_err(report::print) {
        Ok(Outcome::Passed) => ExitCode::SUCCESS,
        Ok(Outcome::Failed) => ExitCode::from(1),
        Ok(Outcome::Broken) | Err(_) => ExitCode::from(2),
    }
}

/// A panic while a shader is converted becomes that shader's error, so Rust's own report would say
/// it twice. With `RUST_BACKTRACE` set, that report stays.
fn with_quiet_panics(command: impl FnOnce() -> Result<Outcome, Diagnostic>) -> Result<Outcome, Diagnostic> {
    static LAST_PANIC: Mutex<String> = Mutex::new(String::new());
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if let Ok(mut last) = LAST_PANIC.lock() {
            *last = info.to_string().replace('\n', " ");
        }
        if std::env::var_os("RUST_BACKTRACE").is_some_and(|value| value != "0") {
            report(info);
        }
    }));
    panic::catch_unwind(panic::AssertUnwindSafe(command)).unwrap_or_else(|_| {
        let message = format!("glsl-multiview {}", LAST_PANIC.lock().map(|last| last.clone()).unwrap_or_default());
        Err(Diagnostic::error(Code::Internal, message).with_help("this is a bug in glsl-multiview"))
    })
}
