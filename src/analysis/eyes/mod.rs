//! Finds the uniforms that differ per eye.
//!
//! [`names`] reads what each is called, [`flow`] follows each through the program and records
//! [`facts`], and [`judge`] concludes from both. The user's word, by option or comment, comes first.

mod comments;
mod facts;
mod flow;
mod judge;
mod names;
mod value;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::names::is_camera_name;

use self::comments::Comments;
use self::facts::{Facts, Site};
use self::flow::Flow;
use super::Analysis;
use crate::manifest::Role;
use crate::source::Place;
use crate::syntax::Span;
use crate::{Code, Diagnostic, Options, Sharing, Stage, Verdict};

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

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ruling {
    Shared,
    PerView,
    Layered,
}

pub fn analyse(members: &[Member]) -> Vec<Eyes> {
    let comments: Vec<Comments> = members.iter().map(|member| comments::read(member.analysis)).collect();
    let single_view = single_views(members, &comments);
    let facts = follow_values(members);
    let place = |site: Site| members[site.shader].analysis.readings[site.reading].stream.place(site.span);
    let mut decisions = decide(&facts, place);
    apply_overrides(members, &comments, &mut decisions);

    let conclude = |(index, (member, comments)): (usize, (&Member, Comments))| {
        let mut eyes = Eyes { single_view: single_view[index], diagnostics: comments.diagnostics, ..Eyes::default() };
        eyes.verdicts = verdicts(member, eyes.single_view, &decisions);
        eyes.diagnostics.extend(
            eyes.verdicts.iter().filter(|verdict| verdict.sharing == Sharing::MaybePerView).map(maybe_per_view),
        );
        if !eyes.single_view {
            eyes.diagnostics
                .extend(no_camera(&facts, index, &decisions).map(|(warning, site)| warning.at(place(site))));
        }
        eyes
    };
    members.iter().zip(comments).enumerate().map(conclude).collect()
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
fn decide<'u>(facts: &Facts<'u>, place: impl Fn(Site) -> Place) -> FxHashMap<&'u str, Decision> {
    let weight = |sharing| match sharing {
        Sharing::Shared => 0,
        Sharing::MaybePerView => 1,
        Sharing::PerView(_) => 2,
    };
    let mut decisions = FxHashMap::<&str, Decision>::default();
    for (leaf, finding) in facts.leaves.iter().zip(judge::judge(facts)) {
        if decisions.get(leaf.uniform).is_some_and(|known| weight(known.sharing) >= weight(finding.sharing)) {
            continue;
        }
        let (sharing, reason) = match finding.sharing {
            Sharing::Shared => (finding.sharing, finding.reason),
            _ if leaf.path == leaf.uniform => (finding.sharing, finding.reason),
            Sharing::MaybePerView => (finding.sharing, format!("of `{}`, {}", leaf.path, finding.reason)),
            Sharing::PerView(_) => (Sharing::PerView(Role::Camera), format!("of `{}`, {}", leaf.path, finding.reason)),
        };
        decisions
            .insert(leaf.uniform, Decision { sharing, reason, evidence: finding.evidence.map(&place), ruling: None });
    }
    decisions
}

/// Later ones win: options over comments, and a split over its absence. Each holds in both stages.
fn apply_overrides<'a>(members: &'a [Member], comments: &[Comments<'a>], decisions: &mut FxHashMap<&'a str, Decision>) {
    let roles: FxHashMap<&str, Sharing> = decisions.iter().map(|(&name, known)| (name, known.sharing)).collect();
    let mut set = |name: &'a str, ruling: Ruling, reason: &str, evidence: Option<Place>| {
        let sharing = match (ruling, roles.get(name)) {
            (Ruling::Shared | Ruling::Layered, _) => Sharing::Shared,
            (Ruling::PerView, Some(&known @ Sharing::PerView(_))) => known,
            (Ruling::PerView, _) => Sharing::PerView(Role::Custom),
        };
        decisions.insert(name, Decision { sharing, reason: reason.to_owned(), evidence, ruling: Some(ruling) });
    };
    for (name, place) in comments.iter().flat_map(|said| &said.shared) {
        set(name, Ruling::Shared, "a comment says that it is shared", Some(place.clone()));
    }
    for (name, place) in comments.iter().flat_map(|said| &said.per_view) {
        set(name, Ruling::PerView, "a comment says that it is per-view", Some(place.clone()));
    }
    for (name, place) in comments.iter().flat_map(|said| &said.layered) {
        set(name, Ruling::Layered, "a comment says that each eye has a layer of it", Some(place.clone()));
    }
    for name in members.iter().flat_map(|member| &member.options.shared) {
        set(name, Ruling::Shared, "--shared or the config says so", None);
    }
    for name in members.iter().flat_map(|member| &member.options.per_view) {
        set(name, Ruling::PerView, "--per-view or the config says so", None);
    }
    for name in members.iter().flat_map(|member| &member.options.layered) {
        set(name, Ruling::Layered, "--layered or the config says that each eye has a layer of it", None);
    }
    for name in members.iter().flat_map(|member| member.split_elsewhere) {
        set(name, Ruling::PerView, "another shader that includes its file splits it", None);
    }
}

fn verdicts(member: &Member, single_view: bool, decisions: &FxHashMap<&str, Decision>) -> Vec<Verdict> {
    let mut seen = FxHashSet::default();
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
            Some(decision) => (decision.sharing, decision.reason.clone(), decision.evidence.clone()),
            None if reading.module.has_sampler(symbol.ty) => shared("it is a sampler"),
            None => shared("a camera has no value of this type"),
        };
        let (type_name, declared) = (reading.module.type_name(symbol.ty), reading.stream.place(Span::at(symbol.at)));
        Verdict { name: symbol.name.to_owned(), type_name, sharing, layered, reason, declared, evidence }
    };
    uniforms.filter(|(_, symbol)| seen.insert(symbol.name)).map(verdict).collect()
}

fn maybe_per_view(verdict: &Verdict) -> Diagnostic {
    let name = &verdict.name;
    Diagnostic::warning(
        Code::MaybePerView,
        format!("`{name}` probably differs per eye, and was not split: {}", verdict.reason),
    )
    .at(verdict.declared.clone())
    .with_help(format!("if the host computes it from the camera, pass --per-view {name}; if not, --shared {name}"))
}

/// Both eyes would see the same picture. If the user has ruled on each matrix, that is meant.
fn no_camera(facts: &Facts, shader: usize, decisions: &FxHashMap<&str, Decision>) -> Option<(Diagnostic, Site)> {
    let chains = facts.to_position.iter().filter(|(_, site)| site.shader == shader);
    let matrices = chains.flat_map(|(chain, &site)| {
        chain.links().iter().map(move |link| (facts.leaves[usize::from(link.leaf)].uniform, site))
    });
    let decided: Vec<_> = matrices.filter_map(|(name, site)| Some((name, decisions.get(name)?, site))).collect();
    if decided.iter().any(|(_, decision, _)| matches!(decision.sharing, Sharing::PerView(_))) {
        return None;
    }
    let &(name, _, site) = decided.iter().find(|(_, decision, _)| decision.ruling.is_none())?;
    let message =
        format!("`{name}` reaches gl_Position, but no matrix on the way was split, so both eyes get the same picture");
    let help = format!(
        "if it is the camera, pass --per-view {name}; if not, --shared {name}; for a shadow or picking pass, add the comment `// multiview: single-view`"
    );
    Some((Diagnostic::warning(Code::NoCamera, message).with_help(help), site))
}
