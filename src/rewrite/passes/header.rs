//! The top of the file: `#version 300 es` as its very first bytes, the multiview lines, and what
//! other rewrites ask for.

use crate::rewrite::Rewriter;
use crate::syntax::{Bytes, DirectiveKind, TokenId, Unit, words};
use crate::{Code, Diagnostic, Extension, Stage};

const VERSION: &str = "#version 300 es";

#[derive(Debug, Default)]
pub struct Header {
    pub extensions: Vec<String>,
    defines: Vec<String>,
    pub declarations: Vec<String>,
    /// The last token of the author's own `#extension` lines, which declarations may not precede.
    pub declarations_follow: Option<TokenId>,
    pub uses_view_id: bool,
}

impl Header {
    pub fn define(&mut self, name: &str, body: &str) {
        let line = format!("#define {name} {body}").trim_end().to_owned();
        if !self.defines.contains(&line) {
            self.defines.push(line);
        }
    }
}

pub fn rewrite(rewriter: &mut Rewriter) -> Result<(), Diagnostic> {
    let unit = rewriter.unit;
    let is_part = rewriter.analysis.is_part;
    let mut versions =
        unit.reachable_directives().filter(|directive| directive.kind == DirectiveKind::Version).peekable();
    let is_at_the_top =
        |hash| unit.file(Unit::ROOT).source.text[..unit.bytes(hash).range.start].trim_matches([' ', '\t']).is_empty();
    let in_place = versions.next_if(|version| !is_part && version.hash == 0 && is_at_the_top(0));
    versions.for_each(|version| rewriter.edits.remove_directive(version));
    if is_part {
        return Ok(());
    }

    let mut header = std::mem::take(&mut rewriter.header);
    let is_vertex = rewriter.analysis.stage == Some(Stage::Vertex);
    if rewriter.eyes.single_view && header.uses_view_id {
        header.define(words::VIEW_ID, "0u");
    } else if !rewriter.eyes.single_view && (is_vertex || header.uses_view_id) {
        header.extensions.insert(0, format!("#extension {} : require", rewriter.options.extension.name()));
        if rewriter.options.extension == Extension::Multiview {
            rewriter.result.diagnostics.push(unpromised_extension().at(unit.place(0)));
        }
        // Even with no camera: without it, the program cannot draw into a multiview framebuffer.
        if is_vertex {
            header.declarations.insert(0, format!("layout(num_views = {}) in;", rewriter.options.views));
        }
    }
    let mut lines = header.extensions;
    match header.declarations_follow {
        Some(last) if !header.declarations.is_empty() => rewriter.edits.lines_after(last, &header.declarations),
        _ => lines.append(&mut header.declarations),
    }
    lines.append(&mut header.defines);

    let line_end = unit.file(Unit::ROOT).line_end;
    let rest: String = lines.iter().map(|line| format!("{line_end}{line}")).collect();
    match in_place {
        Some(version) => {
            let Bytes { file, range } = unit.directive_bytes(version);
            rewriter.edits.replace(Bytes { file, range: 0..range.end }, VERSION);
            rewriter.edits.insert_first(file, unit.bytes(version.newline).range.start, rest);
        }
        None => rewriter.edits.insert_first(Unit::ROOT, 0, format!("{VERSION}{rest}{line_end}")),
    }
    Ok(())
}

fn unpromised_extension() -> Diagnostic {
    let message = "WebGL promises only the spelling `GL_OVR_multiview2`, so a browser may refuse `GL_OVR_multiview`";
    Diagnostic::note(Code::ExtensionName, message)
        .with_help("drop --extension: the default works with OCULUS_multiview too")
}
