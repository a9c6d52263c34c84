//! Runs the directives of a unit in one configuration.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::condition::{self, Term};
use super::directive::{Directive, DirectiveId, DirectiveKind};
use super::expand::{Expander, Failure, built_in_value};
use super::lexer::TokenKind;
use super::macros::{Definition, Macros};
use super::regions::{RegionId, Regions};
use super::stream::{Expanded, Stream};
use super::unit::{FileId, TokenId, Unit};
use crate::{Code, Diagnostic, limits};

/// Values that are taken for conditions, by their [`question`], and for macros in conditions, by
/// their names, whatever is defined.
pub type Assumptions = FxHashMap<String, i32>;

/// Which branches to read.
#[derive(Debug, Clone, Copy)]
pub struct Configuration<'c> {
    pub assumptions: &'c Assumptions,
    /// Also read the branches that are not live, where they can follow one another, but for these.
    pub merge_except: Option<&'c FxHashSet<DirectiveId>>,
}

/// A branch's condition as a text that is the same for `#ifdef A`, `#if defined(A)` and `#ifndef A`,
/// and the answer that takes the branch. `None` for `#else`.
pub fn question(unit: &Unit, directive: &Directive) -> Option<(String, bool)> {
    let arguments = directive.arguments();
    let negated = unit.text(arguments.start) == "!";
    let operand = condition::defined_operand(unit, arguments.start + u32::from(negated)..arguments.end);
    Some(match (directive.name(unit), operand) {
        ("else", _) => return None,
        (name @ ("ifdef" | "ifndef"), _) => (is_defined_question(unit.text(arguments.start)), name == "ifdef"),
        (_, Some((name, rest))) if rest.is_empty() => (is_defined_question(unit.text(name)), !negated),
        _ => (arguments.map(|id| unit.text(id)).collect::<Vec<_>>().join(" "), true),
    })
}

fn is_defined_question(name: &str) -> String {
    format!("defined {name}")
}

pub fn preprocess<'u>(unit: &'u Unit, configuration: Configuration) -> Result<(Stream<'u>, Macros<'u>), Box<Failure>> {
    let mut run = Preprocessor {
        unit,
        configuration,
        expander: Expander::new(unit),
        pending: Vec::with_capacity(unit.tokens.len().min(limits::TOKENS) / 2),
        output: Vec::with_capacity(unit.tokens.len().min(limits::TOKENS)),
        awaits_host: Vec::new(),
        skipped: Vec::new(),
        entered: vec![false; unit.directives.len()],
        once: Vec::new(),
        groups: 0,
        bytes_read: 0,
    };
    for file in unit.host_defines.into_iter().chain([Unit::ROOT]) {
        run.file(file, Regions::TOP)?;
    }
    run.flush()?;
    let Expander { macros, regions, calls, line_uses, .. } = run.expander;
    Ok((
        Stream {
            unit,
            tokens: run.output,
            regions,
            calls,
            line_uses,
            awaits_host: run.awaits_host,
            skipped: run.skipped,
        },
        macros,
    ))
}

struct Preprocessor<'u, 'c> {
    unit: &'u Unit,
    configuration: Configuration<'c>,
    expander: Expander<'u>,
    /// Code that waits to be expanded, because a macro's arguments may run on past an `#if`.
    pending: Vec<Expanded>,
    output: Vec<Expanded>,
    awaits_host: Vec<TokenId>,
    skipped: Vec<(DirectiveId, RegionId)>,
    /// By directive: this branch has been read.
    entered: Vec<bool>,
    /// Files whose `#pragma once` has been seen.
    once: Vec<FileId>,
    groups: u32,
    bytes_read: usize,
}

type Step = Result<(), Box<Failure>>;

impl<'u> Preprocessor<'u, '_> {
    fn file(&mut self, id: FileId, region: RegionId) -> Step {
        let file = self.unit.file(id);
        self.unit
            .count_inlined(id, &mut self.bytes_read)
            .map_err(|error| Failure::new(error, region, &self.expander.regions))?;
        self.section(file.tokens.clone(), file.directives.clone(), region)
    }

    /// Reads a file or a branch: `tokens`, among which are `directives`.
    fn section(&mut self, tokens: Range<TokenId>, directives: Range<DirectiveId>, region: RegionId) -> Step {
        let (mut at, mut id) = (tokens.start, directives.start);
        while id < directives.end {
            let directive = self.unit.directive(id);
            self.code(at..directive.hash, region);
            if directive.branch().is_some() {
                id = self.group(id, region)?;
            } else {
                self.directive(id, region)?;
            }
            at = self.unit.directive(id).newline;
            id += 1;
        }
        self.code(at..tokens.end, region);
        Ok(())
    }

    fn code(&mut self, tokens: Range<TokenId>, region: RegionId) {
        let code = tokens.filter(|&id| self.unit.kind(id) != TokenKind::Newline);
        self.pending.extend(code.map(|id| Expanded::plain(id, region)));
    }

    fn flush(&mut self) -> Step {
        self.expander.expand(&self.pending, &mut self.output)?;
        self.pending.clear();
        Ok(())
    }

    /// Reads an `#if` group and returns its `#endif`.
    fn group(&mut self, first: DirectiveId, outer: RegionId) -> Result<DirectiveId, Box<Failure>> {
        let unit = self.unit;
        self.groups += 1;
        let group = self.groups;
        let mergeable = unit.directive(first).branch().is_some_and(|branch| branch.mergeable);
        let (mut id, mut chosen, mut only_choice) = (first, false, true);
        while let Some(branch) = unit.directive(id).branch() {
            let (directive, end) = (unit.directive(id), unit.directive(branch.next));
            let taken = !branch.dead && !chosen && self.holds(directive, outer)?;
            // A branch seen before is an include guard's, and reading it again would add nothing.
            let merged = mergeable && !branch.dead && !self.entered[id as usize];
            if taken || merged && self.configuration.merge_except.is_some_and(|except| !except.contains(&id)) {
                let certain = taken && only_choice && condition::fixed_value(unit, directive) == Some(true);
                let region = self.expander.regions.enter(outer, group, id, taken, certain);
                self.entered[id as usize] = true;
                self.section(directive.newline..end.hash, id + 1..branch.next, region)?;
            } else if !branch.dead {
                self.skipped.push((id, outer));
            }
            if matches!(end.name(unit), "else" | "endif") && !end.arguments().is_empty() {
                self.refuse_if_live(end, outer, "nothing but a comment may follow this directive")?;
            }
            (id, chosen, only_choice) = (branch.next, chosen || taken, only_choice && branch.dead);
        }
        Ok(id)
    }

    fn holds(&mut self, directive: &Directive, region: RegionId) -> Result<bool, Box<Failure>> {
        let assumptions = self.configuration.assumptions;
        if !assumptions.is_empty()
            && let Some((question, wanted)) = question(self.unit, directive)
            && let Some(&answer) = assumptions.get(&question)
        {
            return Ok((answer != 0) == wanted);
        }
        let arguments = directive.arguments();
        let value = match directive.name(self.unit) {
            "else" => Ok(true),
            "if" | "elif" => self.evaluate(directive, region)?.and_then(|(value, more)| match more {
                true => Err("the condition has tokens left over"),
                false => Ok(value != 0),
            }),
            _ if arguments.len() != 1 || self.unit.kind(arguments.start) != TokenKind::Word => {
                Err("this takes one name")
            }
            name => Ok(self.is_defined(arguments.start, region) == (name == "ifdef")),
        };
        value.or_else(|fault| self.refuse_if_live(directive, region, fault).map(|()| false))
    }

    fn is_defined(&self, name: TokenId, region: RegionId) -> bool {
        let (name, assumptions) = (self.unit.text(name), self.configuration.assumptions);
        let assumed = if assumptions.is_empty() { None } else { assumptions.get(&is_defined_question(name)) };
        assumed.map(|&answer| answer != 0).unwrap_or_else(|| {
            self.expander.macros.get(name, region, &self.expander.regions).is_some()
                || built_in_value(name, self.unit.dialect).is_some()
        })
    }

    /// The value of a directive's first expression, and whether anything follows it. Where the value
    /// needs a macro that is not defined, the host must mean to define it; it counts as 0 till then.
    fn evaluate(
        &mut self,
        directive: &Directive,
        region: RegionId,
    ) -> Result<Result<(i32, bool), &'static str>, Box<Failure>> {
        let (mut rest, mut written, mut expanded) = (directive.arguments(), Vec::new(), Vec::new());
        while !rest.is_empty() {
            let mut token = Expanded::plain(rest.start, region);
            match condition::defined_operand(self.unit, rest.clone()) {
                Some((name, after)) => (token.value, rest) = (Some(self.is_defined(name, region).into()), after),
                None => {
                    token.value = self.configuration.assumptions.get(self.unit.text(rest.start)).copied();
                    rest.start += 1;
                }
            }
            written.push(token);
        }
        self.expander.expand(&written, &mut expanded)?;
        let term = |token: &Expanded| token.value.map_or_else(|| Term::of(self.unit, token.origin), Term::Value);
        let mut terms: Vec<Term> = expanded.iter().map(term).collect();
        let unknown = terms.iter().position(|&term| term == Term::Unknown);
        // A call of a function-like macro that the host defines does not parse without it.
        let is_call = |at: usize| terms.get(at + 1) == Some(&Term::Operator("("));
        if let Some(at) = unknown.filter(|&at| is_call(at) || matches!(condition::evaluate(&terms), Ok((None, _)))) {
            if self.expander.regions.is_live(region) {
                self.awaits_host.push(expanded[at].origin);
            }
            terms.iter_mut().filter(|term| **term == Term::Unknown).for_each(|term| *term = Term::Value(0));
            return Ok(Ok((condition::evaluate(&terms).ok().and_then(|(value, _)| value).unwrap_or(0), false)));
        }
        Ok(condition::evaluate(&terms).map(|(value, rest)| (value.unwrap_or(0), !rest.is_empty())))
    }

    fn directive(&mut self, id: DirectiveId, region: RegionId) -> Step {
        let directive = self.unit.directive(id);
        let file = self.unit.token(directive.hash).file;
        let live = self.expander.regions.is_live(region);
        match &directive.kind {
            DirectiveKind::Define(_) => self.define(directive, Definition { directive: Some(id), region })?,
            DirectiveKind::Undef => self.define(directive, Definition { directive: None, region })?,
            DirectiveKind::Include(Some(included)) if !self.once.contains(included) => self.file(*included, region)?,
            DirectiveKind::Pragma if live && directive.is_pragma(self.unit, &["once"]) => self.once.push(file),
            DirectiveKind::Line if live => {
                self.flush()?;
                match self.evaluate(directive, region)? {
                    Ok((line, _)) => {
                        self.expander.line_shift = line.wrapping_sub(self.unit.line(directive.newline) as i32 + 1)
                    }
                    Err(fault) => self.refuse_if_live(directive, region, fault)?,
                }
            }
            DirectiveKind::Error if self.expander.regions.is_certain(region) => {
                self.refuse_if_live(directive, region, "the shader stops here with an #error")?;
            }
            DirectiveKind::Error if live => self.awaits_host.push(directive.hash + 1),
            DirectiveKind::Invalid(fault) => self.refuse_if_live(directive, region, fault)?,
            _ => {}
        }
        Ok(())
    }

    fn define(&mut self, directive: &Directive, definition: Definition) -> Step {
        self.flush()?;
        let (unit, regions) = (self.unit, &self.expander.regions);
        let name = unit.text(directive.arguments().start);
        if name.starts_with("GL_") || name == "defined" || built_in_value(name, unit.dialect).is_some() {
            return self.refuse_if_live(directive, definition.region, "this macro name is reserved");
        }
        // Where either is conditional, the host may never turn on both.
        if definition.directive.is_some()
            && let Some(Definition { directive: Some(earlier), region }) =
                self.expander.macros.get(name, definition.region, regions)
            && regions.is_certain(region)
            && regions.is_certain(definition.region)
            && Some(unit.token(unit.directive(earlier).hash).file) != unit.host_defines
            && !unit
                .directive(earlier)
                .arguments()
                .map(|id| unit.text(id))
                .eq(directive.arguments().map(|id| unit.text(id)))
        {
            return self.refuse_if_live(directive, region, "this macro is already defined otherwise; #undef it first");
        }
        self.expander.macros.set(name, definition, regions);
        Ok(())
    }

    fn refuse_if_live(&self, directive: &Directive, region: RegionId, fault: &str) -> Step {
        if !self.expander.regions.is_live(region) {
            return Ok(());
        }
        let diagnostic = Diagnostic::error(Code::Preprocessor, fault)
            .at(self.unit.place_of(self.unit.directive_bytes(directive)))
            .with_help("WebGL refuses this line too; correct or remove it");
        Err(Failure::new(diagnostic, region, &self.expander.regions))
    }
}
