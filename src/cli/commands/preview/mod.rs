//! `preview`: serves a page on which a headset draws the shaders and compares them itself.

mod address;
mod catalogue;
mod routes;

use std::path::PathBuf;
use std::sync::Arc;

use axum::Router;
use glsl_multiview::project::Inputs;
use glsl_multiview::{Code, Diagnostic};
use tokio::sync::watch::{Sender, channel};

use crate::cli::Outcome;
use crate::cli::browser::suite::{Suite, SuiteArgs};
use crate::cli::browser::{connections, web};
use crate::cli::messages::report;
use crate::cli::messages::terminal::{counted, write_stderr, write_stdout};
use crate::cli::watch::Watcher;
use address::Address;
use catalogue::Catalogue;

/// Serve a page that draws and compares the shaders on a headset
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glsl-multiview preview shaders/           over USB, with adb reverse
  glsl-multiview preview shaders/ --host    over Wi-Fi, with HTTPS")]
pub struct Args {
    /// Shader files and folders
    #[arg(required_unless_present = "host", value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Serve HTTPS to the network, on every address or on this one. Anyone there can read the shaders
    #[arg(long, value_name = "ADDRESS", num_args = 0..=1, default_missing_value = address::EVERY_ADDRESS)]
    host: Option<String>,
    /// The port; 0 picks a free one (by default 8642, or the next that is free)
    #[arg(long)]
    port: Option<u16>,
    #[command(flatten)]
    suite: SuiteArgs,
}

pub fn run(args: &Args) -> Result<Outcome, Diagnostic> {
    let (host, paths) = host_and_paths(args)?;
    // What `convert` wrote is an input here, so it is watched like one.
    let mut watched = Inputs::new(paths.iter().chain(&args.suite.converted));
    watched.inline = args.suite.inline;
    let mut watcher = Watcher::new(&watched)?;
    let suite = load(&paths, &args.suite, &mut watcher)?;
    let address = Address::bind(host, args.port)?;
    suite.diagnostics.iter().for_each(report::print);
    let banner = format!("Serving {}. Ctrl-C stops.\n\n{}\n", counted(suite.pairs.len(), "pair"), address.directions());

    let (updates, catalogue) = channel(Arc::new(Catalogue::new(suite)));
    let suite_args = args.suite.clone();
    std::thread::spawn(move || {
        if let Err(error) = reload_for_ever(&paths, &suite_args, watcher, &updates) {
            report::print(&error.with_help("restart preview to see further changes"));
        }
    });
    let app = routes::app(catalogue, address.guard());
    let serve = async {
        write_stdout(banner)?;
        serve(address, app).await.map_err(|error| Diagnostic::error(Code::Io, format!("cannot serve: {error}")))
    };
    web::until_interrupted(serve)?.transpose()?;
    Ok(Outcome::Passed)
}

/// In `preview --host shaders/`, clap takes the folder for the address.
fn host_and_paths(args: &Args) -> Result<(Option<&str>, Vec<PathBuf>), Diagnostic> {
    let mut paths = args.paths.clone();
    let mut host = args.host.as_deref();
    if let Some(path) = host.filter(|host| address::parse(host).is_none()).map(PathBuf::from).filter(|it| it.exists()) {
        paths.insert(0, path);
        host = Some(address::EVERY_ADDRESS);
    }
    if paths.is_empty() {
        let help = "name a file or folder, as in `glsl-multiview preview shaders/ --host`";
        return Err(Diagnostic::error(Code::Config, "there is nothing to preview").with_help(help));
    }
    Ok((host, paths))
}

fn load(paths: &[PathBuf], args: &SuiteArgs, watcher: &mut Watcher) -> Result<Suite, Diagnostic> {
    let project = args.open_project(paths)?;
    let suite = Suite::new(&project, args);
    watcher.follow(&project);
    watcher.add_files(suite.iter().flat_map(|suite| &suite.images).map(|(path, _)| path.clone()));
    suite
}

fn reload_for_ever(
    paths: &[PathBuf],
    args: &SuiteArgs,
    mut watcher: Watcher,
    updates: &Sender<Arc<Catalogue>>,
) -> Result<(), Diagnostic> {
    loop {
        watcher.wait()?;
        let catalogue = load(paths, args, &mut watcher).map_or_else(Catalogue::broken, Catalogue::new);
        if catalogue.revision != updates.borrow().revision {
            write_stderr("Files changed; reloading.\n");
            catalogue.suite.diagnostics.iter().for_each(report::print);
            updates.send_replace(Arc::new(catalogue));
        }
    }
}

async fn serve(address: Address, app: Router) -> std::io::Result<()> {
    let tls = address.tls_config().transpose().map_err(std::io::Error::other)?;
    address.listener.set_nonblocking(true)?;
    let listener = tokio::net::TcpListener::from_std(address.listener)?;
    connections::serve(listener, tls.map(|config| Arc::new(config).into()), app).await;
    Ok(())
}

#[cfg(test)]
mod tests {
    use clap::{Args as _, Command, FromArgMatches};

    use super::{Args, host_and_paths};

    #[test]
    fn host_may_come_before_the_folder() {
        for (line, host) in [
            ("preview fixtures", None),
            ("preview fixtures --host", Some("0.0.0.0")),
            ("preview --host fixtures", Some("0.0.0.0")),
            ("preview --host ::1 fixtures", Some("::1")),
        ] {
            let matches = Args::augment_args(Command::new("preview")).get_matches_from(line.split(' '));
            let args = Args::from_arg_matches(&matches).unwrap();
            assert_eq!(host_and_paths(&args), Ok((host, vec!["fixtures".into()])), "{line}");
        }
    }
}
