//! Arguments in, results and exit code out.

mod preview;
mod report;
mod runtime;
mod service;
mod terminal;
mod verify;
mod watch;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use glsl_multiview::Diagnostic;

#[derive(Parser)]
#[command(version, about)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Verify(verify::Args),
    Preview(preview::Args),
    Runtime(runtime::Args),
    #[command(hide = true)]
    Service(service::Args),
}

/// How a command that ran to its end went. A command that could not returns an error: exit 2.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Outcome {
    /// Exit 0.
    Passed,
    /// Exit 1: a shader was refused or a check failed.
    Failed,
}

pub fn run() -> ExitCode {
    let result: Result<Outcome, Diagnostic> = match Cli::parse().command {
        Command::Verify(args) => verify::run(&args),
        Command::Preview(args) => preview::run(&args),
        Command::Runtime(args) => runtime::run(&args),
        Command::Service(args) => service::run(&args),
    };
    match result {
        Ok(Outcome::Passed) => ExitCode::SUCCESS,
        Ok(Outcome::Failed) => ExitCode::from(1),
        Err(error) => {
            report::print(&error);
            ExitCode::from(2)
        }
    }
}
