//! Structs and uniform blocks.

use glsl_lang::ast;

use super::Resolver;
use crate::analysis::tree::{Declaration, Declarator, Field, Struct, SymbolKind};
use crate::analysis::types::{Base, Type};
use crate::syntax::{Pos, Span};

/// WebGL allows four levels. The margin keeps this a bound on recursion, not a second opinion.
const STRUCT_DEPTH: usize = 8;

impl<'u> Resolver<'_, 'u> {
    pub(super) fn struct_definition(&mut self, definition: &ast::StructSpecifier) -> Type {
        let fields = self.fields(&definition.fields);
        let at = definition.name.as_ref().map(|name| self.span(name).start);
        let name = at.map(|at| self.stream.text(at));
        if fields.is_empty() {
            self.broken(self.span(definition), "this struct has no fields", "give it one");
        }
        // Branches that each define the struct share one type, with the fields of all.
        let earlier = name.and_then(|name| {
            self.siblings(name).find_map(|symbol| match self.module.symbols[symbol].kind {
                SymbolKind::Struct(id) => Some(id),
                _ => None,
            })
        });
        let id = self.add_struct(earlier, name, fields);
        if let Some(at) = at {
            self.declare(at, SymbolKind::Struct(id), Type::of(Base::Struct(id)));
        }
        Type::of(Base::Struct(id))
    }

    pub(super) fn add_struct(
        &mut self,
        earlier: Option<usize>,
        name: Option<&'u str>,
        mut fields: Vec<Field<'u>>,
    ) -> usize {
        let id = earlier.unwrap_or(self.module.structs.len());
        // A struct may hold only older ones, so that no walk over fields can loop.
        fields.retain(|field| !matches!(field.ty.base, Base::Struct(inner) if inner >= id));
        let types = || fields.iter().map(|field| field.ty);
        let (has_sampler, has_array) =
            (types().any(|ty| self.module.has_sampler(ty)), types().any(|ty| self.module.has_array(ty)));
        let depth = 1 + types().filter_map(|ty| self.module.struct_of(ty)).map(|inner| inner.depth).max().unwrap_or(0);
        match self.module.structs.get_mut(id) {
            Some(known) => {
                (known.has_sampler, known.has_array) = (known.has_sampler || has_sampler, known.has_array || has_array);
                known.fields.append(&mut fields);
            }
            None => self.module.structs.push(Struct { name, fields, has_sampler, has_array, depth }),
        }
        id
    }

    fn fields(&mut self, written: &[ast::StructFieldSpecifier]) -> Vec<Field<'u>> {
        let mut fields = Vec::new();
        let mut names = rustc_hash::FxHashSet::default();
        for line in written {
            let mut base = self.type_specifier(&line.ty);
            if matches!(line.ty.ty.content, ast::TypeSpecifierNonArrayData::Struct(_)) {
                self.broken(
                    self.span(&line.ty),
                    "a struct cannot be defined inside another",
                    "define it before this one",
                );
            }
            if self.module.struct_of(base).is_some_and(|inner| inner.depth >= STRUCT_DEPTH) {
                self.broken(self.span(&line.ty), "structs are nested too deeply", "WebGL allows four levels");
                base = Type::UNKNOWN;
            }
            for declarator in &line.identifiers {
                let at = self.span(&declarator.ident).start;
                let (name, ty) = (self.stream.text(at), self.with_array(base, declarator.array_spec.as_ref()));
                self.check_name(at);
                if !names.insert(name) || ty.base == Base::Void {
                    self.broken(
                        Span::at(at),
                        format!("the field `{name}` is void or declared twice"),
                        "correct or remove it",
                    );
                }
                fields.push(Field { name, at, ty });
            }
        }
        fields
    }

    pub(super) fn uniform_block(&mut self, block: &ast::Block) -> Declaration {
        let fields = self.fields(&block.fields);
        let members: Vec<(Pos, Type)> = match &block.identifier {
            Some(instance) => {
                let id = self.add_struct(None, Some(self.stream.text(self.span(&block.name).start)), fields);
                vec![(
                    self.span(&instance.ident).start,
                    self.with_array(Type::of(Base::Struct(id)), instance.array_spec.as_ref()),
                )]
            }
            None => fields.iter().map(|field| (field.at, field.ty)).collect(),
        };
        let declare = |(at, ty)| {
            let symbol = self.declare(at, SymbolKind::BlockUniform, ty);
            Declarator { symbol, span: Span::at(at), initialiser: None, terminator: at + 1 }
        };
        let declarators = members.into_iter().map(declare).collect();
        Declaration {
            span: self.span(block),
            storage: None,
            type_span: self.span(&block.name),
            defines_struct: None,
            declarators,
        }
    }
}
