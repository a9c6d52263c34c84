//! `glsl-multiview completions`

use clap::CommandFactory;
use clap_complete::Shell;
use glsl_multiview::Diagnostic;

use crate::cli::messages::terminal::write_stdout;
use crate::cli::{Cli, Outcome};

const EXAMPLES: &str = "\
Examples:
  source <(glsl-multiview completions bash)
  glsl-multiview completions zsh > ~/.zfunc/_glsl-multiview
  glsl-multiview completions fish > ~/.config/fish/completions/glsl-multiview.fish";

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell that will read it
    shell: Shell,
}

pub fn run(args: &Args) -> Result<Outcome, Diagnostic> {
    // Not straight to stdout: the generator panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), env!("CARGO_PKG_NAME"), &mut script);
    write_stdout(script)?;
    Ok(Outcome::Passed)
}
