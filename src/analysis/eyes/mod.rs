//! Finds the uniforms that differ per eye.
//!
//! [`names`] reads what each is called, [`flow`] follows each through the program and records
//! [`facts`], and [`judge`] concludes from both. The user's [`rulings`] come first.

mod comments;
mod facts;
mod flow;
mod judge;
mod leaves;
mod marks;
mod names;
mod rulings;
mod value;
mod warnings;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::names::is_camera_name;

use self::comments::Comments;
use self::facts::{Facts, Site};
use self::flow::Flow;
use self::judge::Finding;
use self::rulings::Ruling;
use super::Analysis;
use crate::manifest::Role;
use crate::source::Place;
use crate::syntax::Span;
use crate::{Diagnostic, Options, Sharing, Stage, Verdict};

/// One shader of a program, and what the user said of it.
pub struct Member<'a, 'u> {
    pub analysis: &'a Analysis<'u>,
    pub options: &'a Options,
    pub split_elsewhere: &'a [String],
}

/// The conclusions for one shader.
#[derive(Default)]
pub struct Eyes {
    pub single_view: bool,
    pub verdicts: Vec<Verdict>,
    pub diagnostics: Vec<Diagnostic>,
    /// The program has a vertex shader, and no matrix uniform goes into a position.
    pub is_flat: bool,
    /// The fields that differ per eye, as `camera.view`.
    pub fields: Vec<String>,
    /// Set in place of the verdicts when the shader is to work out each eye's values itself.
    pub derivation: Option<super::derivation::Derivation>,
}

#[derive(Clone)]
struct Decision {
    sharing: Sharing,
    reason: String,
    evidence: Option<Place>,
    /// What the user said, if that decided it.
    ruling: Option<Ruling>,
}

pub fn analyse(members: &[Member]) -> Vec<Eyes> {
    // A page that only wants ES 3.00 should not pay for the analysis.
    let is_needed = members.iter().any(|member| member.options.views > 1 || comments::has_any(member.analysis));
    let facts = if is_needed { follow_values(members) } else { Facts::default() };
    let (findings, incurable) = judge::judge(&facts);
    let place = |site: Site| members[site.shader].analysis.readings[site.reading].stream.place(site.span);
    let mut comments = Vec::new();
    for (shader, member) in members.iter().enumerate() {
        let own = incurable.iter().filter(|found| found.site.shader == shader);
        let warnings = own.map(|found| warnings::incurable(found).at(place(found.site)));
        comments.push(comments::read(member.analysis, warnings.collect()));
    }
    let single_views = single_views(members, &comments);
    let split = facts.leaves.iter().zip(&findings).filter(|(_, found)| matches!(found.sharing, Sharing::PerView(_)));
    let fields: Vec<_> = split.map(|((_, leaf), _)| &leaf.path).filter(|path| path.contains('.')).cloned().collect();
    let is_flat = facts.to_position.is_empty() && !facts.positions_by_hand.is_empty();
    let mut decisions = decide(&facts, findings, place);
    rulings::apply(members, &comments, &mut decisions);

    let mut all = Vec::new();
    for (shader, (member, comments)) in members.iter().zip(comments).enumerate() {
        let single_view = single_views[shader];
        let (verdicts, mut diagnostics) = (verdicts(member, single_view, &decisions), comments.diagnostics);
        let mut doubted: Vec<_> = verdicts.iter().filter(|verdict| verdict.sharing == Sharing::MaybePerView).collect();
        if !single_view {
            let is_quiet = comments.unanswered.is_empty() && verdicts.iter().all(|it| it.sharing == Sharing::Shared);
            diagnostics.extend(comments.unanswered);
            if let Some((name, site)) = warnings::unsplit_position(&facts, shader, &decisions, is_quiet) {
                diagnostics.push(warnings::no_camera(name, member.analysis).at(place(site)));
                doubted.retain(|verdict| Some(&*verdict.name) != name);
            }
        }
        diagnostics.extend(doubted.into_iter().map(warnings::maybe_per_view));
        all.push(Eyes { single_view, verdicts, diagnostics, is_flat, fields: fields.clone(), derivation: None });
    }
    all
}

/// A shader that is linked only with single-view shaders is one too.
fn single_views(members: &[Member], comments: &[Comments]) -> Vec<bool> {
    let marked: Vec<bool> = members
        .iter()
        .zip(comments)
        .map(|(member, said)| member.options.single_view || member.options.views == 1 || said.single_view)
        .collect();
    let all_marked = |stage| {
        let mut of_stage =
            members.iter().zip(&marked).filter(|(member, _)| member.analysis.stage == Some(stage)).peekable();
        of_stage.peek().is_some() && of_stage.all(|(_, &marked)| marked)
    };
    let whole_program = all_marked(Stage::Vertex) || all_marked(Stage::Fragment);
    marked.iter().map(|&marked| marked || whole_program).collect()
}

fn follow_values<'u>(members: &[Member<'_, 'u>]) -> Facts<'u> {
    let mut facts = Facts::default();
    let is_vertex = |member: &Member| member.analysis.stage == Some(Stage::Vertex);
    let has_vertex_shader = members.iter().any(is_vertex);
    let mut in_order: Vec<_> = members.iter().enumerate().collect();
    in_order.sort_by_key(|(_, member)| !is_vertex(member));
    for (shader, member) in in_order {
        for (index, reading) in member.analysis.readings.iter().enumerate() {
            let site = Site { shader, reading: index, span: Span::default() };
            Flow::run(reading, member.analysis.stage, has_vertex_shader, site, &mut facts);
        }
    }
    facts
}

/// A uniform goes the way of its most camera-bound leaf.
fn decide<'u>(
    facts: &Facts<'u>,
    findings: Vec<Finding>,
    place: impl Fn(Site) -> Place,
) -> FxHashMap<&'u str, Decision> {
    let weight = |sharing| (matches!(sharing, Sharing::PerView(_)), sharing == Sharing::MaybePerView);
    let mut decisions = FxHashMap::<&str, Decision>::default();
    for ((_, leaf), finding) in facts.leaves.iter().zip(findings).filter(|((_, leaf), _)| leaf.attribute.is_none()) {
        if decisions.get(leaf.variable).is_some_and(|known| weight(known.sharing) >= weight(finding.sharing)) {
            continue;
        }
        let (sharing, reason) = match finding.sharing {
            sharing if sharing == Sharing::Shared || leaf.path == leaf.variable => (sharing, finding.reason),
            Sharing::PerView(_) => (Sharing::PerView(Role::Camera), format!("of `{}`, {}", leaf.path, finding.reason)),
            sharing => (sharing, format!("of `{}`, {}", leaf.path, finding.reason)),
        };
        decisions
            .insert(leaf.variable, Decision { sharing, reason, evidence: finding.evidence.map(&place), ruling: None });
    }
    decisions
}

fn verdicts(member: &Member, single_view: bool, decisions: &FxHashMap<&str, Decision>) -> Vec<Verdict> {
    let (mut seen, read) = (FxHashSet::default(), std::cell::LazyCell::new(|| member.analysis.uniforms_read()));
    let uniforms = member.analysis.symbols().filter(|(_, symbol)| symbol.kind.is_uniform());
    let verdict = |(reading, symbol): (&super::Reading, &super::tree::Symbol)| {
        let shared = |reason: &str| (Sharing::Shared, reason.to_owned(), None);
        let decision = decisions.get(symbol.name);
        // An array texture is one whatever the number of views.
        let layered = decision.is_some_and(|decision| decision.ruling == Some(Ruling::Layered));
        let (sharing, reason, evidence) = match decision {
            _ if single_view && !layered && !member.split_elsewhere.iter().any(|name| name == symbol.name) => {
                shared("the shader draws one view")
            }
            Some(Decision { sharing: Sharing::MaybePerView, .. }) if !read.contains(symbol.name) => {
                shared("the shader never reads it")
            }
            Some(decision) => (decision.sharing, decision.reason.clone(), decision.evidence.clone()),
            None => shared("values of this type are not followed, so it is assumed not to depend on the camera"),
        };
        let (type_name, declared) = (reading.module.type_name(symbol.ty), reading.stream.place(Span::at(symbol.at)));
        Verdict { name: symbol.name.to_owned(), type_name, sharing, layered, reason, declared, evidence }
    };
    uniforms.filter(|(_, symbol)| seen.insert(symbol.name)).map(verdict).collect()
}
