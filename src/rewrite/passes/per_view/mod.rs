//! Gives each uniform that differs per eye a value for each view, picked by `gl_ViewID_OVR`.
//!
//! Where it can, a `#define` after the declaration makes the old name mean the right one. Then no use
//! changes, and macros that the host adds work too. A macro knows no scopes, so where the name also
//! means something else, [`pair`] and [`array`] each have another way.

mod array;
mod budget;
mod handle;
mod pair;

use std::collections::BTreeSet;

pub use self::handle::Handle;

use crate::analysis::Reading;
use crate::analysis::tree::{Declaration, Declarator, Symbol, SymbolKind};
use crate::manifest::PerView;
use crate::rewrite::{Rewriter, cannot_convert};
use crate::syntax::{Pos, Span, TokenId};
use crate::{Diagnostic, Sharing, UniformStyle, Verdict};

/// One declaration of a uniform that is split.
struct Declared<'r, 'u> {
    reading: &'r Reading<'u>,
    declaration: &'r Declaration,
    declarator: &'r Declarator,
    symbol: &'r Symbol<'u>,
}

/// How a uniform's name is used.
struct Uses {
    /// The tokens that refer to the uniform.
    tokens: BTreeSet<TokenId>,
    /// One of those that can also mean something else.
    ambiguous: Option<TokenId>,
    /// The name is also that of a field, a local, a macro or the like.
    is_shared: bool,
    /// The name in the output, after any rename.
    name: String,
}

pub fn rewrite(rewriter: &mut Rewriter) -> Result<(), Diagnostic> {
    let eyes = rewriter.eyes;
    rewriter.result.diagnostics.extend(eyes.diagnostics.iter().cloned());
    for verdict in &eyes.verdicts {
        if verdict.sharing == Sharing::MaybePerView {
            rewriter.result.maybe_per_view.push(verdict.name.clone());
        }
        let Sharing::PerView(role) = verdict.sharing else { continue };
        let declarations = declarations(rewriter, verdict)?;
        let Some(first) = declarations.first() else { continue };
        let uses = uses(rewriter, first, &declarations);
        let is_array = rewriter.options.uniform_style == UniformStyle::Array || rewriter.options.views > 2;
        let views = if is_array {
            array::split(rewriter, &declarations, &uses)?
        } else {
            pair::split(rewriter, &declarations, &uses)?
        };
        rewriter.header.uses_view_id = true;
        rewriter.result.per_view.push(PerView {
            name: verdict.name.clone(),
            type_name: verdict.type_name.clone(),
            role,
            views,
        });
    }
    rewriter.result.diagnostics.extend(budget::check(rewriter));
    Ok(())
}

fn declarations<'r, 'u>(rewriter: &Rewriter<'r, 'u>, verdict: &Verdict) -> Result<Vec<Declared<'r, 'u>>, Diagnostic> {
    let name = &verdict.name;
    let all = rewriter.analysis.readings.iter().flat_map(|reading| {
        reading.module.global_declarators().map(move |(declaration, declarator)| Declared {
            reading,
            declaration,
            declarator,
            symbol: &reading.module.symbols[declarator.symbol],
        })
    });
    let (uniforms, others): (Vec<_>, Vec<_>) =
        all.filter(|declared| declared.symbol.name == name).partition(|declared| declared.symbol.kind.is_uniform());
    for declared in &uniforms {
        let (obstacle, way_out) = if declared.symbol.kind == SymbolKind::BlockUniform {
            return Err(block_refusal(rewriter, declared));
        } else if declared.reading.module.struct_of(declared.symbol.ty).is_some_and(|known| known.has_sampler) {
            ("GLSL cannot pick a struct that holds a sampler", "declare the sampler apart")
        } else if others.iter().any(|other| other.token() == declared.token()) {
            (
                "this declaration is a uniform only in some configurations",
                "write a whole declaration in each #if branch",
            )
        } else if declared.is_used_by_its_own_macro() {
            ("one macro both declares and uses it", "declare it outside the macro")
        } else if declared.shares_a_macro_with_other_code() {
            ("the macro that declares it goes on into other code", "declare it outside the macro")
        } else {
            continue;
        };
        return Err(declared.refusal(obstacle, way_out));
    }
    Ok(uniforms)
}

/// It names all that differ per eye, since the picture is flat as long as one of them is shared.
fn block_refusal(rewriter: &Rewriter, first: &Declared) -> Diagnostic {
    let is_in_block =
        |name| rewriter.analysis.symbols().any(|(_, it)| it.name == name && it.kind == SymbolKind::BlockUniform);
    let mut members = Vec::new();
    for Verdict { name, sharing, .. } in &rewriter.eyes.verdicts {
        if matches!(sharing, Sharing::PerView(_)) && is_in_block(name) {
            let fields = rewriter.eyes.fields.iter().filter(|path| path.split('.').next() == Some(name));
            members.extend(fields.clone().chain(fields.clone().next().is_none().then_some(name)).map(String::as_str));
        }
    }
    let (verb, them) = if members.len() == 1 { ("differs", "it") } else { ("differ", "them") };
    let message = format!(
        "`{}` {verb} per eye, but cannot be split in a uniform block, whose layout the host relies on",
        members.join("`, `")
    );
    let help =
        format!("declare {them} outside the block; or keep the block, and have auto.js convert the app in the page");
    cannot_convert(message, first.reading.stream.place(Span::at(first.symbol.at)), help)
}

fn uses(rewriter: &Rewriter, first: &Declared, declarations: &[Declared]) -> Uses {
    let (name, spellings) = (first.symbol.name, rewriter.spellings);
    let (mut tokens, mut of_others) = (BTreeSet::new(), BTreeSet::new());
    for Reading { stream, module } in &rewriter.analysis.readings {
        for reference in &module.references {
            if let Some(symbol) =
                reference.symbol.map(|symbol| &module.symbols[symbol]).filter(|symbol| symbol.name == name)
            {
                if symbol.kind == SymbolKind::Uniform { &mut tokens } else { &mut of_others }
                    .insert(stream.origin(reference.at));
            }
        }
    }
    let is_macro = spellings.definitions(name).next().is_some() || spellings.is_tested(name);
    tokens.extend(spellings.unparsed(name).filter(|&id| !rewriter.unit.token(id).dead));
    let is_other = |id| !tokens.contains(&id) && declarations.iter().all(|declared| declared.token() != id);
    Uses {
        ambiguous: tokens.intersection(&of_others).next().copied().or(tokens.first().copied().filter(|_| is_macro)),
        is_shared: is_macro || name == "defined" || spellings.in_reachable_code(name).any(is_other),
        name: rewriter.edits.edited(&rewriter.unit.bytes(first.token())),
        tokens,
    }
}

impl Declared<'_, '_> {
    fn token(&self) -> TokenId {
        self.reading.stream.origin(self.symbol.at)
    }

    fn is_sampler(&self) -> bool {
        self.reading.module.has_sampler(self.symbol.ty)
    }

    /// Gives it another name. If a macro stands for the name alone, the call is replaced and not the
    /// macro, whose other calls are uses.
    fn rename(&self, rewriter: &mut Rewriter, name: impl Into<String>) {
        let (first, last) = self.written_name();
        rewriter.edits.replace(rewriter.unit.bytes_between(first, last), name);
    }

    fn written_name(&self) -> (TokenId, TokenId) {
        self.reading.stream.written(Span::at(self.symbol.at)).unwrap_or((self.token(), self.token()))
    }

    /// The token after which the declaration is complete.
    fn end(&self) -> TokenId {
        self.reading.stream.site(self.declaration.span.end - 1).last
    }

    fn is_used_by_its_own_macro(&self) -> bool {
        let Reading { stream, module } = self.reading;
        let call = stream.token(self.declaration.span.end - 1).call;
        let is_in_the_way =
            |at| call.is_some() && stream.token(at).call == call || stream.origin(at) == self.written_name().0;
        module.references.iter().any(|used| used.symbol == Some(self.declarator.symbol) && is_in_the_way(used.at))
    }

    /// Lines are added after the macro's call, which must then be between two declarations.
    fn shares_a_macro_with_other_code(&self) -> bool {
        let (stream, end) = (&self.reading.stream, self.declaration.span.end - 1);
        let call = stream.token(end).call;
        let rest =
            (end..stream.tokens.len() as Pos).take_while(|&pos| call.is_some() && stream.token(pos).call == call);
        rest.last().is_some_and(|last| !matches!(stream.text(last), ";" | "}"))
    }

    fn refusal(&self, obstacle: &str, way_out: &str) -> Diagnostic {
        let name = self.symbol.name;
        let message = format!("`{name}` differs per eye, but cannot be split, because {obstacle}");
        cannot_convert(
            message,
            self.reading.stream.place(Span::at(self.symbol.at)),
            format!("{way_out}; or, if it is the same for both eyes after all, pass --shared {name}"),
        )
    }
}
