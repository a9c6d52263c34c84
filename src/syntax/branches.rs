//! Parses a unit until every branch that a host can turn on has been in a tree.
//!
//! Most branches hold whole statements, so the first reading takes them all, one after the other.
//! The rest, and other definitions of a macro, get further readings that assume their conditions.

use rustc_hash::FxHashSet;

use super::directive::DirectiveId;
use super::expand::Failure;
use super::lexer::TokenKind;
use super::macros::Macros;
use super::parse::{Item, Shape, parse};
use super::preprocess::{Assumptions, Configuration, preprocess, question};
use super::stream::{Pos, Stream};
use super::unit::Unit;
use super::words;
use crate::{Code, Diagnostic, limits};

/// A unit's tree in one configuration.
pub struct Parsed<'u> {
    pub stream: Stream<'u>,
    pub items: Vec<Item>,
    pub shape: Shape,
}

/// The tokens that all readings of one unit may go through together.
const TOKEN_BUDGET: usize = 4 * limits::TOKENS;
/// How many branches may spoil a merged reading before merging is given up.
const MERGE_ATTEMPTS: usize = 8;

/// Reads what a compiler would: the live branches alone.
pub fn read_live_branches(unit: &Unit) -> Result<Parsed<'_>, Diagnostic> {
    let configuration = Configuration { assumptions: &Assumptions::default(), merge_except: None };
    read(unit, Shape::Declarations, configuration).map(|(parsed, _)| parsed).map_err(|failure| failure.diagnostic)
}

/// Hands each reading to `accept`, the live configuration's first. Fails if that one does not parse.
/// Returns the other branches that do not, each with the reason.
pub fn read_every_branch<'u>(
    unit: &'u Unit,
    shape: Shape,
    mut accept: impl FnMut(Parsed<'u>),
) -> Result<Vec<(DirectiveId, Diagnostic)>, Diagnostic> {
    let mut reader = Reader {
        unit,
        shape,
        unmergeable: FxHashSet::default(),
        seen: FxHashSet::default(),
        wanted: Vec::new(),
        spent: 0,
    };
    accept(reader.read(&Assumptions::default())?);
    let mut unread = Vec::new();
    let mut batch_size = usize::MAX;
    loop {
        reader.wanted.retain(|target| !reader.seen.contains(&target.directive));
        let mut assumptions = Assumptions::default();
        let fitting = reader.wanted.iter().filter(|target| assume(unit, &target.path, &mut assumptions));
        let batch: Vec<DirectiveId> = fitting.take(batch_size).map(|target| target.directive).collect();
        // What is left contradicts itself, like `#ifndef A` inside `#ifdef A`.
        let Some(&first) = batch.first() else { return Ok(unread) };
        if reader.spent > TOKEN_BUDGET {
            let error = limits::exceeded("reading all the #if branches takes too many tokens", TOKEN_BUDGET);
            return Err(error.at(unit.place(unit.directive(first).hash)));
        }
        match reader.read(&assumptions) {
            Ok(parsed) => accept(parsed),
            Err(error) if error.code == Code::Limit => return Err(error),
            Err(_) if batch.len() > 1 => {
                batch_size = batch.len() / 2;
                continue;
            }
            Err(error) => unread.push((first, error)),
        }
        reader.seen.extend(batch);
        batch_size = batch_size.saturating_mul(2);
    }
}

/// A branch, or a macro definition, that is yet to be read.
struct Target {
    directive: DirectiveId,
    /// The branches that must be taken to get there.
    path: Vec<DirectiveId>,
}

struct Reader<'u> {
    unit: &'u Unit,
    shape: Shape,
    unmergeable: FxHashSet<DirectiveId>,
    seen: FxHashSet<DirectiveId>,
    wanted: Vec<Target>,
    spent: usize,
}

impl<'u> Reader<'u> {
    fn read(&mut self, assumptions: &Assumptions) -> Result<Parsed<'u>, Diagnostic> {
        let can_merge = self.unit.directives.iter().any(|directive| directive.branch().is_some());
        let mut attempts = if can_merge { MERGE_ATTEMPTS } else { 0 };
        loop {
            let merge_except = (attempts > 0).then_some(&self.unmergeable);
            self.spent += self.unit.tokens.len();
            match read(self.unit, self.shape, Configuration { assumptions, merge_except }) {
                Ok((parsed, macros)) => {
                    self.spent += parsed.stream.tokens.len();
                    self.note(&parsed.stream, &macros);
                    return Ok(parsed);
                }
                Err(failure) if attempts == 0 || failure.diagnostic.code == Code::Limit => {
                    return Err(failure.diagnostic);
                }
                Err(failure) => {
                    self.unmergeable.extend(failure.merged_branch);
                    attempts = if failure.merged_branch.is_some() { attempts - 1 } else { 0 };
                }
            }
        }
    }

    /// Records what a reading covered, and what it went past.
    fn note(&mut self, stream: &Stream, macros: &Macros) {
        let unit = self.unit;
        self.seen.extend(stream.regions.branches().chain(macros.expanded.iter().copied()));
        let definitions = macros.passed_over.iter().filter(|&(&id, _)| names_something(unit, id));
        let mut targets: Vec<Target> = definitions
            .map(|(&directive, &region)| (directive, region, None))
            .chain(stream.skipped.iter().map(|&(branch, region)| (branch, region, Some(branch))))
            .filter(|(directive, ..)| !self.seen.contains(directive))
            .map(|(directive, region, own)| Target {
                directive,
                path: own.into_iter().chain(stream.regions.path(region)).collect(),
            })
            .collect();
        targets.append(&mut self.wanted);
        targets.sort_by_key(|target| target.directive);
        targets.dedup_by_key(|target| target.directive);
        self.wanted = targets;
    }
}

/// Whether a macro's body could change what a name refers to. Numbers and types cannot.
fn names_something(unit: &Unit, id: DirectiveId) -> bool {
    unit.directive(id).definition().is_some_and(|definition| {
        let words = definition.body.clone().filter(|&id| unit.kind(id) == TokenKind::Word).map(|id| unit.text(id));
        words.into_iter().any(|word| {
            !words::is_old_type(word)
                && !matches!(word, "highp" | "mediump" | "lowp" | "true" | "false")
                && definition.parameter_index(unit, word).is_none()
        })
    })
}

/// Adds what makes each branch of `path` the one taken. Changes nothing if that would contradict.
fn assume(unit: &Unit, path: &[DirectiveId], assumptions: &mut Assumptions) -> bool {
    let mut needed = Assumptions::default();
    for &target in path {
        let first = unit.directive(target).branch().map(|branch| branch.first);
        let siblings = std::iter::successors(first, |&id| unit.directive(id).branch().map(|branch| branch.next));
        for id in siblings.take_while(|&id| id <= target) {
            let Some((question, takes)) = question(unit, unit.directive(id)) else { continue };
            let answer = takes == (id == target);
            let implied = equality(unit, id).filter(|_| answer);
            for (question, answer) in implied.into_iter().chain([(question, answer.into())]) {
                if assumptions.get(&question).or(needed.get(&question)).is_some_and(|&given| given != answer) {
                    return false;
                }
                needed.insert(question, answer);
            }
        }
    }
    assumptions.extend(needed);
    true
}

/// The macro and the value in `#if NAME == 2`. Assuming it must make `#if NAME == 0` false.
fn equality(unit: &Unit, id: DirectiveId) -> Option<(String, i32)> {
    let texts = unit.directive(id).arguments().map(|id| unit.text(id)).filter(|text| !matches!(*text, "(" | ")"));
    match texts.take(4).collect::<Vec<_>>()[..] {
        [name, "==", value] if !name.starts_with(|c: char| c.is_ascii_digit()) => {
            Some((name.to_owned(), value.parse().ok()?))
        }
        _ => None,
    }
}

fn read<'u>(
    unit: &'u Unit,
    shape: Shape,
    configuration: Configuration,
) -> Result<(Parsed<'u>, Macros<'u>), Box<Failure>> {
    let (mut stream, macros) = preprocess(unit, configuration)?;
    let (items, host_macros) = parse(&stream, shape).map_err(|(diagnostic, pos)| {
        // A branch that does not end as it should shows only at the token after it.
        let near = [pos, pos.saturating_sub(1)].into_iter().filter_map(|pos: Pos| stream.tokens.get(pos as usize));
        let region = near.map(|token| token.region).find(|&region| !stream.regions.is_live(region));
        Failure::new(diagnostic, region.unwrap_or_default(), &stream.regions)
    })?;
    let live_macros: Vec<_> =
        host_macros.into_iter().filter(|&pos| stream.is_live(pos)).map(|pos| stream.origin(pos)).collect();
    stream.awaits_host.extend(live_macros);
    Ok((Parsed { stream, items, shape }, macros))
}
