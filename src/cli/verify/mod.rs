use glsl_multiview::{Code, Diagnostic};

use super::Outcome;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: &Args) -> Result<Outcome, Diagnostic> {
    Err(Diagnostic::error(Code::Internal, "this command is not built yet"))
}
