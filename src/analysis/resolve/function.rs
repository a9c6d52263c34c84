//! Prototypes and definitions of functions.

use glsl_lang::ast::{self, FunctionParameterDeclarationData as Written, StorageQualifierData as Storage};

use super::declaration::storage_qualifiers;
use super::{Body, Resolver};
use crate::analysis::tree::{Definition, Direction, Function, FunctionId, SymbolKind};
use crate::analysis::types::Type;
use crate::syntax::{Pos, Span};

pub struct Parameter {
    name: Option<Pos>,
    ty: Type,
    direction: Direction,
    read_only: bool,
}

impl Resolver<'_, '_> {
    pub(super) fn prototype(&mut self, prototype: &ast::FunctionPrototype) -> (FunctionId, Vec<Parameter>) {
        let at = self.span(&prototype.name).start;
        let (name, result) = (self.stream.text(at), self.type_specifier(&prototype.ty.ty));
        let mut parameters: Vec<Parameter> =
            prototype.parameters.iter().map(|written| self.parameter(written)).collect();
        if matches!(parameters[..], [Parameter { name: None, ty: Type::VOID, .. }]) {
            parameters.clear();
        }
        let signature: Vec<_> = parameters.iter().map(|parameter| (parameter.ty, parameter.direction)).collect();
        let faults = [
            (!self.scopes.is_global(), "a function cannot be declared inside another"),
            (signature.iter().any(|&(ty, _)| ty == Type::VOID), "a parameter cannot be void"),
            (
                storage_qualifiers(prototype.ty.qualifier.as_ref()).next().is_some(),
                "a function's result takes no such qualifier",
            ),
            (name == "main" && (result != Type::VOID || !signature.is_empty()), "main must be `void main()`"),
        ];
        for (_, message) in faults.into_iter().filter(|&(is_broken, _)| is_broken) {
            self.broken(Span::at(at), message, "correct the declaration");
        }
        let same_types = |known: &Function| {
            let same = |(a, b): (&(Type, _), &(Type, _))| a.0.agrees_with(b.0) && a.0.is_unknown() == b.0.is_unknown();
            known.parameters.len() == signature.len() && known.parameters.iter().zip(&signature).all(same)
        };
        let earlier = self.siblings(name).find_map(|symbol| match self.module.symbols[symbol].kind {
            SymbolKind::Function(id) if same_types(&self.module.functions[id]) => Some(id),
            _ => None,
        });
        let id = earlier.unwrap_or(self.module.functions.len());
        if let Some(known) = self.module.functions.get(id) {
            if !known.result.agrees_with(result) || known.parameters.iter().zip(&signature).any(|(a, b)| a.1 != b.1) {
                let help = "give both the same result and the same in, out and inout";
                self.broken(Span::at(at), format!("`{name}` was declared otherwise before"), help);
            }
        } else {
            self.module.functions.push(Function {
                name,
                result,
                parameters: signature,
                declared_at: Vec::new(),
                definitions: Vec::new(),
            });
        }
        self.module.functions[id].declared_at.push(at);
        self.declare(at, SymbolKind::Function(id), result);
        (id, parameters)
    }

    fn parameter(&mut self, written: &ast::FunctionParameterDeclaration) -> Parameter {
        let (qualifier, name, ty) = match &written.content {
            Written::Unnamed(qualifier, ty) => (qualifier, None, self.type_specifier(ty)),
            Written::Named(qualifier, declarator) => {
                let base = self.type_specifier(&declarator.ty);
                (
                    qualifier,
                    Some(self.span(&declarator.ident.ident).start),
                    self.with_array(base, declarator.ident.array_spec.as_ref()),
                )
            }
        };
        let mut parameter = Parameter { name, ty, direction: Direction::In, read_only: false };
        for storage in storage_qualifiers(qualifier.as_ref()) {
            let at = self.span(storage).start;
            match storage.content {
                Storage::In => {}
                Storage::Const => parameter.read_only = true,
                Storage::Out if !parameter.read_only => parameter.direction = Direction::Out,
                Storage::InOut if !parameter.read_only => parameter.direction = Direction::InOut,
                _ => self.broken(
                    Span::at(at),
                    "this parameter cannot take this qualifier",
                    "use in, out, inout or const in",
                ),
            }
        }
        if ty.array.is_some_and(|size| size.written.is_none()) {
            self.broken(self.span(written), "this array has no size", "write its size between the brackets");
        }
        parameter
    }

    pub(super) fn function_definition(&mut self, definition: &ast::FunctionDefinition) {
        let (id, parameters) = self.prototype(&definition.prototype);
        let name = self.span(&definition.prototype.name);
        let result = self.module.symbols[self.module.symbols.len() - 1].ty;
        self.body = Body { result: Some(result), ..Body::default() };
        // The parameters and the body are one scope.
        let (parameters, body) = self.scoped(|resolver| {
            let declare = |&Parameter { name, ty, direction, read_only }: &Parameter| {
                Some(resolver.declare(name?, SymbolKind::Parameter { direction, read_only }, ty))
            };
            (parameters.iter().map(declare).collect(), resolver.statements(&definition.statement.statement_list))
        });
        let span = self.span(&definition.statement);
        let Body { returns, calls, .. } = std::mem::take(&mut self.body);
        if !self.module.functions[id].definitions.is_empty() {
            self.broken(name, "this function is defined twice", "remove one, or give them different parameters");
        }
        if returns.is_empty() && result != Type::VOID && !result.is_unknown() {
            self.broken(name, "this function never returns a value", "add a `return`, or make it void");
        }
        self.module.functions[id].definitions.push(Definition { parameters, body, span, returns, calls });
    }
}
