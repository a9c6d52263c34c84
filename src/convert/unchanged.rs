//! A shader that is multiview already is left as it is, and gets the manifest entry that fits it.

use crate::analysis::{Multiview, Pick};
use crate::manifest::{PerView, Role};
use crate::rewrite::{Input, Rewritten};
use crate::{Code, Diagnostic, Sharing};

pub fn describe(input: Input, existing: &Multiview) -> Result<Rewritten, Diagnostic> {
    let unit = input.analysis.unit;
    let wanted = if input.eyes.single_view { 1 } else { input.options.views };
    if let Some((views, token)) = existing.views.filter(|&(views, _)| views != u64::from(wanted)) {
        return Err(Diagnostic::error(
            Code::CannotConvert,
            format!("this shader is already written for {views} views, not {wanted}"),
        )
        .at(unit.place(token))
        .with_help(format!("convert the original instead, or pass --views {views}")));
    }
    let per_view = existing.picks.iter().filter_map(|(name, pick)| {
        let (declared, views) = match *pick {
            Pick::Pair(left, right) => (left, vec![left.to_owned(), right.to_owned()]),
            Pick::Array { wrapped } => (
                *name,
                (0..input.options.views)
                    .map(|view| format!("{name}[{view}]{}", if wrapped { ".value" } else { "" }))
                    .collect(),
            ),
        };
        let verdict = input.eyes.verdicts.iter().find(|verdict| verdict.name == declared)?;
        let role = if let Sharing::PerView(role) = verdict.sharing { role } else { Role::Custom };
        let type_name = match pick {
            Pick::Pair(..) => &verdict.type_name,
            Pick::Array { .. } => verdict.type_name.split('[').next()?,
        };
        Some(PerView { name: (*name).to_owned(), type_name: type_name.to_owned(), role, views })
    });
    let layered = input.eyes.verdicts.iter().filter(|verdict| verdict.layered && verdict.type_name.contains("2DArray"));
    let note = Diagnostic::note(Code::AlreadyMultiview, "this shader is multiview already, and was left as it is")
        .at(unit.place(0));
    Ok(Rewritten {
        edits: vec![Vec::new(); unit.files.len()],
        per_view: per_view.collect(),
        layered: layered.map(|verdict| verdict.name.clone()).collect(),
        diagnostics: vec![note],
        ..Rewritten::default()
    })
}
