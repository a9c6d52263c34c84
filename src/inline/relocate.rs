//! The core sees each snippet as a file of its own. This puts the scripts in their place.

use std::ops::Add;
use std::sync::Arc;

use super::snippet::Snippet;
use crate::source::{Place, as_glob, with_line_moved};
use crate::{Code, Conversion, Includes, Source};

/// One string of a program.
pub struct Member<'j> {
    pub script: &'j Arc<Source>,
    pub key: &'j str,
    pub includes: &'j dyn Includes,
    pub snippet: Snippet<'j>,
    /// The name that the core knows the snippet by.
    pub name: String,
}

pub struct Relocation<'j> {
    pub members: Vec<&'j Member<'j>>,
    /// For what shader files include.
    pub includes: &'j dyn Includes,
}

impl Includes for Relocation<'_> {
    fn resolve(&self, from: &Source, path: &str, angled: bool) -> Result<Arc<Source>, String> {
        match self.member(from) {
            Some(member) => member.includes.resolve(member.script, path, angled),
            None => self.includes.resolve(from, path, angled),
        }
    }
}

impl Relocation<'_> {
    pub fn conversion(&self, mut conversion: Conversion, own: Option<&Member>) -> Conversion {
        for diagnostic in &mut conversion.diagnostics {
            if let Some(Member { script, snippet, name, .. }) = own {
                if let (Code::HostSupplied, Some(hole)) =
                    (diagnostic.code, snippet.split_at_holes(&diagnostic.message)[0].1)
                {
                    diagnostic.message = diagnostic.message.replace("is not defined", "is known only at run time");
                    let name = hole.name(&script.text);
                    diagnostic.help =
                        Some(format!("to have it checked, name a constant of this file here, or pass -D {name}=VALUE"));
                }
                let origin = |offset| Some(Place::new(script, snippet.in_host(&(offset..offset + 1))?));
                if diagnostic.place.as_ref().is_some_and(|place| place.source.name == *name)
                    && let Some(message) = with_line_moved(&diagnostic.message, &snippet.text, origin)
                {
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
        self.members.iter().copied().find(|member| member.name == source.name)
    }

    fn place(&self, place: &mut Place) {
        if let Some(member) = self.member(&place.source) {
            *place = Place::new(member.script, member.snippet.in_host(&place.range).unwrap_or_default());
        }
    }

    fn text(&self, text: &mut String, own: Option<&Member>) {
        if let Some(own) = own {
            *text = own.snippet.show(&own.script.text, text);
        }
        if !text.contains('#') {
            return;
        }
        // From the last, since `a.js#1` starts `a.js#10`. In quotes it is a glob, which must select this one string.
        for Member { name, script, key, .. } in self.members.iter().rev() {
            let keyed = text.replace(&as_glob(name).add("'"), &as_glob(&format!("{}#{key}", script.name)).add("'"));
            *text = if keyed == *text { text.replace(name, &script.name) } else { keyed };
        }
    }
}
