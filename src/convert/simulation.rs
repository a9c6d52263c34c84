//! A pass with no camera that reads textures across its target is a screen effect, or a step of a simulation. The
//! text cannot tell which, but one choice settles all its warnings, so they are given as one.

use crate::rewrite::Input;
use crate::source::listed;
use crate::{Code, Diagnostic, Sharing, Stage};

pub fn merge_warnings(Input { analysis, eyes, .. }: Input, diagnostics: &mut Vec<Diagnostic>) {
    let is_across_target = |it: &Diagnostic| matches!(it.code, Code::PerViewTexture | Code::PerViewInput);
    let has_split = eyes.verdicts.iter().any(|verdict| matches!(verdict.sharing, Sharing::PerView(_)));
    let is_step = eyes.is_flat && !has_split && analysis.stage == Some(Stage::Fragment);
    let Some(kept) = diagnostics.iter().position(is_across_target).filter(|_| is_step) else { return };
    let mut index = 0..;
    diagnostics.retain(|it| index.next() == Some(kept) || !is_across_target(it) && it.code != Code::MaybePerView);
    let Some(first) = diagnostics.iter_mut().find(|it| is_across_target(it)) else { return };
    let doubted = eyes.verdicts.iter().filter(|verdict| verdict.sharing == Sharing::MaybePerView);
    let others = doubted.filter(|verdict| first.place.as_ref() != Some(&verdict.declared));
    if let Some(others) = listed(&others.map(|verdict| &*verdict.name).collect::<Vec<_>>()) {
        first.message.push_str(&format!("; {others} may differ per eye too"));
    }
    let help = format!(
        "this pass has no camera: if it draws one picture for both eyes, as a simulation step does, pass {}. \
         Otherwise, {}",
        analysis.single_view_flag(),
        first.help.take().unwrap_or_default()
    );
    first.help = Some(help);
}
