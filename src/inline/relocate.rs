//! The core sees each snippet as a file of its own. This puts the host in its place.

use std::sync::Arc;

use super::snippet::Snippet;
use crate::source::{Lines, Place};
use crate::{Code, Conversion, Includes, Shader, Source};

pub struct Relocation<'j> {
    pub host: &'j Arc<Source>,
    pub includes: &'j dyn Includes,
    pub shaders: &'j [Shader],
    /// For each of `shaders`, its index in the host and its snippet.
    pub snippets: &'j [(usize, Snippet<'j>)],
}

impl Includes for Relocation<'_> {
    fn resolve(&self, from: &Source, path: &str, angled: bool) -> Result<Arc<Source>, String> {
        let is_snippet = self.shaders.iter().any(|shader| shader.source.name == from.name);
        self.includes.resolve(if is_snippet { self.host } else { from }, path, angled)
    }
}

impl Relocation<'_> {
    pub fn conversion(&self, mut conversion: Conversion, own: &Snippet) -> Conversion {
        for diagnostic in &mut conversion.diagnostics {
            // No flag can define a hole.
            if diagnostic.code == Code::HostSupplied && own.split_at_holes(&diagnostic.message).len() > 1 {
                diagnostic.message = diagnostic.message.replace("is not defined", "is known only at run time");
                diagnostic.help = Some("to have it checked, name a constant of this file here".to_owned());
            }
            if diagnostic.place.as_ref().is_some_and(|place| place.source.text == own.text) {
                diagnostic.message =
                    self.with_host_line(&diagnostic.message, own).unwrap_or(diagnostic.message.clone());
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

    /// For a message that ends with a second place, as in "… on line 7".
    fn with_host_line(&self, message: &str, own: &Snippet) -> Option<String> {
        let (start, line) = message.rsplit_once(" on line ")?;
        let offset = Lines::new(&own.text).start_of(line.parse().ok()?)?;
        let (line, _) = self.host.line_and_column(own.in_host(&(offset..offset + 1))?.start);
        Some(format!("{start} on line {line}"))
    }

    fn place(&self, place: &mut Place) {
        if let Some(index) = self.shaders.iter().position(|shader| shader.source.name == place.source.name) {
            *place = Place::new(self.host, self.snippets[index].1.in_host(&place.range).unwrap_or_default());
        }
    }

    fn text(&self, text: &mut String, own: &Snippet) {
        *text = own.show(&self.host.text, text);
        // From the last, since `a.js#1` starts `a.js#10`.
        for shader in self.shaders.iter().rev() {
            *text = text.replace(&shader.source.name, &self.host.name);
        }
    }
}
