//! `--report`: a card for each pair.

use std::io::{self, Write};

use crate::cli::browser::job::{Finding, Measure, Status};
use crate::cli::browser::report::{escape, write_figures};
use crate::cli::browser::suite::Pair;
use crate::cli::browser::summary::Summary;
use crate::cli::messages::terminal::counted;

pub fn write_body(out: &mut dyn Write, summary: &Summary) -> io::Result<()> {
    let renderer = escape(summary.renderer.as_deref().unwrap_or("Nothing was drawn."));
    write!(out, r#"<p class="counts">{}"#, counted(summary.findings.len(), "pair"))?;
    for status in Status::ALL.into_iter().filter(|&status| summary.counts.of(status) > 0) {
        write!(out, r#" <span class="badge {0}">{1} {0}</span>"#, status.name(), summary.counts.of(status))?;
    }
    writeln!(out, "</p></header>\n<main>")?;
    let mut pairs: Vec<_> = summary.suite.pairs.iter().zip(&summary.findings).collect();
    pairs.sort_by_key(|(_, finding)| finding.status);
    for (pair, finding) in pairs {
        write_pair(out, pair, finding)?;
    }
    writeln!(out, "</main>\n<footer>{renderer}</footer>")
}

fn write_pair(out: &mut dyn Write, pair: &Pair, finding: &Finding) -> io::Result<()> {
    let (status, name) = (finding.status.name(), escape(&pair.name));
    writeln!(out, r#"<section class="card"><h2><span class="badge {status}">{status}</span> {name}</h2>"#)?;
    if let Some(message) = &finding.message {
        writeln!(out, "<p>{}</p>", escape(message))?;
    }
    if let Some(log) = &finding.log {
        writeln!(out, "<pre>{}</pre>", escape(log))?;
    }
    let views = finding.images.iter().map(|measure| usize::from(measure.view) + 1).max().unwrap_or(0);
    writeln!(out, r#"<div class="views">"#)?;
    finding.images.iter().try_for_each(|measure| write_view(out, measure, views))?;
    writeln!(out, "</div></section>")
}

fn write_view(out: &mut dyn Write, measure: &Measure, views: usize) -> io::Result<()> {
    let Some(pictures) = &measure.pictures else { return Ok(()) };
    let view = match (views, measure.view) {
        (2, 0) => "Left eye".to_owned(),
        (2, _) => "Right eye".to_owned(),
        (_, view) => format!("View {view}"),
    };
    let Measure { different, drawn, .. } = measure;
    let (attachment, class) = (escape(&measure.attachment), if measure.matches { "" } else { "different" });
    write!(out, r#"<div class="view"><h3>{view} <span class="{class}">{attachment}: "#)?;
    write!(out, "{drawn} pixels drawn, {different} differ</span></h3>")?;
    write_figures(out, &view, ["original", "converted"], pictures)?;
    writeln!(out, "</div>")
}
