//! What a shader starts with, and what a vertex shader leaves for `gl_Position` and the next stage.

use super::Flow;
use crate::Stage;
use crate::analysis::eyes::marks::{Components, Marks};
use crate::analysis::eyes::names::{Form, Name};
use crate::analysis::eyes::value::{Chain, Value, Way};
use crate::analysis::tree::{Symbol, SymbolKind};
use crate::analysis::types::Type;
use crate::syntax::Span;

impl<'u> Flow<'_, 'u> {
    /// `flat` is the value of `gl_Position`, once a first run has shown that no camera goes into it.
    pub(super) fn set_inputs(&mut self, has_vertex_shader: bool, flat: Option<&Value>) {
        for symbol in self.module.symbols.iter().filter(|symbol| symbol.global) {
            let value = match (symbol.kind, self.stage) {
                (SymbolKind::Uniform | SymbolKind::BlockUniform, _) => {
                    self.facts.leaves.uniform(self.module, symbol.name, symbol.ty)
                }
                (SymbolKind::Input, Some(Stage::Vertex)) => self.attribute(symbol.name, symbol.ty, symbol.at, flat),
                (SymbolKind::Varying | SymbolKind::Input, Some(Stage::Fragment)) if has_vertex_shader => {
                    self.facts.varyings.get(symbol.name).cloned().unwrap_or_default()
                }
                (SymbolKind::Varying | SymbolKind::Input, Some(Stage::Fragment)) => self.varying_by_name(symbol),
                _ => continue,
            };
            let variable = &mut self.variables[symbol.family];
            variable.value = variable.value.join(&value);
        }
        // A triangle that covers the screen often has no attribute at all.
        let has_no_mesh = flat.is_some_and(|position| !position.has(Way::Attribute));
        self.vertex_id = if has_no_mesh { on_screen(Value::default()) } else { Value::default().marked(Marks::VARIES) };
    }

    /// With `gl_Position = vec4(corner, 0.0, 1.0)`, `corner` is a position on the screen.
    fn attribute(&mut self, name: &'u str, ty: Type, at: u32, flat: Option<&Value>) -> Value {
        let leaf = self.facts.leaves.attribute(name, ty, self.at(Span::at(at)));
        let value = Value::default().with(Way::Attribute, leaf).marked(Marks::VARIES);
        let Some(position) = flat else { return value };
        let is_position = position.leaves(Way::Attribute).any(|known| Some(known) == leaf);
        if is_position && position.terms().len() == 1 {
            return on_screen(value);
        }
        if is_position || matches!(ty.numeric(), Some((_, 1, ..=2))) { on_quad(value) } else { value }
    }

    /// With no vertex shader at hand, `vViewPosition` and `vClip` are taken at their word.
    fn varying_by_name(&mut self, symbol: &Symbol) -> Value {
        let (name, varies) = (Name::new(symbol.name, Form::Vector), Value::default().marked(Marks::VARIES));
        match symbol.ty.numeric() {
            _ if name.is_in_eye_space() => self.facts.leaves.in_eye_space().join(&varies),
            Some((_, 1, 2..)) if name.is_on_screen() => on_screen(varies),
            Some((_, 1, 2)) => on_quad(varies),
            _ => varies,
        }
    }

    /// The value of `gl_Position`, if it holds no camera: no matrix, no rows of one, and no perspective.
    pub(super) fn flat_position(&self) -> Option<Value> {
        let position = &self.position.value;
        let has_camera = !position.chains().is_empty() || position.has(Way::Row) || position.is(Marks::PERSPECTIVE);
        (self.stage == Some(Stage::Vertex) && !has_camera).then(|| position.clone())
    }

    pub(super) fn publish(self) {
        let (position, site) = (&self.position.value, self.at(self.position_set_at));
        for &chain in position.chains() {
            self.facts.to_position.entry(chain).or_insert(site);
        }
        if position.chains().is_empty() {
            self.facts.positions_by_hand.push((position.clone(), site));
        }
        // A branch that skips the camera, as for a HUD, does not put the world on the screen.
        let is_inside_another = |inner: &Chain| {
            position.chains().iter().any(|outer| outer != inner && outer.links().ends_with(inner.links()))
        };
        let is_clip = |chain: &Chain| position.chains().contains(chain) && !is_inside_another(chain);
        for symbol in &self.module.symbols {
            if !matches!(symbol.kind, SymbolKind::Varying | SymbolKind::Output) {
                continue;
            }
            let mut value = self.variables[symbol.family].value.clone();
            let is_by_same_rows = position.has(Way::Row) && value.leaves(Way::Row).eq(position.leaves(Way::Row));
            if is_by_same_rows {
                value = on_screen(value);
            } else if !value.is_transform() && value.chains().iter().any(is_clip) {
                value = value.marked(Marks::SCREEN);
            }
            let known = self.facts.varyings.entry(symbol.name).or_default();
            *known = known.join(&value.without(&[Way::Row, Way::InnerRow]));
        }
    }
}

pub fn on_screen(value: Value) -> Value {
    value.marked(Marks::VARIES | Marks::SCREEN).with_components(Components::ALL)
}

fn on_quad(value: Value) -> Value {
    value.marked(Marks::QUAD).with_components(Components::XY)
}
