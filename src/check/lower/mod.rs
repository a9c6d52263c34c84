//! Writes a checked ES 3.00 module as the Vulkan-style GLSL 4.50 that naga reads.
//!
//! Every name becomes a number, so scopes, overloads and keywords cannot differ. A sampler becomes an
//! `int`, and each lookup goes to a stand-in texture of its kind.

mod expression;
mod function;

use std::collections::BTreeSet;
use std::fmt::Write;

use self::function::Piece;
use crate::Stage;
use crate::analysis::tree::{Declaration, ExprId, Module, Statement};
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
    piece: Piece<'u>,
    obstacle: Option<Obstacle>,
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
        piece: Piece::default(),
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

    fn declare(&mut self, declaration: &Declaration) {
        for declarator in &declaration.declarators {
            let ty = self.type_name(self.module.symbols[declarator.symbol].ty);
            self.piece.declared.insert(declarator.symbol);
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
