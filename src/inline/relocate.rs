//! The core sees each snippet as a file of its own. This puts the scripts in their place.

use std::sync::Arc;

use super::pairing::ShaderId;
use super::snippet::Snippet;
use crate::source::{Place, with_line_moved};
use crate::{Code, Conversion, Includes, Source};

/// One shader of a program.
pub struct Member<'j> {
    pub id: ShaderId,
    pub script: &'j Arc<Source>,
    pub includes: &'j dyn Includes,
    pub snippet: Snippet<'j>,
    /// The name that the core knows the snippet by.
    pub name: String,
}

/// It has at least one member.
pub struct Relocation<'j>(pub &'j [Member<'j>]);

impl Includes for Relocation<'_> {
    fn resolve(&self, from: &Source, path: &str, angled: bool) -> Result<Arc<Source>, String> {
        match self.member(from) {
            Some(member) => member.includes.resolve(member.script, path, angled),
            None => self.0[0].includes.resolve(from, path, angled),
        }
    }
}

impl Relocation<'_> {
    pub fn conversion(&self, mut conversion: Conversion, own: &Member) -> Conversion {
        for diagnostic in &mut conversion.diagnostics {
            // No flag can define a hole.
            if diagnostic.code == Code::HostSupplied && own.snippet.split_at_holes(&diagnostic.message).len() > 1 {
                diagnostic.message = diagnostic.message.replace("is not defined", "is known only at run time");
                diagnostic.help = Some("to have it checked, name a constant of this file here".to_owned());
            }
            if diagnostic.place.as_ref().is_some_and(|place| place.source.name == own.name) {
                let origin = |offset| Some(Place::new(own.script, own.snippet.in_host(&(offset..offset + 1))?));
                if let Some(message) = with_line_moved(&diagnostic.message, &own.snippet.text, origin) {
                    diagnostic.message = message;
                }
            }
            diagnostic.place.iter_mut().for_each(|place| self.place(place));
            [&mut diagnostic.message].into_iter().chain(&mut diagnostic.help).for_each(|text| self.text(text, own));
        }
        for uniform in &mut conversion.uniforms {
            [&mut uniform.declared].into_iter().chain(&mut uniform.evidence).for_each(|place| self.place(place));
            [&mut uniform.type_name, &mut uniform.reason].into_iter().for_each(|text| self.text(text, own));
        }
        conversion
    }

    fn member(&self, source: &Source) -> Option<&Member<'_>> {
        self.0.iter().find(|member| member.name == source.name)
    }

    fn place(&self, place: &mut Place) {
        if let Some(member) = self.member(&place.source) {
            *place = Place::new(member.script, member.snippet.in_host(&place.range).unwrap_or_default());
        }
    }

    fn text(&self, text: &mut String, own: &Member) {
        *text = own.snippet.show(&own.script.text, text);
        // From the last, since `a.js#1` starts `a.js#10`.
        for member in self.0.iter().rev() {
            *text = text.replace(&member.name, &member.script.name);
        }
    }
}
