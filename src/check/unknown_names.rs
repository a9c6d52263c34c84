//! Tells a mistyped name from one that the host supplies later. Hosts add macros, named in capitals,
//! and functions. A shader that needs those is converted, and cannot be checked.

use crate::analysis::tree::{ExprKind, ProblemKind, SymbolKind};
use crate::analysis::{Analysis, Reading, builtins};
use crate::source::{NAME_A_PRELUDE, TAKE_THE_FINISHED_TEXT, closest};
use crate::syntax::{Pos, Span, words};
use crate::{Code, Diagnostic};

const NAME_THE_DEFINES: &str = "pass the macros that the host defines with -D";

fn unchecked(what: &str, help: impl Into<String>) -> Diagnostic {
    Diagnostic::warning(Code::HostSupplied, format!("{what}, so the shader was converted but could not be checked"))
        .with_help(help)
}

fn if_the_host_adds_it() -> String {
    format!("if the host adds it, that text must be ES 3.00 too: {NAME_A_PRELUDE}, or {TAKE_THE_FINISHED_TEXT}")
}

fn define_it(name: &str) -> String {
    format!("if the host defines it, pass -D {name}=VALUE to check that configuration")
}

/// A macro that the text cannot even be read without. Nothing else can be trusted then.
pub fn missing_macro(output: &Reading) -> Option<Diagnostic> {
    let (unit, &token) = (output.stream.unit, output.stream.awaits_host.first()?);
    let warning = match unit.text(token) {
        "error" => unchecked("this configuration stops at an #error", NAME_THE_DEFINES),
        name => unchecked(&format!("`{name}` is not defined"), define_it(name)),
    };
    Some(warning.at(unit.place(token)))
}

/// A function that is called or is `main`, but has no body in this configuration.
pub fn missing_body(output: &Reading) -> Option<Diagnostic> {
    let Reading { stream, module } = output;
    if module.mains().all(|main| main.definitions.is_empty()) {
        let warning = unchecked("this configuration has no `main`", NAME_THE_DEFINES);
        return Some(warning.at(stream.unit.place(0)));
    }
    let mut calls =
        module.functions.iter().flat_map(|function| &function.definitions).flat_map(|definition| &definition.calls);
    let &(callee, at) = calls.find(|(callee, _)| module.functions[*callee].definitions.is_empty())?;
    let what = format!("`{}` has no body", module.functions[callee].name);
    Some(unchecked(&what, if_the_host_adds_it()).at(stream.place(Span::at(at))))
}

/// An error, or a warning if the host may supply the name. Only a warning that will be `shown` gets a suggestion.
pub fn explain(kind: &ProblemKind, at: Pos, output: &Reading, original: &Analysis, shown: bool) -> Diagnostic {
    let (name, unit) = (output.stream.text(at), original.unit);
    if matches!(kind, ProblemKind::UnknownFunction) {
        let functions = output
            .module
            .functions
            .iter()
            .map(|function| function.name)
            .chain(builtins::function_names().map(|name| -> &str { name }));
        let hint = shown.then(|| did_you_mean(name, functions)).flatten().unwrap_or_default();
        return unchecked(&format!("the function `{name}` is not declared"), hint + &if_the_host_adds_it());
    }
    if !name.bytes().any(|byte| byte.is_ascii_lowercase()) {
        return unchecked(&format!("`{name}` is not defined"), define_it(name));
    }
    if is_declared_elsewhere(name, original) {
        return unchecked(&format!("`{name}` is not declared in this configuration"), NAME_THE_DEFINES);
    }
    let has_extension = || {
        unit.reachable_directives()
            .filter_map(|line| line.extension(unit))
            .any(|(name, _)| name != "all" && words::core_extension_feature(name).is_none())
    };
    let has_glslify = || {
        unit.reachable_directives().any(|line| {
            line.is_pragma(unit, &["glslify"]) && line.arguments().any(|id| [name, "import"].contains(&unit.text(id)))
        })
    };
    if (name.starts_with("gl_") || name.starts_with("sampler")) && has_extension() || has_glslify() {
        return unchecked(
            &format!("`{name}` must come from an extension or from glslify"),
            "check it in a browser, with `verify`",
        );
    }
    if matches!(kind, ProblemKind::UnknownField) {
        return unknown_field(at, output);
    }
    let variables = output.module.symbols.iter().filter(|symbol| !matches!(symbol.kind, SymbolKind::Function(_)));
    let help = match did_you_mean(name, variables.map(|symbol| symbol.name)) {
        Some(hint) => {
            format!("{hint}declare it before this line; if the host defines it as a macro, pass -D {name}=VALUE")
        }
        None => format!(
            "declare it before this line. If the host puts its declaration in front, {NAME_A_PRELUDE}; or \
             {TAKE_THE_FINISHED_TEXT}. If the host defines it as a macro, pass -D {name}=VALUE"
        ),
    };
    Diagnostic::error(Code::UndeclaredName, format!("`{name}` is not declared")).with_help(help)
}

/// Whether a branch that is not live declares or defines it, or an `#if` takes it for a macro.
fn is_declared_elsewhere(name: &str, original: &Analysis) -> bool {
    let unit = original.unit;
    let in_branches = original.readings.iter().any(|Reading { stream, module }| {
        let fields = module.structs.iter().flat_map(|known| &known.fields).map(|field| (field.name, field.at));
        let mut declared = module.symbols.iter().map(|symbol| (symbol.name, symbol.at)).chain(fields);
        declared.any(|(other, at)| {
            other == name
                && !stream.is_certain(at)
                && (!stream.is_live(at) || !std::ptr::eq(stream, &original.readings[0].stream))
        })
    });
    in_branches
        || unit.reachable_directives().any(|line| match line.definition() {
            Some(definition) => line.within.is_some() && unit.text(definition.name) == name,
            None => line.branch().is_some() && line.arguments().any(|id| unit.text(id) == name),
        })
}

fn unknown_field(at: Pos, output: &Reading) -> Diagnostic {
    let Reading { stream, module } = output;
    let access = module.exprs.iter().find_map(|expr| match expr.kind {
        ExprKind::Swizzle(whole) if expr.span.end == at + 1 => Some(module.exprs[whole].ty),
        _ => None,
    });
    let fields = access.and_then(|ty| module.struct_of(ty)).into_iter().flat_map(|known| &known.fields);
    let hint = did_you_mean(stream.text(at), fields.map(|field| field.name)).unwrap_or_default();
    let owner = access.map_or_else(String::new, |ty| module.type_name(ty));
    Diagnostic::error(Code::Type, format!("{owner} has no `.{}`", stream.text(at))).with_help(format!(
        "{hint}a struct has the fields that it declares, and a vector up to four letters of xyzw, rgba or stpq"
    ))
}

fn did_you_mean<'n>(name: &str, known: impl Iterator<Item = &'n str>) -> Option<String> {
    closest(name, known).map(|meant| format!("did you mean `{meant}`? Otherwise, "))
}
