//! Writes a checked ES 3.00 module as the Vulkan-style GLSL 4.50 that naga reads.
//!
//! Every name becomes a number, so scopes, overloads and keywords cannot differ. Each function declares
//! the globals that it uses as its own locals: naga puts no layout rules on those, and would otherwise
//! do work for every global in every function. A sampler becomes an `int`, and each lookup goes to a
//! stand-in texture of its kind.

mod expression;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use crate::Stage;
use crate::analysis::tree::{Declaration, Direction, ExprId, FunctionId, Module, Statement, SymbolId};
use crate::analysis::types::{Base, Type, numeric_name};
use crate::analysis::{Reading, constant};
use crate::syntax::{Pos, Span, Stream};

pub struct Lowered {
    pub text: String,
    /// Where each expression starts in `text`, and in the stream.
    origins: Vec<(usize, Pos)>,
}

impl Lowered {
    pub fn origin(&self, offset: usize) -> Option<Pos> {
        let after = self.origins.partition_point(|&(start, _)| start <= offset);
        self.origins[..after].last().map(|&(_, pos)| pos)
    }
}

/// What cannot be lowered, and where.
pub type Obstacle = (Span, &'static str);

struct Lowerer<'r, 'u> {
    stream: &'r Stream<'u>,
    module: &'r Module<'u>,
    stage: Stage,
    text: String,
    origins: Vec<(usize, Pos)>,
    /// Declarations that the text turned out to need.
    stand_ins: BTreeSet<String>,
    /// Those that the current function uses.
    globals: BTreeMap<Global<'u>, Type>,
    obstacle: Option<Obstacle>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Global<'u> {
    Own(SymbolId),
    BuiltIn(&'u str),
}

/// Appends formatted text, which cannot fail.
macro_rules! put {
    ($lowerer:expr, $($format:tt)*) => {{
        let _ = write!($lowerer.text, $($format)*);
    }};
}
use put;

pub fn lower(reading: &Reading, stage: Stage) -> Result<Lowered, Obstacle> {
    let (stream, module) = (&reading.stream, &reading.module);
    let mut lowerer = Lowerer {
        stream,
        module,
        stage,
        text: String::new(),
        origins: Vec::new(),
        stand_ins: BTreeSet::new(),
        globals: BTreeMap::new(),
        obstacle: None,
    };
    lowerer.text.push_str("#version 450\n");
    lowerer.structs();
    let mut text = std::mem::take(&mut lowerer.text);
    lowerer.functions();
    lowerer.obstacle.map_or(Ok(()), Err)?;
    text.extend(lowerer.stand_ins);
    let origins = lowerer.origins.iter().map(|&(offset, pos)| (offset + text.len(), pos)).collect();
    Ok(Lowered { text: text + &lowerer.text, origins })
}

impl Lowerer<'_, '_> {
    fn structs(&mut self) {
        for (id, known) in self.module.structs.iter().enumerate() {
            put!(self, "struct S{id}{{");
            for (index, field) in known.fields.iter().enumerate() {
                let ty = self.type_name(field.ty);
                put!(self, "{ty} m{index};");
            }
            put!(self, "}};\n");
        }
    }

    /// naga wants a function's body before its first call. One that is never called is left to our own
    /// rules, since engines put their whole library into each shader.
    fn functions(&mut self) {
        let main = self.module.functions.iter().position(|function| function.name == "main");
        for id in self.module.callees_first(main).unwrap_or_default() {
            self.function(id, Some(id) == main);
        }
    }

    fn start_of_main(&mut self) {
        if self.stage == Stage::Vertex {
            // WebGL lets a shader leave it unset; naga wants it named.
            put!(self, "gl_Position;");
        }
        // naga's constant folding lacks many built-ins, so globals get their values at run time.
        for declarator in self.module.globals.iter().flat_map(|declaration| &declaration.declarators) {
            if let Some(value) = declarator.initialiser {
                self.variable(declarator.symbol);
                self.between("=", value, ";");
            }
        }
    }

    /// Writes a function's body, and before it a local for each global that it turned out to use.
    fn with_its_globals(&mut self, body: impl FnOnce(&mut Self)) {
        let (start, first_origin) = (self.text.len(), self.origins.len());
        body(self);
        let mut declarations = String::new();
        for (global, ty) in std::mem::take(&mut self.globals) {
            let ty = self.type_name(ty);
            let _ = match global {
                Global::Own(id) => write!(declarations, "{ty} v{id};"),
                Global::BuiltIn(name) => write!(declarations, "{ty} b{name};"),
            };
        }
        self.text.insert_str(start, &declarations);
        self.origins[first_origin..].iter_mut().for_each(|origin| origin.0 += declarations.len());
    }

    fn variable(&mut self, id: SymbolId) {
        let symbol = &self.module.symbols[id];
        if symbol.global {
            self.globals.insert(Global::Own(id), symbol.ty);
        }
        put!(self, "v{id}");
    }

    fn type_name(&mut self, ty: Type) -> std::borrow::Cow<'static, str> {
        let base = match ty.base {
            Base::Numeric { scalar, columns, rows } => numeric_name(scalar, columns, rows).into(),
            Base::Struct(id) => format!("S{id}").into(),
            Base::Sampler(_) => "int".into(),
            Base::Void | Base::Unknown => "void".into(),
        };
        let Some(size) = ty.array else { return base };
        let length = size.length.map_or_else(|| size.written.map_or(1, |written| self.constant(written)), i64::from);
        format!("{base}[{length}]").into()
    }

    fn constant(&mut self, id: ExprId) -> i64 {
        let value = constant::evaluate_for_some_device(self.module, id);
        if value.is_none() {
            self.obstacle
                .get_or_insert((self.module.exprs[id].span, "this constant takes more than scalar arithmetic"));
        }
        value.map_or(1, |value| value as i64)
    }

    fn function(&mut self, id: FunctionId, is_main: bool) {
        let function = &self.module.functions[id];
        let Some(definition) = function.definitions.first() else { return };
        let result = self.type_name(function.result);
        self.origins.push((self.text.len(), definition.span.start));
        if is_main {
            put!(self, "void main(")
        } else {
            put!(self, "{result} f{id}(")
        }
        for (index, (&(ty, direction), symbol)) in function.parameters.iter().zip(&definition.parameters).enumerate() {
            let (comma, ty) = (if index == 0 { "" } else { "," }, self.type_name(ty));
            let direction = if direction == Direction::In { "" } else { "inout " };
            match symbol {
                Some(symbol) => put!(self, "{comma}{direction}{ty} v{symbol}"),
                None => put!(self, "{comma}{direction}{ty} p{index}"),
            }
        }
        put!(self, "){{");
        self.with_its_globals(|lowerer| {
            if is_main {
                lowerer.start_of_main();
            }
            lowerer.statements(&definition.body);
        });
        // ES 3.00 lets a path fall off the end; naga does not.
        if function.result != Type::VOID && !matches!(definition.body.last(), Some(Statement::Return(_))) {
            put!(self, "{result} none;return none;");
        }
        put!(self, "}}\n");
    }

    fn declare(&mut self, declaration: &Declaration) {
        for declarator in &declaration.declarators {
            let ty = self.type_name(self.module.symbols[declarator.symbol].ty);
            put!(self, "{ty} v{}", declarator.symbol);
            declarator.initialiser.into_iter().for_each(|value| self.between("=", value, ""));
            self.text.push(';');
        }
    }

    fn between(&mut self, before: &str, id: ExprId, after: &str) {
        self.text.push_str(before);
        self.bare(id);
        self.text.push_str(after);
    }

    fn block(&mut self, statements: &[Statement]) {
        self.text.push('{');
        self.statements(statements);
        self.text.push('}');
    }

    fn statements(&mut self, statements: &[Statement]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Declare(declaration) => self.declare(declaration),
            Statement::Evaluate(id) => self.between("", *id, ";"),
            Statement::Block(statements) => self.block(statements),
            Statement::If { condition, then, otherwise } => {
                self.between("if(", *condition, ")");
                self.block(then);
                if !otherwise.is_empty() {
                    self.text.push_str("else");
                    self.block(otherwise);
                }
            }
            Statement::Loop { condition, step, body } => {
                self.text.push_str("for(;");
                condition.iter().for_each(|&condition| self.bare(condition));
                self.text.push(';');
                step.iter().for_each(|&step| self.bare(step));
                self.text.push(')');
                self.block(body);
            }
            Statement::DoWhile { body, condition } => {
                self.text.push_str("do");
                self.block(body);
                self.between("while(", *condition, ");");
            }
            Statement::Switch { selector, body } => {
                self.between("switch(int(", *selector, "))");
                self.block(body);
            }
            Statement::Case(Some(value)) => {
                let value = self.constant(*value);
                put!(self, "case {value}:");
            }
            Statement::Case(None) => self.text.push_str("default:"),
            Statement::Return(Some(value)) => self.between("return ", *value, ";"),
            Statement::Return(None) => self.text.push_str("return;"),
            Statement::Break => self.text.push_str("break;"),
            Statement::Continue => self.text.push_str("continue;"),
            Statement::Discard(at) => {
                self.origins.push((self.text.len(), *at));
                self.text.push_str("discard;");
            }
        }
    }
}
