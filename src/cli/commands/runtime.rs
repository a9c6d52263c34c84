//! `glsl-multiview runtime`

use std::fs;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use glsl_multiview::project::{io_error, write_atomically};
use glsl_multiview::{Code, Diagnostic};

use crate::cli::Outcome;
use crate::cli::messages::terminal::write_stdout;

/// The same file as `glsl-multiview/runtime` in the npm package.
const RUNTIME: &str = include_str!("../../../js/src/runtime.js");
/// How the file starts in every release.
const SIGNATURE: &str = "// The glsl-multiview runtime";

const EXAMPLES: &str = "\
Examples:
  glsl-multiview runtime --out dist/runtime.js
  glsl-multiview runtime > runtime.js

Then: import { createMultiview } from './runtime.js';";

/// Write the JS runtime, an ES module that draws converted shaders
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The file to write. It may replace an earlier runtime, and nothing else [default: stdout]
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<Outcome, Diagnostic> {
    match &args.out {
        Some(path) if path != Path::new("-") => write(path)?,
        _ => drop(write_stdout(RUNTIME)?),
    }
    Ok(Outcome::Passed)
}

fn write(path: &Path) -> Result<(), Diagnostic> {
    let refusal = |what: &str, help: &str| {
        Diagnostic::error(Code::Io, format!("cannot write {}: {what}", path.display())).with_help(help.to_owned())
    };
    match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => {}
        Err(error) => return Err(io_error("write", path, &error)),
        Ok(found) if !found.is_file() => {
            return Err(refusal("it is a folder or a device", "name a file, such as dist/runtime.js"));
        }
        Ok(_) => {
            let present = read_start(path).map_err(|error| io_error("read", path, &error))?;
            // Left untouched, so that file watchers stay quiet.
            if present == RUNTIME {
                return Ok(());
            }
            if !present.is_empty() && !present.trim_start_matches('\u{feff}').starts_with(SIGNATURE) {
                return Err(refusal("it exists and is not the runtime", "choose another name, or delete it first"));
            }
        }
    }
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder).map_err(|error| io_error("create", folder, &error))?;
    }
    write_atomically(path, RUNTIME.as_bytes()).map_err(|error| io_error("write", path, &error))
}

/// Enough of a file to tell whether it equals the runtime.
fn read_start(path: &Path) -> std::io::Result<String> {
    let mut bytes = Vec::new();
    fs::File::open(path)?.take(RUNTIME.len() as u64 + 1).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
