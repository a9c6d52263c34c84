//! What the HTML reports share: one page with no scripts and no other files.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use glsl_multiview::project::io_error;
use glsl_multiview::{Code, Diagnostic};
use tempfile::NamedTempFile;

use super::job::Pictures;

const STYLE: &str = include_str!("../../../js/src/viewer/style.css");

/// A report that takes the place of the file only when it is whole.
pub struct ReportFile {
    path: PathBuf,
    draft: NamedTempFile,
}

impl ReportFile {
    /// Done first, so that a wrong path does not cost a whole run.
    pub fn create(path: &Path, inputs: impl IntoIterator<Item: AsRef<Path>>) -> Result<Self, Diagnostic> {
        if inputs.into_iter().any(|input| same_file::is_same_file(input, path).unwrap_or(false)) {
            let message = format!("--report would overwrite {}, which is an input", path.display());
            return Err(Diagnostic::error(Code::Config, message).with_help("name an .html file of its own"));
        }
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

    /// `body` goes on from inside the `<header>`.
    pub fn write(self, command: &str, body: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Diagnostic> {
        let failed = |error| io_error("write", &self.path, &error);
        let mut out = BufWriter::new(self.draft.as_file());
        write_head(&mut out, command).and_then(|()| body(&mut out)).and_then(|()| out.flush()).map_err(failed)?;
        drop(out);
        self.draft.persist(&self.path).map(drop).map_err(|error| failed(error.error))
    }
}

pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn write_head(out: &mut dyn Write, command: &str) -> io::Result<()> {
    write!(
        out,
        r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="content-security-policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>glsl-multiview {command}</title>
<style>{STYLE}</style>
<body class="report">
<header><h1>glsl-multiview <span>{command}</span></h1>"#
    )
}

/// The two pictures of a view under their captions, and their difference.
pub fn write_figures(
    out: &mut dyn Write,
    view: &str,
    [before, after]: [&str; 2],
    pictures: &Pictures,
) -> io::Result<()> {
    let figures = [(before, &pictures.original), (after, &pictures.converted), ("difference", &pictures.difference)];
    for (caption, url) in figures {
        write!(out, r#"<figure><img alt="{view}, {caption}" src="{}">"#, escape(url))?;
        write!(out, "<figcaption>{caption}</figcaption></figure>")?;
    }
    Ok(())
}
