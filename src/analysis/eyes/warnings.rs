//! The warnings about what may differ per eye and was not split.

use rustc_hash::FxHashMap;

use super::Decision;
use super::facts::{Facts, Site};
use super::judge::Incurable;
use super::marks::Marks;
use super::value::Way;
use crate::analysis::Analysis;
use crate::{Code, Diagnostic, Sharing, Verdict};

pub fn maybe_per_view(verdict: &Verdict) -> Diagnostic {
    let Verdict { name, reason, .. } = verdict;
    let (code, what, help) = if verdict.type_name.trim_start_matches(['i', 'u']).starts_with("sampler") {
        let help = format!(
            "if it is a multiview target, pass --layered {name}; for a texture for each eye, --per-view {name}; if the eyes share it, --shared {name}"
        );
        (Code::PerViewTexture, "but both eyes will read the same texture", help)
    } else {
        let help = format!("if the host computes it from the camera, pass --per-view {name}; if not, --shared {name}");
        (Code::MaybePerView, "and was not split", help)
    };
    let message = format!("`{name}` probably differs per eye, {what}: {reason}");
    Diagnostic::warning(code, message).at(verdict.declared.clone()).with_help(help)
}

pub fn incurable(found: &Incurable) -> Diagnostic {
    let (message, fix) = match &found.attribute {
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
        .with_help(format!("{fix}; if this is not about the eyes, put `// multiview: shared` on the line"))
}

/// A position that both eyes get alike, and the first uniform in it that the user has not ruled on. A position with
/// no matrix uniform counts if it seems to be in 3D, and the shader `is_quiet`: nothing in it is split or doubted.
pub fn unsplit_position<'u>(
    facts: &Facts<'u>,
    shader: usize,
    decisions: &FxHashMap<&str, Decision>,
    is_quiet: bool,
) -> Option<(Option<&'u str>, Site)> {
    let chains = facts.to_position.iter().filter(|(_, site)| site.shader == shader);
    let mut used: Vec<_> =
        chains.flat_map(|(chain, &site)| chain.links().iter().map(move |it| (it.leaf, site))).collect();
    let by_hand = facts.positions_by_hand.iter().find(|(_, site)| site.shader == shader && is_quiet && used.is_empty());
    if let Some(&(ref position, site)) = by_hand {
        let is_in_3d =
            position.is(Marks::TEXEL) || position.leaves(Way::Attribute).any(|it| facts.leaves[it].width() > 2);
        let projects = position.is(Marks::OWN_MATRIX | Marks::PERSPECTIVE);
        let uniforms = [Way::Difference, Way::Vector, Way::Number].into_iter().flat_map(|way| position.leaves(way));
        used.extend(uniforms.filter(|_| is_in_3d || projects).map(|leaf| (leaf, site)));
        if projects && used.is_empty() {
            return Some((None, site));
        }
    }
    let named = used.into_iter().map(|(leaf, site)| (facts.leaves[leaf].variable, site));
    let decided: Vec<_> = named.filter_map(|(name, site)| Some((name, decisions.get(name)?, site))).collect();
    let has_camera = decided.iter().any(|(_, decision, _)| matches!(decision.sharing, Sharing::PerView(_)));
    let unruled = decided.iter().find(|(_, decision, _)| decision.ruling.is_none() && !has_camera);
    unruled.map(|&(name, _, site)| (Some(name), site))
}

pub fn no_camera(name: Option<&str>, analysis: &Analysis) -> Diagnostic {
    let (found, fix) = match name {
        Some(name) => (
            format!("`{name}` reaches gl_Position, but nothing on the way was split"),
            format!("if it is the camera, pass --per-view {name}; if not, --shared {name}"),
        ),
        None => {
            ("no camera was found".to_owned(), "put the camera in a uniform and name it with --per-view".to_owned())
        }
    };
    let help = format!("{fix}; for a shadow, picking or simulation pass, {}", analysis.single_view_flag());
    Diagnostic::warning(Code::NoCamera, format!("{found}, so both eyes get the same picture")).with_help(help)
}
