//! Unified diffs, coloured on a terminal.

use std::io::IsTerminal;
use std::time::Duration;

use console::Style;
use similar::{ChangeTag, TextDiff};

use super::terminal::printable;

/// After this long, a diff is finished coarsely. It is still right, but no longer the shortest.
const DEADLINE: Duration = Duration::from_secs(2);

/// Empty when the texts are the same.
pub fn unified((old_name, old): (&str, &str), (new_name, new): (&str, &str)) -> String {
    if old == new {
        return String::new();
    }
    let mut text = String::new();
    let mut add = |style: Style, line: &str, end: &str| text += &format!("{}{end}", style.apply_to(printable(line)));
    add(Style::new().bold(), &format!("--- {old_name}"), "\n");
    add(Style::new().bold(), &format!("+++ {new_name}"), "\n");
    // `patch` needs the CRs that a terminal would act on.
    let keeps_cr = !std::io::stdout().is_terminal();
    let diff = TextDiff::configure().timeout(DEADLINE).diff_lines(old, new);
    for hunk in diff.unified_diff().iter_hunks() {
        add(Style::new().cyan(), &hunk.header().to_string(), "\n");
        for change in hunk.iter_changes() {
            let style = match change.tag() {
                ChangeTag::Delete => Style::new().red(),
                ChangeTag::Insert => Style::new().green(),
                ChangeTag::Equal => Style::new(),
            };
            let line = change.value().trim_end_matches(['\r', '\n']);
            let end = match &change.value()[line.len()..] {
                "" => "\n\\ No newline at end of file\n",
                "\r\n" if keeps_cr => "\r\n",
                _ => "\n",
            };
            add(style, &format!("{}{line}", change.tag()), end);
        }
    }
    text
}
