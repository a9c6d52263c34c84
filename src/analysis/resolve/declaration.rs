//! Variables, and the types that they are declared with.

use glsl_lang::ast::{self, StorageQualifierData as Storage, TypeQualifierSpecData as Qualifier};

use super::Resolver;
use crate::analysis::constant;
use crate::analysis::tree::{Declaration, Declarator, ExprId, ProblemKind, Statement, SymbolKind};
use crate::analysis::types::{ArraySize, Base, Type};
use crate::syntax::{Pos, Span};

pub fn storage_qualifiers(qualifier: Option<&ast::TypeQualifier>) -> impl Iterator<Item = &ast::StorageQualifier> {
    qualifier.into_iter().flat_map(|list| &list.qualifiers).filter_map(|spec| match &spec.content {
        Qualifier::Storage(storage) if storage.content != Storage::Centroid => Some(storage),
        _ => None,
    })
}

/// The parts of a declarator, which the grammar holds differently for the first of a list.
struct Written<'a> {
    name: Pos,
    array: Option<&'a ast::ArraySpecifier>,
    initialiser: Option<&'a ast::Initializer>,
}

impl Resolver<'_, '_> {
    pub(super) fn declaration(&mut self, declaration: &ast::Declaration) -> Option<Statement> {
        match &declaration.content {
            ast::DeclarationData::InitDeclaratorList(list) => {
                return Some(Statement::Declare(self.variables(list, self.span(declaration))));
            }
            ast::DeclarationData::FunctionPrototype(prototype) => drop(self.prototype(prototype)),
            ast::DeclarationData::Block(block) => return Some(Statement::Declare(self.uniform_block(block))),
            ast::DeclarationData::Invariant(name) => drop(self.variable(self.span(name).start)),
            ast::DeclarationData::Precision(..) | ast::DeclarationData::TypeOnly(_) => {}
        }
        None
    }

    fn variables(&mut self, list: &ast::InitDeclaratorList, whole: Span) -> Declaration {
        let (head, specifier) = (&list.head, &list.head.ty.ty);
        let storage =
            storage_qualifiers(head.ty.qualifier.as_ref()).next().map(|it| (&it.content, self.span(it).start));
        let kind = match storage.map(|(storage, _)| storage) {
            Some(Storage::Uniform) => SymbolKind::Uniform,
            Some(Storage::Attribute | Storage::In) => SymbolKind::Input,
            Some(Storage::Varying) => SymbolKind::Varying,
            Some(Storage::Out) => SymbolKind::Output,
            Some(Storage::Const) => SymbolKind::Constant(None),
            _ => SymbolKind::Variable,
        };
        if let Some((_, at)) = storage.filter(|_| !self.scopes.is_global() && kind != SymbolKind::Constant(None)) {
            self.broken(
                Span::at(at),
                "this qualifier is not allowed inside a function",
                "move the declaration to the top level",
            );
        }
        let ty = self.type_specifier(specifier);
        let first = head.name.iter().map(|name| Written {
            name: self.span(name).start,
            array: head.array_specifier.as_ref(),
            initialiser: head.initializer.as_ref(),
        });
        let rest = list.tail.iter().map(|next| Written {
            name: self.span(&next.ident.ident).start,
            array: next.ident.array_spec.as_ref(),
            initialiser: next.initializer.as_ref(),
        });
        let written: Vec<Written> = first.chain(rest).collect();
        let declarators = written.iter().map(|written| self.declarator(written, kind, ty)).collect();
        let type_start = storage.map_or(whole.start, |(_, at)| at + 1);
        let is_struct = matches!(specifier.ty.content, ast::TypeSpecifierNonArrayData::Struct(_));
        Declaration {
            span: whole,
            storage: storage.map(|(_, at)| at),
            type_span: Span::new(type_start, self.span(specifier).end),
            defines_struct: is_struct.then(|| self.span(specifier).start),
            declarators,
        }
    }

    fn declarator(&mut self, written: &Written, mut kind: SymbolKind, base: Type) -> Declarator {
        let mut ty = self.with_array(base, written.array);
        let name = Span::at(written.name);
        // The name is not yet in scope in its own initialiser.
        let initialiser = written.initialiser.and_then(|initialiser| self.initialiser(initialiser));
        let is_constant = kind == SymbolKind::Constant(None);
        if let Some(value) = initialiser {
            let (found, at) = (self.module.exprs[value].ty, self.module.exprs[value].span);
            self.expect(at, found, ty, "for this variable");
            if ty.array.is_some_and(|size| size.written.is_none()) {
                ty.array = found.array.or(ty.array);
            }
            if is_constant || self.scopes.is_global() {
                self.need_constant(value);
            }
            if is_constant {
                kind = SymbolKind::Constant(Some(value));
            } else if kind != SymbolKind::Variable {
                self.broken(
                    name,
                    "the host sets this variable, so it cannot have an initialiser",
                    "remove the initialiser",
                );
            }
        } else if is_constant {
            self.broken(name, "this constant has no value", "give it one with `=`");
        } else if ty.array.is_some_and(|size| size.written.is_none()) {
            self.broken(name, "this array has no size", "write its size between the brackets");
        }
        if ty.base == Base::Void {
            self.broken(name, "a variable cannot be void", "give it a type");
        } else if self.module.has_sampler(ty) && kind != SymbolKind::Uniform {
            self.broken(name, "a sampler must be a uniform or a parameter", "declare it with `uniform`");
        }
        let end = written.array.map_or(name.end, |array| self.span(array).end);
        Declarator {
            symbol: self.declare(written.name, kind, ty),
            span: Span::new(name.start, end),
            initialiser,
            terminator: written.initialiser.map_or(end, |initialiser| self.span(initialiser).end),
        }
    }

    fn initialiser(&mut self, initialiser: &ast::Initializer) -> Option<ExprId> {
        if let ast::InitializerData::Simple(value) = &initialiser.content {
            return Some(self.expression(value));
        }
        self.broken(
            self.span(initialiser),
            "GLSL ES has no `{ }` initialisers",
            "use a constructor, such as vec2(1.0, 2.0)",
        );
        None
    }

    /// `while (bool more = ...)`.
    pub(super) fn condition_variable(
        &mut self,
        ty: &ast::FullySpecifiedType,
        name: Pos,
        value: &ast::Initializer,
    ) -> Declaration {
        let (base, type_span) = (self.type_specifier(&ty.ty), self.span(ty));
        let declarator =
            self.declarator(&Written { name, array: None, initialiser: Some(value) }, SymbolKind::Variable, base);
        let span = Span::new(type_span.start, declarator.terminator);
        Declaration { span, storage: None, type_span, defines_struct: None, declarators: vec![declarator] }
    }

    pub(super) fn need_constant(&mut self, id: ExprId) {
        self.module.needed_constant.push(id);
        if !self.module.exprs[id].constant {
            let help = "it may use only literals, constants and built-in functions of those";
            self.broken(self.module.exprs[id].span, "this must be a constant expression", help);
        }
    }

    pub(super) fn type_specifier(&mut self, specifier: &ast::TypeSpecifier) -> Type {
        let at = self.span(specifier).start;
        let base = match &specifier.ty.content {
            ast::TypeSpecifierNonArrayData::Struct(definition) => self.struct_definition(definition),
            _ => self.named_type(at),
        };
        self.with_array(base, specifier.array_specifier.as_ref())
    }

    fn named_type(&mut self, at: Pos) -> Type {
        let name = self.stream.text(at);
        if name == "gl_DepthRangeParameters" {
            let uniform = self.depth_range(at);
            return self.module.symbols[uniform].ty;
        }
        // An ES 1.00 struct may be called `uint`, so the author's names come before those of ES 3.00.
        let own = if crate::syntax::words::is_old_type(name) { None } else { self.refer(at) };
        match own.map(|symbol| self.module.symbols[symbol].kind) {
            Some(SymbolKind::Struct(id)) => Type::of(Base::Struct(id)),
            Some(_) => {
                self.broken(
                    Span::at(at),
                    format!("`{name}` is not a type here"),
                    "an operator or a `;` may be missing after it",
                );
                Type::UNKNOWN
            }
            None => Type::named(name).unwrap_or_else(|| {
                self.problem(Span::at(at), ProblemKind::UnknownType);
                Type::UNKNOWN
            }),
        }
    }

    pub(super) fn with_array(&mut self, base: Type, array: Option<&ast::ArraySpecifier>) -> Type {
        let Some(array) = array else { return base };
        if array.dimensions.len() > 1 || base.array.is_some() {
            self.broken(
                self.span(array),
                "GLSL ES has no arrays of arrays",
                "use one dimension, or an array of structs",
            );
        }
        let written = array.dimensions.iter().find_map(|dimension| match &dimension.content {
            ast::ArraySpecifierDimensionData::ExplicitlySized(size) => Some(self.expression(size)),
            ast::ArraySpecifierDimensionData::Unsized => None,
        });
        self.sized(base, written)
    }

    pub(super) fn sized(&mut self, base: Type, written: Option<ExprId>) -> Type {
        let length = written.and_then(|size| {
            self.need_constant(size);
            self.expect_integer(size, "for an array's size");
            let length = constant::evaluate(&self.module, size)?;
            if length < 1.0 {
                self.broken(
                    self.module.exprs[size].span,
                    format!("an array cannot have {length} elements"),
                    "the least is 1",
                );
            }
            Some(length as u32)
        });
        Type { base: base.base, array: Some(ArraySize { written, length }) }
    }
}
