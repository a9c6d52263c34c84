//! The edits that make a shader ES 3.00 and multiview. The rewrites are in `passes`, their order is
//! here, and the other modules are their tools.

mod edits;
mod names;
mod passes;
mod spellings;

use std::collections::BTreeSet;

pub use self::names::ProgramNames;
pub use self::passes::derived::{block_members, uniform_names};
pub use self::spellings::Spellings;

use self::edits::Edits;
use self::names::Names;
use self::passes::eye_textures::{self, Variants};
use self::passes::header::{self, Header};
use self::passes::main_wrapper::{self, MainWrapper};
use self::passes::per_view::Handle;
use self::passes::{
    attributes, constants, extensions, global_initialisers, invariance, keywords, line_numbers, outputs, per_view,
    renames, sampler_arrays, varying_limit, void_operands,
};
use crate::analysis::eyes::Eyes;
use crate::analysis::tree::Declaration;
use crate::analysis::{Analysis, Reading};
use crate::manifest::{FragmentOutput, PerView, Renamed};
use crate::source::Place;
use crate::syntax::{Dialect, Pos, Span, Stream, TokenId, Unit, words};
use crate::{Code, Diagnostic, Edit, Options, Stage};

/// One shader, with all that was concluded about it.
#[derive(Clone, Copy)]
pub struct Input<'a, 'u> {
    pub analysis: &'a Analysis<'u>,
    pub spellings: &'a Spellings<'u>,
    pub eyes: &'a Eyes,
    pub options: &'a Options,
}

/// The edits, and what the host must be told of them.
#[derive(Debug, Default)]
pub struct Rewritten {
    /// For each of the unit's files, in order.
    pub edits: Vec<Vec<Edit>>,
    pub per_view: Vec<PerView>,
    pub maybe_per_view: Vec<String>,
    pub layered: Vec<String>,
    pub renamed: Vec<Renamed>,
    pub outputs: Vec<FragmentOutput>,
    pub diagnostics: Vec<Diagnostic>,
}

/// What a rewrite reads, and what it adds to.
struct Rewriter<'a, 'u> {
    unit: &'u Unit,
    analysis: &'a Analysis<'u>,
    spellings: &'a Spellings<'u>,
    eyes: &'a Eyes,
    options: &'a Options,
    names: Names<'a, 'u>,
    edits: Edits<'u>,
    header: Header,
    main: MainWrapper,
    /// Void functions whose calls end up as operands.
    void_operands: BTreeSet<&'u str>,
    /// What stands for each per-view sampler.
    handles: Vec<Handle>,
    /// The per-eye textures that each function is passed.
    variants: Variants,
    result: Rewritten,
}

type Rewrite = fn(&mut Rewriter) -> Result<(), Diagnostic>;

/// Those that change single words come first, because later ones copy text with its words changed.
const TO_ES_300: &[Rewrite] = &[
    renames::rewrite,
    keywords::rewrite,
    varying_limit::rewrite,
    outputs::rewrite,
    invariance::rewrite,
    constants::rewrite,
    attributes::rewrite,
];
const TO_MULTIVIEW: &[Rewrite] = &[per_view::rewrite, eye_textures::rewrite, passes::derived::rewrite];
/// These may copy text that the multiview steps have changed.
const RESTRUCTURE: &[Rewrite] = &[sampler_arrays::rewrite, void_operands::rewrite, global_initialisers::rewrite];
/// The first copies whole functions, so all edits inside one are made by now.
const LAST: &[Rewrite] =
    &[eye_textures::rewrite_functions, main_wrapper::rewrite, extensions::rewrite, header::rewrite];

pub fn rewrite<'a, 'u>(input: Input<'a, 'u>, program: &'a ProgramNames<'a, 'u>) -> Result<Rewritten, Diagnostic> {
    let Input { analysis, spellings, eyes, options } = input;
    let unit = analysis.unit;
    let mut rewriter = Rewriter {
        unit,
        analysis,
        spellings,
        eyes,
        options,
        names: Names::new(spellings, program),
        edits: Edits::new(unit),
        header: Header::default(),
        main: MainWrapper::default(),
        void_operands: BTreeSet::new(),
        handles: Vec::new(),
        variants: Variants::default(),
        result: Rewritten::default(),
    };
    let if_old = |rewrites| if unit.dialect == Dialect::Es100 { rewrites } else { &[][..] };
    let steps = [&[line_numbers::rewrite as Rewrite][..], if_old(TO_ES_300), TO_MULTIVIEW, if_old(RESTRUCTURE), LAST];
    for step in steps.into_iter().flatten() {
        step(&mut rewriter)?;
    }
    Ok(Rewritten { edits: rewriter.edits.finish()?, ..rewriter.result })
}

impl Rewriter<'_, '_> {
    /// The stage that a token will be compiled in. An included file may serve both.
    fn stage_at(&self, id: TokenId) -> Option<Stage> {
        self.analysis.stage.filter(|_| !self.is_included(id))
    }

    /// The type of a declaration, to declare more with it. A struct that has no name is given one.
    fn type_text(&mut self, reading: &Reading, declaration: &Declaration) -> String {
        let stream = &reading.stream;
        match declaration.defines_struct {
            None => self.edits.copy(stream, declaration.type_span),
            Some(keyword) if stream.text(keyword + 1) != "{" => self.edits.copy(stream, Span::at(keyword + 1)),
            Some(keyword) => {
                let first = stream.text(declaration.type_span.end).trim_end_matches('_');
                let name = self.names.shared(&format!("{first}Type"));
                self.edits.replace_token(stream.origin(keyword), format!("struct {name}"));
                name
            }
        }
    }

    /// Other shaders may include the same file, so its edits must not depend on this one.
    fn is_included(&self, id: TokenId) -> bool {
        self.unit.token(id).file != Unit::ROOT
    }
}

/// The type as it is written after `uniform`. With `#define uniform uniform highp`, that word brings
/// the precision again wherever it is written.
fn type_after_uniform(stream: &Stream, declaration: &Declaration) -> Span {
    let Span { start, end } = declaration.type_span;
    let keyword = declaration.storage.map(|at| stream.token(at));
    let brings_precision = keyword.is_some_and(|keyword| keyword.inert && keyword.call == stream.token(start).call);
    Span::new(start + Pos::from(brings_precision && words::is_precision(stream.text(start))), end)
}

fn cannot_convert(message: impl Into<String>, place: Place, way_out: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Code::CannotConvert, message).at(place).with_help(way_out)
}
