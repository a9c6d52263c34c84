//! Applies a shader's edits, checks the result, and gathers what the caller gets.

use std::sync::Arc;

use super::{Chunk, Conversion, Output};
use crate::analysis::Analysis;
use crate::analysis::tree::SymbolKind;
use crate::check::{Converted, check};
use crate::manifest::{Checked, Entry, PerView};
use crate::rewrite::{Input, Rewritten};
use crate::syntax::{Dialect, FileId, Unit, inline_includes};
use crate::{Code, Diagnostic, Edit, Source, Stage, Verdict};

pub fn finish(input: Input, rewritten: Rewritten) -> Conversion {
    let Input { analysis, eyes, options, .. } = input;
    let Rewritten { mut edits, per_view, maybe_per_view, layered, renamed, outputs, mut diagnostics } = rewritten;
    let unit = analysis.unit;
    let apply = |(file, edits): (&crate::syntax::File, &Vec<Edit>)| {
        Source::new(&*file.source.name, Edit::apply(&file.source.text, edits))
    };
    let sources: Vec<Arc<Source>> = unit.files.iter().zip(&edits).map(apply).collect();
    let converted = Converted { analysis, sources: &sources, edits: &edits };

    diagnostics.extend(analysis.unread.iter().map(|(branch, cause)| unread_branch(unit, *branch, cause)));
    diagnostics.extend(analysis.is_part.then(|| part(analysis)));
    diagnostics
        .extend(per_view.iter().filter(|_| analysis.is_part).map(|uniform| unlisted_split(uniform, &eyes.verdicts)));
    let stage = analysis.stage.filter(|_| !analysis.is_part);
    let (naga, findings) = match stage {
        Some(stage) if options.validate => check(&converted, stage, &options.defines),
        _ => (Checked::Skipped, Vec::new()),
    };
    diagnostics.extend(findings);
    let inline = || Unit::load(&sources[0], Dialect::Es300, &[], &converted).and_then(|unit| inline_includes(&unit));
    let inlined = unit.included().next().and_then(|_| inline().map_err(|error| diagnostics.push(error)).ok());

    let chunk = |file: FileId| {
        let split =
            per_view.iter().map(|uniform| uniform.name.clone()).filter(|name| declares(analysis, file, name)).collect();
        Chunk { source: Arc::clone(&unit.file(file).source), text: sources[usize::from(file)].text.clone(), split }
    };
    let chunks = unit.included().map(chunk).collect();
    let entry = stage.map(|stage| Entry {
        stage,
        single_view: eyes.single_view,
        per_view,
        maybe_per_view,
        layered,
        renamed,
        outputs,
        naga,
    });
    let output = Output { text: sources[0].text.clone(), edits: edits.swap_remove(0), entry, chunks, inlined };
    Conversion { output: Some(output), diagnostics, ..Conversion::default() }
}

fn declares(analysis: &Analysis, file: FileId, uniform: &str) -> bool {
    analysis.symbols().any(|(reading, symbol)| {
        symbol.name == uniform
            && symbol.kind == SymbolKind::Uniform
            && analysis.unit.token(reading.stream.origin(symbol.at)).file == file
    })
}

fn unread_branch(unit: &Unit, branch: crate::syntax::DirectiveId, cause: &Diagnostic) -> Diagnostic {
    let line = cause.place.as_ref().map_or_else(String::new, |place| format!(" on line {}", place.line_and_column().0));
    Diagnostic::warning(Code::UnreadBranch, format!("with this turned on, the shader does not parse: {}{line}", cause.message))
        .at(unit.place_of(unit.directive_bytes(unit.directive(branch))))
        .with_help("only its keywords and built-in names were converted; if a host does turn it on, convert with the -D that it needs")
}

/// A file that is named as a shader is expected to be whole, so there the user should look.
fn part(analysis: &Analysis) -> Diagnostic {
    let message =
        "this file has no `main`, so it was converted as a part: with no #version, no check and no manifest entry";
    let is_named_as_shader = Stage::from_file_name(&analysis.unit.file(Unit::ROOT).source.name).is_some();
    let diagnostic = if is_named_as_shader {
        Diagnostic::warning(Code::Part, message)
    } else {
        Diagnostic::note(Code::Part, message)
    };
    diagnostic
        .at(analysis.unit.place(0))
        .with_help("a part is best converted together with the shaders that #include it")
}

/// A part has no manifest entry, so nothing else would tell the host to set the new uniforms.
fn unlisted_split(uniform: &PerView, verdicts: &[Verdict]) -> Diagnostic {
    let message =
        format!("`{}` is now `{}`, which the manifest does not list", uniform.name, uniform.views.join("` and `"));
    let place = verdicts.iter().find(|verdict| verdict.name == uniform.name).map(|verdict| verdict.declared.clone());
    Diagnostic { place, ..Diagnostic::warning(Code::Part, message) }
        .with_help("set those in the host, or convert the finished shader, or one that #includes this file")
}
