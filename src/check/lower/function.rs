//! Lowers functions so that naga's work grows only as the shader does.
//!
//! naga does work for every global in every function, and for every earlier expression of a function
//! at each new one. So each function declares what it uses from outside as its own locals, which also
//! have no layout rules, and a long one is cut into pieces. The types are the same, and only they matter.

use std::collections::BTreeMap;
use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::{Lowerer, put};
use crate::Stage;
use crate::analysis::tree::{Definition, Direction, Function, FunctionId, Statement, SymbolId};
use crate::analysis::types::Type;

/// A piece ends at the first statement boundary after this many expressions.
const USUAL_EXPRESSIONS: usize = 300;
/// One statement with more than this would take naga many seconds.
const MOST_EXPRESSIONS: usize = 30_000;

/// The function, or piece of one, that is being written.
#[derive(Default)]
pub struct Piece<'u> {
    pub declared: FxHashSet<SymbolId>,
    from_outside: BTreeMap<Name<'u>, Type>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Name<'u> {
    Own(SymbolId),
    BuiltIn(&'u str),
}

impl<'u> Lowerer<'_, 'u> {
    /// naga wants a function's body before its first call. One that is never called is left to our own
    /// rules, since engines put their whole library into each shader.
    pub(super) fn functions(&mut self) {
        let main = self.module.functions.iter().position(|function| function.name == "main");
        for id in self.module.callees_first(main).unwrap_or_default() {
            if let Some(definition) = self.module.functions[id].definitions.first() {
                self.function(id, definition, Some(id) == main);
            }
        }
    }

    pub(super) fn variable(&mut self, id: SymbolId) {
        if !self.piece.declared.contains(&id) {
            self.piece.from_outside.insert(Name::Own(id), self.module.symbols[id].ty);
        }
        put!(self, "v{id}");
    }

    pub(super) fn built_in_variable(&mut self, name: &'u str, ty: Type) {
        self.piece.from_outside.insert(Name::BuiltIn(name), ty);
        put!(self, "b{name}");
    }

    /// The last piece has the function's name and parameters, and each piece calls the one before.
    fn function(&mut self, id: FunctionId, definition: &Definition, is_main: bool) {
        let function = &self.module.functions[id];
        let result = self.type_name(function.result);
        let mut rest = definition.body.iter();
        for piece in 0.. {
            let (start, first_origin) = (self.text.len(), self.origins.len());
            self.origins.push((start, definition.span.start));
            if piece > 0 {
                put!(self, "f{id}_{}();", piece - 1);
            } else if is_main {
                self.global_initialisers();
            }
            let mut last = None;
            while self.origins.len() < first_origin + USUAL_EXPRESSIONS && rest.len() > 0 {
                last = rest.next().inspect(|statement| self.statement(statement));
            }
            if self.origins.len() > first_origin + MOST_EXPRESSIONS {
                self.obstacle.get_or_insert((definition.span, "this function has a statement that is too long for it"));
            }
            // ES 3.00 lets a path fall off the end; naga does not.
            if function.result != Type::VOID && !matches!(last, Some(Statement::Return(_))) {
                put!(self, "{result} none;return none;");
            }
            put!(self, "}}\n");

            let mut opening = match (rest.len() == 0, is_main) {
                (false, _) => format!("{result} f{id}_{piece}(){{"),
                // WebGL lets a shader leave it unset; naga wants it named.
                (true, true) if self.stage == Stage::Vertex => "void main(){gl_Position;".to_owned(),
                (true, true) => "void main(){".to_owned(),
                (true, false) => format!("{result} f{id}({}){{", self.parameters(function, definition)),
            };
            self.declare_outside_names(&mut opening);
            self.text.insert_str(start, &opening);
            self.origins[first_origin + 1..].iter_mut().for_each(|origin| origin.0 += opening.len());
            if rest.len() == 0 {
                break;
            }
        }
    }

    /// naga's constant folding lacks many built-ins, so globals get their values at run time.
    fn global_initialisers(&mut self) {
        for (_, declarator) in self.module.global_declarators() {
            if let Some(value) = declarator.initialiser {
                self.variable(declarator.symbol);
                self.between("=", value, ";");
            }
        }
    }

    fn parameters(&mut self, function: &Function, definition: &Definition) -> String {
        let mut list = Vec::new();
        for (index, (&(ty, direction), symbol)) in function.parameters.iter().zip(&definition.parameters).enumerate() {
            if let Some(symbol) = *symbol {
                self.piece.from_outside.remove(&Name::Own(symbol));
            }
            let name = symbol.map_or_else(|| format!("p{index}"), |symbol| format!("v{symbol}"));
            let direction = if direction == Direction::In { "" } else { "inout " };
            list.push(format!("{direction}{} {name}", self.type_name(ty)));
        }
        list.join(",")
    }

    /// Ends the piece.
    fn declare_outside_names(&mut self, text: &mut String) {
        for (name, ty) in std::mem::take(&mut self.piece).from_outside {
            let ty = self.type_name(ty);
            let _ = match name {
                Name::Own(id) => write!(text, "{ty} v{id};"),
                Name::BuiltIn(name) => write!(text, "{ty} b{name};"),
            };
        }
    }
}
