//! What a shader means: its names, its types, its stage, and which uniforms differ per eye.

pub mod builtins;
pub mod constant;
mod converted;
pub mod derivation;
pub mod eyes;
pub mod operators;
mod resolve;
mod stage;
pub mod tree;
pub mod types;

pub use converted::{Multiview, Pick, existing_multiview};
pub use resolve::resolve;
pub use stage::from_content as stage_from_content;

use rustc_hash::FxHashSet;

use self::tree::{Module, ProblemKind, Symbol};
use crate::source::as_glob;
use crate::syntax::{self, DirectiveId, Parsed, Shape, Stream, Unit};
use crate::{Code, Diagnostic, Stage};

/// A shader in one configuration, with as many other branches as would parse beside it.
#[derive(Debug)]
pub struct Reading<'u> {
    pub stream: Stream<'u>,
    pub module: Module<'u>,
}

impl<'u> Reading<'u> {
    pub fn new(parsed: Parsed<'u>) -> Self {
        let module = resolve(&parsed);
        Self { stream: parsed.stream, module }
    }
}

/// All that is known of one shader by itself.
#[derive(Debug)]
pub struct Analysis<'u> {
    pub unit: &'u Unit,
    /// Between them they hold every branch. The first is the live configuration's.
    pub readings: Vec<Reading<'u>>,
    /// Branches that no reading could parse, and why.
    pub unread: Vec<(DirectiveId, Diagnostic)>,
    /// `None` only for a part.
    pub stage: Option<Stage>,
    /// It has no `main`, so it is meant to be put into other shaders.
    pub is_part: bool,
}

impl<'u> Analysis<'u> {
    /// `stage` is what the user or the file's name says.
    pub fn new(unit: &'u Unit, stage: Option<Stage>) -> Result<Self, Diagnostic> {
        let is_part = !unit.has_main();
        let mut readings = Vec::new();
        let mut read = |shape| syntax::read_every_branch(unit, shape, |parsed| readings.push(Reading::new(parsed)));
        let unread = match read(Shape::Declarations) {
            Err(error) if is_part && error.code == Code::Syntax => read(Shape::Statements).map_err(|_| error),
            unread => unread,
        };
        // In a whole shader that parses, only a name that nothing declares can be another language's.
        match readings.first().filter(|_| !is_part) {
            Some(Reading { stream, module }) => {
                let mut unknown: Vec<_> =
                    module.problems.iter().map(|problem| stream.origin(problem.span.start)).collect();
                unknown.sort_unstable();
                syntax::refuse_foreign(unit, unknown.into_iter(), true)?;
            }
            None => syntax::refuse_foreign(unit, unit.words().map(|(id, _)| id), !is_part)?,
        }
        let unread = unread?;
        let stage = match stage.map_or_else(|| stage::from_content(unit), Ok) {
            Err(error) if !is_part => return Err(error),
            stage => stage.ok(),
        };
        Ok(Self { unit, readings, unread, stage, is_part })
    }

    /// The uniforms that `main` may read. Where some code is not at hand, that is all of them.
    pub fn uniforms_read(&self) -> FxHashSet<&'u str> {
        let mut read = FxHashSet::default();
        for Reading { module, .. } in &self.readings {
            let calls_host = module.problems.iter().any(|problem| matches!(problem.kind, ProblemKind::UnknownFunction));
            for (symbol, is_reached) in module.symbols.iter().zip(module.reached_symbols()) {
                if symbol.kind.is_uniform() && (is_reached || calls_host || self.is_part || !self.unread.is_empty()) {
                    read.insert(symbol.name);
                }
            }
        }
        read
    }

    /// The flag that selects this shader, for a message.
    pub fn single_view_flag(&self) -> String {
        format!("--single-view '{}'", as_glob(&self.unit.file(Unit::ROOT).source.name))
    }

    /// Every declared name of every reading. One declaration may come several times.
    pub fn symbols(&self) -> impl Iterator<Item = (&Reading<'u>, &Symbol<'u>)> {
        self.readings.iter().flat_map(|reading| reading.module.symbols.iter().map(move |symbol| (reading, symbol)))
    }
}
