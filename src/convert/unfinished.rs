//! Recognises a text that its host still adds to or edits, and says so once, in place of the symptoms.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Shader;
use crate::analysis::Analysis;
use crate::analysis::eyes::is_camera_name;
use crate::analysis::tree::ProblemKind;
use crate::source::{NAME_A_PRELUDE, Place, TAKE_THE_FINISHED_TEXT, listed, mains};
use crate::syntax::{Dialect, DirectiveKind, TokenId, TokenKind, Unit, words};
use crate::{Code, Diagnostic, Source, Stage};

/// Each is judged by all the text before it.
const MOST_MAINS: usize = 16;
/// Pragmas that look like a host's, but are for an editor or are dealt with before a shader is built.
const TOOL_PRAGMAS: &[&str] = &["glslify", "vscode_glsllint_stage"];
/// What may stand on either side of a placeholder's name, as tokens.
const PLACEHOLDERS: &[(&[&str], &[&str])] = &[
    (&["%"], &["%"]),
    (&["@"], &["@"]),
    (&["{", "{"], &["}", "}"]),
    (&["$", "{"], &["}"]),
    (&["$"], &["$"]),
    (&["$"], &[]),
];

/// For a shader that did not parse.
pub fn explain_unread(unit: &Unit, mut error: Diagnostic) -> Diagnostic {
    if let Some(named) = name_placeholder(unit, &error) {
        return named;
    }
    let (Code::Syntax, Some(place), Some(help)) = (error.code, &error.place, &mut error.help) else { return error };
    let word = place.source.text.get(place.range.clone()).unwrap_or_default();
    if error.message.ends_with("ends too early") {
        help.push_str(&format!("; if the host adds the rest, {TAKE_THE_FINISHED_TEXT}"));
    } else if unit.dialect == Dialect::Es100 && words::is_new_type(word) {
        *help = format!("only ES 3.00 has this type; if the host adds `#version 300 es`, {TAKE_THE_FINISHED_TEXT}");
    }
    error
}

/// Some hosts keep a program in one file, and cut it at a marker of their own. That fails in many ways, at any step.
pub fn explain_two_stages(source: &Arc<Source>, diagnostics: &mut Vec<Diagnostic>) {
    let text = &source.text;
    if !diagnostics.iter().any(Diagnostic::is_error) || !text.contains("gl_Position") {
        return;
    }
    let is_defined = |&at: &usize| {
        let (before, after) = (text[..at].trim_end(), text[at..].split_once(')').map_or("", |(_, after)| after));
        let line = before.rsplit(['\n', '\r']).next().unwrap_or(before);
        let is_comment = line.contains("//") || before.rfind("/*") > before.rfind("*/");
        // Stages under `#ifdef` can be converted one by one.
        let is_conditional = before.matches("#if").count() > before.matches("#endif").count();
        before.ends_with("void") && !after.trim_start().starts_with(';') && !is_comment && !is_conditional
    };
    let has_output = ["gl_FragColor", "gl_FragData", "out "].iter().any(|word| text.contains(word));
    let mut defined = mains(text).take(MOST_MAINS).filter(is_defined);
    let Some(second) = defined.next().filter(|_| has_output && defined.next().is_some()) else { return };
    let message = "this file holds two stages, each with a `main`, so the host probably cuts it in two";
    let help = format!("give each stage a file of its own; or {TAKE_THE_FINISHED_TEXT}");
    let place = Place::new(source, second..second + "main".len());
    *diagnostics = vec![Diagnostic::error(Code::Unfinished, message).at(place).with_help(help)];
}

/// `uniform sampler2D maps[%count%];`
fn name_placeholder(unit: &Unit, error: &Diagnostic) -> Option<Diagnostic> {
    let fault = error.place.as_ref().filter(|_| matches!(error.code, Code::Syntax | Code::Preprocessor))?;
    let line = fault.line_and_column().0;
    let may_be_the_cause = |&(id, _): &(TokenId, &str)| {
        let is_on_the_line = unit.file(unit.token(id).file).source.name == fault.source.name && unit.line(id) == line;
        !unit.token(id).dead && (is_on_the_line || unit.macro_around(id).is_some())
    };
    let (name, place) =
        unit.words().filter(may_be_the_cause).find_map(|(id, name)| Some((name, placeholder_around(unit, id)?)))?;
    let text = &place.source.text[place.range.clone()];
    let message = format!("`{text}` is not GLSL: it looks like a placeholder that the host replaces");
    let help = format!(
        "if it stands for a value, write {name}, have the host #define that below `#version`, and pass -D \
         {name}=VALUE; or {TAKE_THE_FINISHED_TEXT}"
    );
    Some(Diagnostic::error(Code::Unfinished, message).at(place).with_help(help))
}

fn placeholder_around(unit: &Unit, name: TokenId) -> Option<Place> {
    PLACEHOLDERS.iter().find_map(|(opening, closing)| {
        let (first, last) = (name.checked_sub(opening.len() as TokenId)?, name + closing.len() as TokenId);
        let is_spelt = unit.spells(first, opening) && unit.spells(name + 1, closing);
        // `a % b % c` is arithmetic.
        let is_tight = opening.len() > 1 || unit.touches_next(first);
        (is_spelt && is_tight).then(|| unit.place_of(unit.bytes_between(first, last)))
    })
}

/// For a shader that parsed, whether or not it was checked.
pub fn explain(shader: &Shader, analysis: &Analysis, diagnostics: &mut Vec<Diagnostic>) {
    if analysis.is_part {
        return;
    }
    if let Some(error) = completed_by_host(analysis, diagnostics) {
        *diagnostics = vec![error];
    } else if diagnostics.iter().any(Diagnostic::is_error) {
        diagnostics.iter_mut().for_each(|error| explain_second_declaration(shader, error));
    } else if let Some(warning) = undeclared_camera(shader, analysis) {
        diagnostics.retain(|other| !matches!(other.code, Code::HostSupplied | Code::NoCamera));
        diagnostics.push(warning);
    } else {
        diagnostics.extend(expanded_pragma(analysis.unit).or_else(|| missing_precision(analysis)));
    }
}

/// One error for all undeclared names, unless they look like slips of the keyboard.
fn completed_by_host(analysis: &Analysis, diagnostics: &[Diagnostic]) -> Option<Diagnostic> {
    let is_slip = |error: &Diagnostic| error.help.as_ref().is_some_and(|help| help.starts_with("did you mean"));
    let errors: Vec<_> = diagnostics.iter().filter(|error| error.code == Code::UndeclaredName).collect();
    let place = errors.first()?.place.clone()?;
    let mut names: Vec<&str> = undeclared_names(analysis).into_iter().map(|(name, _)| name).collect();
    names.retain(|name| !words::looks_like_macro(name));
    names.sort_by_key(|name| !may_be_camera(name));
    let pragma = host_pragma(analysis.unit);
    let is_one_plain_name = errors.len() == 1 && !may_be_camera(names.first()?);
    if pragma.is_none() && (is_one_plain_name || errors.iter().all(|error| is_slip(error))) {
        return None;
    }
    let (cause, help) = match pragma {
        Some((name, _)) => (format!("expands `#pragma {name}`"), TAKE_THE_FINISHED_TEXT.to_owned()),
        None => ("completes this shader".to_owned(), prelude_or_finished_text()),
    };
    let message = format!("{} not declared, so the host probably {cause}", subject(&names)?);
    Some(Diagnostic::error(Code::Unfinished, message).at(place).with_help(help))
}

/// With no declaration to go by, a name such as `czm_modelViewRelativeToEye` gets the benefit of the doubt.
fn may_be_camera(name: &str) -> bool {
    let has_word = || ["view", "proj", "camera"].iter().any(|word| name.to_lowercase().contains(word));
    is_camera_name(name) || (!words::looks_like_macro(name) && has_word())
}

fn prelude_or_finished_text() -> String {
    format!("if it puts the declarations in front, {NAME_A_PRELUDE}; or {TAKE_THE_FINISHED_TEXT}")
}

/// `` `a`, `b` and `c` are ``
fn subject(names: &[&str]) -> Option<String> {
    Some(format!("{} {}", listed(names)?, if names.len() == 1 { "is" } else { "are" }))
}

/// The variables and types that some branch uses and none declares, each with its first use.
fn undeclared_names<'u>(analysis: &Analysis<'u>) -> Vec<(&'u str, TokenId)> {
    let mut names = Vec::new();
    for reading in &analysis.readings {
        let problems = reading.module.problems.iter();
        let unknown = problems.filter(|it| matches!(it.kind, ProblemKind::UnknownVariable | ProblemKind::UnknownType));
        names.extend(unknown.map(|it| (reading.stream.text(it.span.start), reading.stream.origin(it.span.start))));
    }
    if names.is_empty() {
        return names;
    }
    let unit = analysis.unit;
    let macros = unit.reachable_directives().filter_map(|line| Some(unit.text(line.definition()?.name)));
    let mut known: FxHashSet<&str> = analysis.symbols().map(|(_, symbol)| symbol.name).chain(macros).collect();
    names.retain(|(name, _)| known.insert(name));
    names
}

/// `-D`, a macro of the host's or `--no-validate` lets a shader pass whose camera cannot be split.
fn undeclared_camera(shader: &Shader, analysis: &Analysis) -> Option<Diagnostic> {
    let unit = analysis.unit;
    let mut names = undeclared_names(analysis);
    for define in shader.options.defines.iter().filter(|define| may_be_camera(define.name())) {
        let is_alias = analysis.symbols().any(|(_, symbol)| symbol.kind.is_uniform() && symbol.name == define.value());
        let first_use = unit.words().find(|&(id, word)| word == define.name() && unit.is_code(id));
        names.extend(first_use.filter(|_| !is_alias).map(|(id, word)| (word, id)));
    }
    names.retain(|(name, _)| may_be_camera(name));
    let &(_, first_use) = names.first()?;
    let names = subject(&names.iter().map(|(name, _)| *name).collect::<Vec<_>>())?;
    let message = format!("{names} not declared, and so not split: if the host adds a camera, both eyes get the same");
    let warning = Diagnostic::warning(Code::Unfinished, message).at(unit.place(first_use));
    Some(warning.with_help(prelude_or_finished_text()))
}

/// `#pragma painter: input vec4 ink`, or `#pragma include "haze"`. A compiler's own have neither form.
fn host_pragma(unit: &Unit) -> Option<(&str, Place)> {
    unit.reachable_directives().filter(|line| line.kind == DirectiveKind::Pragma).find_map(|line| {
        let name = unit.text(line.arguments().next()?);
        let stands_for_code = |word| matches!(word, ":" | "include" | "import") || words::is_old_type(word);
        let is_hosts = !TOOL_PRAGMAS.contains(&name) && line.arguments().any(|id| stands_for_code(unit.text(id)));
        is_hosts.then(|| (name, unit.place_of(unit.directive_bytes(line))))
    })
}

fn expanded_pragma(unit: &Unit) -> Option<Diagnostic> {
    let (name, place) = host_pragma(unit)?;
    let message = format!("`#pragma {name}` was left as it is: if the host expands it, that text must be ES 3.00 too");
    let help = format!(
        "write its lines into the shader, or have the host write `in` and `out` for `attribute` and `varying`; or \
         {TAKE_THE_FINISHED_TEXT}"
    );
    Some(Diagnostic::warning(Code::Unfinished, message).at(place).with_help(help))
}

/// No fragment shader compiles with a float that has no precision, so the host must be adding one.
fn missing_precision(analysis: &Analysis) -> Option<Diagnostic> {
    let unit = analysis.unit;
    let mut statements = unit.words().zip(unit.words().skip(2));
    let is_for_floats = |type_name: &str| type_name != "int" && !type_name.starts_with("sampler");
    if analysis.stage != Some(Stage::Fragment)
        || statements.any(|((_, first), (_, third))| first == "precision" && is_for_floats(third))
    {
        return None;
    }
    let (id, _) = unit.words().find(|&(id, word)| declares_bare_float(unit, id, word))?;
    let message = "floats have no default precision here, so the host must put text in front of this shader, and that \
                   would now land above `#version`";
    let help = format!(
        "add `precision mediump float;` and have the host put nothing in front; or {NAME_A_PRELUDE}; or \
         {TAKE_THE_FINISHED_TEXT}"
    );
    Some(Diagnostic::warning(Code::Unfinished, message).at(unit.place(id)).with_help(help))
}

fn declares_bare_float(unit: &Unit, id: TokenId, word: &str) -> bool {
    let is_float = words::is_old_type(word) && ["float", "vec", "mat"].iter().any(|start| word.starts_with(start));
    if !is_float || unit.token(id).dead || unit.token(id).directive.is_some() || unit.kind(id + 1) != TokenKind::Word {
        return false;
    }
    // Any other word before it is a precision, or a macro that may be one.
    matches!(
        unit.text_before(id),
        "uniform" | "varying" | "const" | "in" | "out" | "inout" | ";" | "{" | "}" | "(" | ","
    )
}

/// Some hosts keep two lines for one name, and delete one by the comment at its end.
fn explain_second_declaration(shader: &Shader, error: &mut Diagnostic) {
    let (Some(help), Some(place)) = (&mut error.help, &error.place) else { return };
    if !error.message.contains("declared twice") && !error.message.contains("defined twice") {
        return;
    }
    let rest_of_line = place.source.text.get(place.range.end..).and_then(|rest| rest.lines().next());
    if rest_of_line.is_some_and(|rest| rest.contains("//") || rest.contains("/*")) {
        help.push_str(&format!(
            "; if the host deletes one of the lines at run time, put them under #ifdef and #else, or \
             {TAKE_THE_FINISHED_TEXT}"
        ));
    } else if !shader.options.preludes.is_empty() {
        help.push_str("; if the host gives this shader no prelude, name preludes in the config's [[override]]s");
    }
}
