//! The warnings about what may differ per eye and was not split.

use rustc_hash::FxHashMap;

use super::Decision;
use super::facts::{Facts, Site};
use super::judge::Incurable;
use crate::{Code, Diagnostic, Sharing, Verdict};

pub fn maybe_per_view(verdict: &Verdict) -> Diagnostic {
    let Verdict { name, reason, .. } = verdict;
    let is_sampler = verdict.type_name.trim_start_matches(['i', 'u']).starts_with("sampler");
    let (code, message, help) = if is_sampler {
        (
            Code::PerViewTexture,
            format!("`{name}` probably differs per eye, but both eyes will read the same texture: {reason}"),
            format!(
                "if it is a multiview target, pass --layered {name}; for a texture for each eye, --per-view {name}; if the eyes share it, --shared {name}"
            ),
        )
    } else {
        (
            Code::MaybePerView,
            format!("`{name}` probably differs per eye, and was not split: {reason}"),
            format!("if the host computes it from the camera, pass --per-view {name}; if not, --shared {name}"),
        )
    };
    Diagnostic::warning(code, message).at(verdict.declared.clone()).with_help(help)
}

pub fn incurable(found: &Incurable) -> Diagnostic {
    let (message, cure) = match &found.attribute {
        Some(name) => (
            format!("the attribute `{name}` seems to hold the camera, but both eyes get the same attributes, so they will see it alike"),
            "pass the camera in a uniform, and keep only the model's part in the attribute",
        ),
        None => (
            "this seems to tell the eyes apart by the half of the target that gl_FragCoord is in, but each eye now has a whole layer, so both will take the same branch".to_owned(),
            "pass the eye's number in a uniform and name it with --per-view",
        ),
    };
    Diagnostic::warning(Code::PerViewInput, message)
        .with_help(format!("{cure}; if this is not about the eyes, put `// multiview: shared` on the line"))
}

/// Both eyes would see the same picture. If the user has ruled on each matrix, that is meant.
pub fn no_camera<'u>(
    facts: &Facts<'u>,
    shader: usize,
    decisions: &FxHashMap<&str, Decision>,
) -> Option<(&'u str, Diagnostic, Site)> {
    let chains = facts.to_position.iter().filter(|(_, site)| site.shader == shader);
    let matrices = chains
        .flat_map(|(chain, &site)| chain.links().iter().map(move |link| (facts.leaves[link.leaf].variable, site)));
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
    Some((name, Diagnostic::warning(Code::NoCamera, message).with_help(help), site))
}
