//! `--report`: one page with no scripts and no other files.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use glsl_multiview::Diagnostic;
use glsl_multiview::project::io_error;
use tempfile::NamedTempFile;

use crate::cli::browser::job::{Finding, Measure, Status};
use crate::cli::browser::suite::Pair;
use crate::cli::browser::summary::Summary;
use crate::cli::messages::terminal::counted;

const STYLE: &str = include_str!("../../../../js/src/viewer/style.css");

/// A report that takes the place of the file only when it is whole.
pub struct ReportFile {
    path: PathBuf,
    draft: NamedTempFile,
}

impl ReportFile {
    pub fn create(path: &Path) -> Result<Self, Diagnostic> {
        let create = || {
            if path.exists() && !path.is_file() {
                return Err(io::Error::other("it is not a regular file"));
            }
            let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            std::fs::create_dir_all(folder)?;
            // Made as any file is, since a temporary one is readable by its owner alone.
            tempfile::Builder::new().make_in(folder, |draft| std::fs::File::create_new(draft))
        };
        Ok(Self { path: path.to_owned(), draft: create().map_err(|error| io_error("write", path, &error))? })
    }

    pub fn write(self, summary: &Summary) -> Result<(), Diagnostic> {
        let failed = |error| io_error("write", &self.path, &error);
        write_page(&mut BufWriter::new(self.draft.as_file()), summary).map_err(failed)?;
        self.draft.persist(&self.path).map(drop).map_err(|error| failed(error.error))
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn write_page(out: &mut impl Write, summary: &Summary) -> io::Result<()> {
    let total = counted(summary.findings.len(), "pair");
    let renderer = escape(summary.renderer.as_deref().unwrap_or("Nothing was drawn."));
    write!(
        out,
        r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="content-security-policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>glsl-multiview verify</title>
<style>{STYLE}</style>
<body class="report">
<header><h1>glsl-multiview <span>verify</span></h1><p class="counts">{total}"#
    )?;
    for status in Status::ALL.into_iter().filter(|&status| summary.counts.of(status) > 0) {
        write!(out, r#" <span class="badge {0}">{1} {0}</span>"#, status.name(), summary.counts.of(status))?;
    }
    writeln!(out, "</p></header>\n<main>")?;
    let mut pairs: Vec<_> = summary.suite.pairs.iter().zip(&summary.findings).collect();
    pairs.sort_by_key(|(_, finding)| finding.status);
    for (pair, finding) in pairs {
        write_pair(out, pair, finding)?;
    }
    writeln!(out, "</main>\n<footer>{renderer}</footer>")?;
    out.flush()
}

fn write_pair(out: &mut impl Write, pair: &Pair, finding: &Finding) -> io::Result<()> {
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

fn write_view(out: &mut impl Write, measure: &Measure, views: usize) -> io::Result<()> {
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
    let captions = ["original", "converted", "difference"];
    for (caption, url) in captions.iter().zip([&pictures.original, &pictures.converted, &pictures.difference]) {
        write!(out, r#"<figure><img alt="{view}, {caption}" src="{}">"#, escape(url))?;
        write!(out, "<figcaption>{caption}</figcaption></figure>")?;
    }
    writeln!(out, "</div>")
}
