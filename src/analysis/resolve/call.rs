//! Calls: of the author's functions, of built-in ones, and of constructors.

use glsl_lang::ast::{self, ExprData, FunIdentifierData};

use super::{NO_CONVERSIONS, Resolver};
use crate::analysis::builtins;
use crate::analysis::tree::{Callee, ExprId, ExprKind, ProblemKind, Reference, SymbolId, SymbolKind};
use crate::analysis::types::{ArraySize, Type};
use crate::syntax::{Dialect, Pos, Span, words};

impl Resolver<'_, '_> {
    pub(super) fn call(&mut self, callee: &ast::FunIdentifier, arguments: &[ast::Expr], at: Span) -> ExprId {
        let arguments: Vec<ExprId> = arguments.iter().map(|argument| self.expression(argument)).collect();
        let (callee, ty) = match &callee.content {
            FunIdentifierData::TypeSpecifier(specifier) => {
                let ty = self.type_specifier(specifier);
                (Callee::Constructor, self.construct(ty, &arguments, at))
            }
            FunIdentifierData::Expr(callee) => match &callee.content {
                ExprData::Variable(_) if self.span(callee).start == at.start => self.call_by_name(&arguments, at),
                ExprData::Dot(array, name)
                    if self.stream.text(self.span(name).start) == "length" && arguments.is_empty() =>
                {
                    let array = self.expression(array);
                    let id = self.push(ExprKind::Length(array), Type::INT, at, true);
                    self.module.exprs[id].constant = true;
                    return id;
                }
                _ => {
                    self.broken(
                        self.span(callee),
                        "this cannot be called",
                        "an operator may be missing before the `(`",
                    );
                    (Callee::Unknown, Type::UNKNOWN)
                }
            },
        };
        let name = self.stream.text(at.start);
        let can_be_constant = match callee {
            Callee::Function(_) => false,
            Callee::BuiltIn(_) => !builtins::is_sampling(name) && !builtins::is_derivative(name),
            Callee::Constructor | Callee::Unknown => true,
        };
        self.push(ExprKind::Call(callee, arguments), ty, at, can_be_constant)
    }

    fn call_by_name(&mut self, arguments: &[ExprId], call: Span) -> (Callee, Type) {
        let (at, name, dialect) = (call.start, self.stream.text(call.start), self.stream.unit.dialect);
        let visible: Vec<SymbolId> = self.visible(name, at).collect();
        let kinds = || visible.iter().map(|&symbol| (symbol, self.module.symbols[symbol].kind));
        if let Some((symbol, _)) = kinds().find(|(_, kind)| matches!(kind, SymbolKind::Struct(_))) {
            self.module.references.push(Reference { at, symbol: Some(symbol) });
            return (Callee::Constructor, self.construct(self.module.symbols[symbol].ty, arguments, call));
        }
        let own: Vec<_> = kinds()
            .filter_map(|(symbol, kind)| if let SymbolKind::Function(id) = kind { Some((symbol, id)) } else { None })
            .collect();
        let is_hidden = own.is_empty() && !visible.is_empty();
        let is_replaced = dialect == Dialect::Es100
            && !own.is_empty()
            && !builtins::is_old_function(name)
            && !builtins::is_derivative(name)
            && words::new_sampling_name(name).is_none();
        let built_ins = if is_replaced { &[] } else { builtins::signatures(name, dialect) };

        let accepts = |parameters: &mut dyn ExactSizeIterator<Item = Type>| {
            parameters.len() == arguments.len()
                && parameters.zip(arguments).all(|(ty, &argument)| ty.agrees_with(self.ty(argument)))
        };
        let parameters_of = |id: usize| self.module.functions[id].parameters.iter().map(|&(ty, _)| ty);
        let own_match = own.iter().find(|&&(_, id)| accepts(&mut parameters_of(id))).copied();
        let built_in_match = built_ins.iter().find(|signature| accepts(&mut signature.parameters.iter().copied()));
        let is_vague = arguments.iter().any(|&argument| self.ty(argument).is_unknown());
        let same_count = own.iter().find(|&&(_, id)| parameters_of(id).len() == arguments.len()).copied();

        if is_hidden {
            self.broken(Span::at(at), format!("`{name}` is a variable here, not a function"), "rename the variable");
        } else if own.is_empty() && built_ins.is_empty() {
            self.problem(Span::at(at), ProblemKind::UnknownFunction);
        } else if own_match.is_none() && built_in_match.is_none() {
            let types: Vec<String> =
                arguments.iter().map(|&argument| self.module.type_name(self.ty(argument))).collect();
            self.broken(call, format!("no `{name}` takes ({})", types.join(", ")), NO_CONVERSIONS);
        }
        // Types from another branch can spoil the match. The count then still tells whose function it is.
        let chosen = own_match.or(if built_in_match.is_some() {
            None
        } else {
            same_count.or(own.first().copied().filter(|_| built_ins.is_empty()))
        });
        if !built_ins.is_empty() && (chosen.is_none() || is_vague && built_in_match.is_some()) {
            self.note_built_in_call(at);
        }
        let (callee, result) = match (chosen, built_in_match) {
            (Some((symbol, id)), _) => {
                self.module.references.push(Reference { at, symbol: Some(symbol) });
                self.body.calls.push((id, at));
                (Callee::Function(id), self.module.functions[id].result)
            }
            (None, Some(signature)) => (Callee::BuiltIn(signature), signature.result),
            (None, None) => (Callee::Unknown, Type::UNKNOWN),
        };
        (callee, if is_vague && own.len() + built_ins.len() > 1 { Type::UNKNOWN } else { result })
    }

    fn note_built_in_call(&mut self, at: Pos) {
        self.module.references.push(Reference { at, symbol: None });
        if let Some(new_name) = words::new_sampling_name(self.stream.text(at)) {
            self.module.hiding.extend(self.all_in_scope(new_name));
        }
    }

    fn construct(&mut self, mut ty: Type, arguments: &[ExprId], at: Span) -> Type {
        if ty.array.is_some_and(|size| size.written.is_none()) {
            ty.array = Some(ArraySize { written: None, length: Some(arguments.len() as u32) });
        }
        let types: Vec<Type> = arguments.iter().map(|&argument| self.ty(argument)).collect();
        if ty.is_unknown() || types.iter().any(|ty| ty.is_unknown()) {
            return ty;
        }
        let fits = match (ty.array, ty.numeric(), self.module.struct_of(ty)) {
            (Some(size), ..) => {
                size.length.is_none_or(|length| length as usize == types.len())
                    && types.iter().all(|given| given.agrees_with(ty.element()))
            }
            (_, Some((_, columns, rows)), _) => fills(usize::from(columns * rows), ty.is_matrix(), &types),
            (_, _, Some(known)) => {
                known.fields.len() == types.len()
                    && known.fields.iter().zip(&types).all(|(field, &given)| field.ty.agrees_with(given))
            }
            _ => false,
        };
        if !fits {
            let given: Vec<String> = types.iter().map(|&ty| self.module.type_name(ty)).collect();
            let message = format!("{} cannot be made from ({})", self.module.type_name(ty), given.join(", "));
            self.broken(
                at,
                message,
                "a constructor takes just enough values to fill its type, and a struct's must match its fields",
            );
        }
        ty
    }
}

/// Whether `given` has enough components for a scalar, vector or matrix, and no argument to spare.
fn fills(needed: usize, is_matrix: bool, given: &[Type]) -> bool {
    let sizes: Option<Vec<usize>> =
        given.iter().map(|ty| ty.numeric().map(|(_, columns, rows)| usize::from(columns * rows))).collect();
    match sizes.as_deref() {
        None | Some([]) => false,
        Some([1]) => true,
        Some(_) if is_matrix && given.iter().any(|ty| ty.is_matrix()) => given.len() == 1,
        Some([before @ .., last]) => {
            before.iter().sum::<usize>() < needed && before.iter().sum::<usize>() + last >= needed
        }
    }
}
