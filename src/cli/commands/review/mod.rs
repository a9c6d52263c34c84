//! `glsl-multiview review`

mod change;
mod snapshot;

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use console::{Key, Term, style};
use glsl_multiview::Diagnostic;
use glsl_multiview::project::{Product, Project};
use rustc_hash::FxHashSet;

use crate::cli::Outcome;
use crate::cli::batch::{Sources, for_each_product};
use crate::cli::messages::report::Format;
use crate::cli::messages::tally::Messages;
use crate::cli::messages::terminal::{counted, write_stderr, write_stdout};
use change::Change;
use snapshot::Snapshot;

const EXAMPLES: &str = "\
Examples:
  glsl-multiview review shaders --snapshots snapshots           ask about each change; in CI, exit 1 on any
  glsl-multiview review shaders --snapshots snapshots --accept  take all changes";

/// Compare today's output with the accepted one, and accept or reject each change
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The folder that holds the accepted output
    #[arg(long, value_name = "DIR")]
    snapshots: PathBuf,
    /// Accept every change without asking
    #[arg(long)]
    accept: bool,
    #[command(flatten)]
    sources: Sources,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Answer {
    Accept,
    Reject,
    Skip,
}

pub fn run(args: &Args) -> Result<Outcome, Diagnostic> {
    let project = args.sources.open(Some(&args.snapshots), args.sources.layout())?;
    if !args.snapshots.exists() {
        args.sources.require_shaders(&project)?;
    }
    let asks = !args.accept && io::stdin().is_terminal() && io::stdout().is_terminal();
    let mut messages = Messages::new(Format::Human);
    let (mut waiting, mut answers) = (Vec::new(), Vec::new());
    for_each_change(args, &project, &mut messages, |change| {
        if asks {
            waiting.push(change);
        } else if args.accept {
            change.accept(&args.snapshots)?;
            answers.push(Answer::Accept);
            write_stdout(change.title())?;
        } else {
            answers.push(Answer::Skip);
            write_stdout(change.title() + &change.details())?;
        }
        Ok(())
    })?;
    messages.mention_hidden_notes();
    answers.extend(ask_about_each(args, &waiting)?);

    write_stderr(&conclusion(&answers, asks || args.accept, messages.errors));
    Ok(match messages.outcome() {
        Outcome::Passed if answers.iter().any(|&answer| answer != Answer::Accept) => Outcome::Failed,
        outcome => outcome,
    })
}

fn for_each_change(
    args: &Args,
    project: &Project,
    messages: &mut Messages,
    mut take: impl FnMut(Change) -> Result<(), Diagnostic>,
) -> Result<(), Diagnostic> {
    let (folder, layout) = (&args.snapshots, args.sources.layout());
    // A refused shader is among these, and so keeps its snapshot.
    let names = project.output_names(layout)?;
    let work = |product: Product| {
        let own =
            product.output.iter().filter(|_| !product.shaders.is_empty()).map(|file| (file, &product.shaders[..]));
        let files = own.chain(product.chunks.iter().map(|chunk| (chunk, &[][..])));
        let changes = files.map(|(file, shaders)| Change::find(folder, &file.name, Snapshot::new(file, shaders)));
        let has_no_shader = product.output.is_some() && product.shaders.is_empty();
        let changes: Vec<Change> = changes.filter_map(Result::transpose).collect::<Result<_, _>>()?;
        Ok((changes, has_no_shader.then(|| product.file.name.clone())))
    };
    let (mut met, mut without_shaders) = (FxHashSet::default(), FxHashSet::default());
    for_each_product(project, layout, messages, work, |(changes, without_shader)| {
        without_shaders.extend(without_shader);
        changes.into_iter().filter(|change| met.insert(change.name.clone())).try_for_each(&mut take)
    });
    // Files that are named one by one say nothing of the rest, and nor does a folder that could not be read.
    if args.sources.paths.iter().any(|path| path.is_dir()) && !project.problems().iter().any(Diagnostic::is_error) {
        for removal in Change::removals(folder, |name| names.contains_key(name) && !without_shaders.contains(name)) {
            messages.say(removal.and_then(&mut take).err().as_slice());
        }
    }
    Ok(())
}

fn ask_about_each(args: &Args, changes: &[Change]) -> Result<Vec<Answer>, Diagnostic> {
    let (mut answers, mut for_the_rest) = (Vec::new(), None);
    for (index, change) in changes.iter().enumerate() {
        let answer = match for_the_rest {
            Some(answer) => answer,
            None => {
                let position = style(format!("[{}/{}]", index + 1, changes.len())).dim();
                write_stdout(format!("{position} {}{}", change.title(), change.details()))?;
                let (answer, is_for_the_rest) = ask(change)?;
                for_the_rest = is_for_the_rest.then_some(answer);
                answer
            }
        };
        if answer == Answer::Accept {
            change.accept(&args.snapshots)?;
        }
        answers.push(answer);
    }
    Ok(answers)
}

/// The answer, and whether it holds for all the changes that follow.
fn ask(change: &Change) -> Result<(Answer, bool), Diagnostic> {
    let choices = [("a", "accept"), ("r", "reject"), ("s", "skip"), ("A", "accept all"), ("q", "quit")];
    let choices = choices.map(|(key, meaning)| format!("{} {meaning}", style(key).cyan().bold()));
    // The title again, since a long diff has scrolled it away.
    write_stdout(format!("{}  {} ", change.title(), choices.join("   ")))?;
    let (answer, is_for_the_rest, echo) = loop {
        match Term::stdout().read_key() {
            Ok(Key::Char('a')) => break (Answer::Accept, false, "accepted"),
            Ok(Key::Char('r')) => break (Answer::Reject, false, "rejected"),
            Ok(Key::Char('s' | ' ')) => break (Answer::Skip, false, "skipped"),
            Ok(Key::Char('A')) => break (Answer::Accept, true, "accepted all"),
            Ok(Key::Char('q' | '\x04') | Key::Escape) | Err(_) => break (Answer::Skip, true, "skipped the rest"),
            Ok(_) => {}
        }
    };
    write_stdout(format!("> {echo}\n\n"))?;
    Ok((answer, is_for_the_rest))
}

fn conclusion(answers: &[Answer], was_answered: bool, errors: usize) -> String {
    let count = |answer| answers.iter().filter(|&&given| given == answer).count();
    let changes = counted(answers.len(), "change");
    let result = if answers.is_empty() {
        "No changes".to_owned()
    } else if was_answered {
        let (accepted, rejected, skipped) = (count(Answer::Accept), count(Answer::Reject), count(Answer::Skip));
        format!("{changes}: {accepted} accepted, {rejected} rejected, {skipped} skipped")
    } else {
        format!("{changes}; review them on a terminal, or pass --accept")
    };
    if errors == 0 { format!("{result}\n") } else { format!("{result} ({})\n", counted(errors, "error")) }
}
