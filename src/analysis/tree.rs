//! A parsed shader with its names resolved and its expressions typed.

use std::collections::BTreeSet;

use super::builtins::{Signature, Variable};
use super::operators::{Op, UnaryOp};
use super::types::{Base, Type, numeric_name};
use crate::syntax::{Pos, Span};

pub type SymbolId = usize;
pub type StructId = usize;
pub type FunctionId = usize;
pub type ExprId = usize;

#[derive(Debug, Default)]
pub struct Module<'u> {
    pub symbols: Vec<Symbol<'u>>,
    pub structs: Vec<Struct<'u>>,
    pub functions: Vec<Function<'u>>,
    /// Operands come before the expressions that hold them.
    pub exprs: Vec<Expr>,
    /// The top level, but for functions.
    pub globals: Vec<Declaration>,
    /// Each use of a name. One that means several things, depending on the `#if`s, is here for each.
    pub references: Vec<Reference>,
    /// Families in whose scope a call will be renamed to their own name, as `texture2D` to `texture`.
    pub hiding: BTreeSet<SymbolId>,
    /// Expressions that ES 3.00 wants to be constant.
    pub needed_constant: Vec<ExprId>,
    /// An upper bound on how deep its statements and expressions nest.
    pub depth: usize,
    /// Broken rules. They mean something only when just the live branches were read.
    pub problems: Vec<Problem>,
}

#[derive(Debug)]
pub struct Symbol<'u> {
    pub name: &'u str,
    /// Its name in its declaration.
    pub at: Pos,
    pub kind: SymbolKind,
    pub ty: Type,
    pub global: bool,
    /// The first symbol with its name in its scope. Branches that each declare it share that.
    pub family: SymbolId,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SymbolKind {
    Uniform,
    /// A member of a uniform block, or the name of an instance of one.
    BlockUniform,
    /// `gl_DepthRange`, whose `at` is its first use.
    BuiltInUniform,
    /// `attribute`, or `in` at the top level.
    Input,
    Varying,
    /// `out` at the top level.
    Output,
    Constant(Option<ExprId>),
    Variable,
    Parameter {
        direction: Direction,
        read_only: bool,
    },
    Function(FunctionId),
    Struct(StructId),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    In,
    Out,
    InOut,
}

#[derive(Debug)]
pub struct Struct<'u> {
    pub name: Option<&'u str>,
    pub fields: Vec<Field<'u>>,
    /// Computed once, since structs can nest to any depth.
    pub has_sampler: bool,
    pub has_array: bool,
    pub depth: usize,
}

#[derive(Debug)]
pub struct Field<'u> {
    pub name: &'u str,
    pub at: Pos,
    pub ty: Type,
}

#[derive(Debug)]
pub struct Function<'u> {
    pub name: &'u str,
    pub result: Type,
    pub parameters: Vec<(Type, Direction)>,
    /// The name in each prototype and definition.
    pub declared_at: Vec<Pos>,
    /// One, unless several branches define it.
    pub definitions: Vec<Definition>,
}

#[derive(Debug)]
pub struct Definition {
    /// `None` for a parameter with no name.
    pub parameters: Vec<Option<SymbolId>>,
    pub body: Vec<Statement>,
    /// From brace to brace.
    pub span: Span,
    /// Each `return`.
    pub returns: Vec<Pos>,
    pub calls: Vec<(FunctionId, Pos)>,
}

#[derive(Debug)]
pub struct Declaration {
    /// With its `;`.
    pub span: Span,
    /// `uniform`, `attribute` or the like.
    pub storage: Option<Pos>,
    /// The type, with its precision qualifier.
    pub type_span: Span,
    /// The `struct` keyword, if the type is defined here.
    pub defines_struct: Option<Pos>,
    pub declarators: Vec<Declarator>,
}

#[derive(Debug)]
pub struct Declarator {
    pub symbol: SymbolId,
    /// The name and any `[size]`. An initialiser's `=` is at its end.
    pub span: Span,
    pub initialiser: Option<ExprId>,
    /// The `,` or `;` after it.
    pub terminator: Pos,
}

#[derive(Debug)]
pub enum Statement {
    Declare(Declaration),
    Evaluate(ExprId),
    Block(Vec<Statement>),
    If {
        condition: ExprId,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    /// `for` and `while`. What a `for` starts with comes before it, in a block round both.
    Loop {
        condition: Option<ExprId>,
        step: Option<ExprId>,
        body: Vec<Statement>,
    },
    DoWhile {
        body: Vec<Statement>,
        condition: ExprId,
    },
    Switch {
        selector: ExprId,
        body: Vec<Statement>,
    },
    /// `None` is `default`.
    Case(Option<ExprId>),
    Return(Option<ExprId>),
    Break,
    Continue,
    Discard(Pos),
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    /// Without any parentheses round the whole.
    pub span: Span,
    /// A constant expression by the rules of the text's own version, or one that may be.
    pub constant: bool,
}

#[derive(Debug)]
pub enum ExprKind {
    /// Any scalar fits an `f64` exactly.
    Literal(f64),
    Variable(SymbolId),
    BuiltIn(Variable),
    /// A name that nothing declares.
    Unknown,
    Unary(UnaryOp, ExprId),
    /// `a++` or `a--`.
    Postfix(UnaryOp, ExprId),
    Binary(Op, ExprId, ExprId),
    Assign(Option<Op>, ExprId, ExprId),
    Select(ExprId, ExprId, ExprId),
    Sequence(ExprId, ExprId),
    Index(ExprId, ExprId),
    Field(ExprId, usize),
    /// The letters are the expression's last token.
    Swizzle(ExprId),
    /// `a.length()`.
    Length(ExprId),
    Call(Callee, Vec<ExprId>),
}

/// The name of a function is the call's first token.
#[derive(Debug, Clone, Copy)]
pub enum Callee {
    Function(FunctionId),
    BuiltIn(&'static Signature),
    Constructor,
    Unknown,
}

#[derive(Debug, Clone, Copy)]
pub struct Reference {
    pub at: Pos,
    /// `None` for a built-in function.
    pub symbol: Option<SymbolId>,
}

#[derive(Debug)]
pub struct Problem {
    pub span: Span,
    pub kind: ProblemKind,
}

#[derive(Debug)]
pub enum ProblemKind {
    UnknownVariable,
    UnknownFunction,
    UnknownType,
    UnknownField,
    Rule { message: String, help: &'static str },
}

impl SymbolKind {
    /// One that the host sets.
    pub fn is_uniform(self) -> bool {
        matches!(self, Self::Uniform | Self::BlockUniform)
    }

    pub fn is_variable(self) -> bool {
        !matches!(self, Self::Function(_) | Self::Struct(_))
    }
}

impl ExprKind {
    pub fn operands(&self) -> impl DoubleEndedIterator<Item = ExprId> {
        let (fixed, more): ([Option<ExprId>; 3], &[ExprId]) = match *self {
            Self::Literal(_) | Self::Variable(_) | Self::BuiltIn(_) | Self::Unknown => ([None; 3], &[]),
            Self::Unary(_, a) | Self::Postfix(_, a) | Self::Field(a, _) | Self::Swizzle(a) | Self::Length(a) => {
                ([Some(a), None, None], &[])
            }
            Self::Binary(_, a, b) | Self::Assign(_, a, b) | Self::Sequence(a, b) | Self::Index(a, b) => {
                ([Some(a), Some(b), None], &[])
            }
            Self::Select(a, b, c) => ([Some(a), Some(b), Some(c)], &[]),
            Self::Call(_, ref arguments) => ([None; 3], arguments),
        };
        fixed.into_iter().flatten().chain(more.iter().copied())
    }

    /// What it is a part of: `a` for `a[i]`, `a.field` and `a.xy`.
    pub fn whole(&self) -> Option<ExprId> {
        match *self {
            Self::Index(whole, _) | Self::Field(whole, _) | Self::Swizzle(whole) => Some(whole),
            _ => None,
        }
    }
}

impl<'u> Module<'u> {
    /// An expression and all that it holds, in the order that they start.
    pub fn walk(&self, root: ExprId) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![root];
        std::iter::from_fn(move || {
            let expr = &self.exprs[pending.pop()?];
            pending.extend(expr.kind.operands().rev());
            Some(expr)
        })
    }

    /// `a[i].b`, then `a[i]`, then `a`.
    pub fn access_path(&self, id: ExprId) -> impl Iterator<Item = &Expr> {
        std::iter::successors(Some(&self.exprs[id]), |expr| expr.kind.whole().map(|whole| &self.exprs[whole]))
    }

    pub fn struct_of(&self, ty: Type) -> Option<&Struct<'u>> {
        if let Base::Struct(id) = ty.base { Some(&self.structs[id]) } else { None }
    }

    pub fn has_sampler(&self, ty: Type) -> bool {
        matches!(ty.base, Base::Sampler(_)) || self.struct_of(ty).is_some_and(|inner| inner.has_sampler)
    }

    pub fn has_array(&self, ty: Type) -> bool {
        ty.array.is_some() || self.struct_of(ty).is_some_and(|inner| inner.has_array)
    }

    /// Each name that the top level declares, with the declaration that it is in.
    pub fn global_declarators(&self) -> impl Iterator<Item = (&Declaration, &Declarator)> {
        self.globals.iter().flat_map(|list| list.declarators.iter().map(move |declarator| (list, declarator)))
    }

    pub fn mains(&self) -> impl Iterator<Item = &Function<'u>> {
        self.functions.iter().filter(|function| function.name == "main")
    }

    /// For each symbol, whether a name refers to it outside the functions that `main` never calls.
    pub fn reached_symbols(&self) -> Vec<bool> {
        let all = 0..self.functions.len();
        let mut is_called = vec![false; all.len()];
        let called = self.callees_first(all.clone().filter(|&id| self.functions[id].name == "main"));
        called.unwrap_or_else(|_| all.clone().collect()).into_iter().for_each(|id| is_called[id] = true);
        let mut is_skipped = vec![false; self.references.iter().map(|it| it.at as usize + 1).max().unwrap_or(0)];
        for Definition { span, .. } in all.filter(|&id| !is_called[id]).flat_map(|id| &self.functions[id].definitions) {
            is_skipped.iter_mut().take(span.end as usize).skip(span.start as usize).for_each(|it| *it = true);
        }
        let mut is_reached = vec![false; self.symbols.len()];
        let reached = self.references.iter().filter(|it| !is_skipped[it.at as usize]);
        reached.filter_map(|it| it.symbol).for_each(|symbol| is_reached[symbol] = true);
        is_reached
    }

    /// `roots` and all that they call, each after its callees. If there is recursion, a call that is part of it.
    pub fn callees_first(&self, roots: impl IntoIterator<Item = FunctionId>) -> Result<Vec<FunctionId>, Pos> {
        let calls = |id: FunctionId| self.functions[id].definitions.iter().flat_map(|definition| &definition.calls);
        let (mut entered, mut finished) = (vec![false; self.functions.len()], vec![false; self.functions.len()]);
        let (mut order, mut path) = (Vec::new(), Vec::new());
        for root in roots {
            path.extend((!std::mem::replace(&mut entered[root], true)).then(|| (root, calls(root))));
            while let Some((caller, remaining)) = path.last_mut() {
                match remaining.next() {
                    Some(&(callee, _)) if !std::mem::replace(&mut entered[callee], true) => {
                        path.push((callee, calls(callee)))
                    }
                    Some(&(callee, at)) if !finished[callee] => return Err(at),
                    Some(_) => {}
                    None => {
                        finished[*caller] = true;
                        order.extend(path.pop().map(|(caller, _)| caller));
                    }
                }
            }
        }
        Ok(order)
    }

    /// As GLSL spells it, for messages and the manifest.
    pub fn type_name(&self, ty: Type) -> String {
        let base = match ty.base {
            Base::Unknown => "unknown",
            Base::Void => "void",
            Base::Numeric { scalar, columns, rows } => numeric_name(scalar, columns, rows),
            Base::Sampler(name) => name,
            Base::Struct(id) => self.structs[id].name.unwrap_or("struct"),
        };
        match ty.array.map(|size| size.length) {
            Some(Some(length)) => format!("{base}[{length}]"),
            Some(None) => format!("{base}[]"),
            None => base.to_owned(),
        }
    }
}
