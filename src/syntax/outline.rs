//! Finds a file's directives and links its `#if` groups, whatever the host will define.

use super::condition;
use super::directive::{Branch, Directive, DirectiveId, DirectiveKind};
use super::lexer::TokenKind;
use super::unit::{FileId, TokenId, Unit};
use crate::{Code, Diagnostic, limits};

/// An `#if` group whose `#endif` is still to come.
struct Open {
    first: DirectiveId,
    branch: DirectiveId,
    /// The group as a whole is in a dead branch.
    in_dead_code: bool,
    /// An earlier branch is taken for certain.
    settled: bool,
    /// The code as it stood at the `#if`. Each branch continues from there.
    before: CodeSoFar,
    mergeable: bool,
    has_code: bool,
}

/// Enough about the code before a directive to tell whether a statement has just ended.
#[derive(Clone, Copy, Default)]
struct CodeSoFar {
    braces: i32,
    parentheses: i32,
    mid_statement: bool,
}

struct Outliner<'u> {
    unit: &'u mut Unit,
    open: Vec<Open>,
    code: CodeSoFar,
    dead: bool,
}

pub fn outline_file(unit: &mut Unit, file: FileId) -> Result<(), Diagnostic> {
    let first_directive = unit.directives.len() as DirectiveId;
    let tokens = unit.file(file).tokens.clone();
    let mut outliner = Outliner { unit, open: Vec::new(), code: CodeSoFar::default(), dead: false };
    let mut start = tokens.start;
    while start < tokens.end {
        let newline = (start..tokens.end).find(|&id| outliner.unit.kind(id) == TokenKind::Newline).unwrap_or(start);
        if outliner.unit.text(start) == "#" {
            outliner.directive(start, newline)?;
        } else if start < newline {
            outliner.code_line(start, newline);
        }
        start = newline + 1;
    }
    if let Some(open) = outliner.open.last() {
        return Err(outliner.error(open.first, "this #if has no #endif"));
    }
    unit.files[usize::from(file)].directives = first_directive..unit.directives.len() as DirectiveId;
    Ok(())
}

impl Outliner<'_> {
    fn code_line(&mut self, start: TokenId, newline: TokenId) {
        if self.dead {
            self.unit.tokens[start as usize..newline as usize].iter_mut().for_each(|token| token.dead = true);
            return;
        }
        let mut lowest_braces = self.code.braces;
        for id in start..newline {
            match self.unit.initial_and_length(id).0 {
                b'{' => self.code.braces += 1,
                b'}' => self.code.braces -= 1,
                b'(' => self.code.parentheses += 1,
                b')' => self.code.parentheses -= 1,
                _ => {}
            }
            lowest_braces = lowest_braces.min(self.code.braces);
        }
        self.code.mid_statement = self.code.parentheses != 0 || !matches!(self.unit.text(newline - 1), ";" | "{" | "}");
        let continues_an_if = self.unit.text(start) == "else";
        for open in &mut self.open {
            let continues_outer_code = open.before.mid_statement || continues_an_if && !open.has_code;
            open.mergeable &= lowest_braces >= open.before.braces && !continues_outer_code;
            open.has_code = true;
        }
    }

    fn directive(&mut self, hash: TokenId, newline: TokenId) -> Result<(), Diagnostic> {
        let id = self.unit.directives.len() as DirectiveId;
        let directive = Directive::read(self.unit, hash, newline, self.open.last().map(|open| open.branch));
        let name = directive.name(self.unit);
        let (opens, continues, closes) =
            (matches!(name, "if" | "ifdef" | "ifndef"), matches!(name, "elif" | "else"), name == "endif");
        self.unit.directives.push(directive);
        if continues || closes {
            self.end_branch(id, closes)?;
        } else if opens {
            if self.open.len() == limits::NESTING {
                return Err(limits::exceeded("#if is nested too deeply", limits::NESTING).at(self.unit.place(hash)));
            }
            let (in_dead_code, before) = (self.dead, self.code);
            let open =
                Open { first: id, branch: id, in_dead_code, settled: false, before, mergeable: true, has_code: false };
            self.open.push(open);
        }
        for token in &mut self.unit.tokens[hash as usize..newline as usize] {
            (token.directive, token.dead) = (Some(id), self.dead);
        }
        if opens || continues {
            self.start_branch(id);
        }
        Ok(())
    }

    fn start_branch(&mut self, id: DirectiveId) {
        let Some(open) = self.open.last_mut() else { return };
        let value = condition::fixed_value(self.unit, self.unit.directive(id));
        self.dead = open.in_dead_code || open.settled || value == Some(false);
        open.settled |= value == Some(true);
        (open.branch, open.has_code) = (id, false);
        let branch = Branch { first: open.first, next: id, dead: self.dead, mergeable: false };
        self.unit.directives[id as usize].kind = DirectiveKind::Branch(branch);
    }

    fn end_branch(&mut self, id: DirectiveId, closes: bool) -> Result<(), Diagnostic> {
        let Some(mut open) = self.open.pop() else {
            return Err(self.error(id, "there is no #if for this to belong to"));
        };
        if !closes && !open.in_dead_code && self.unit.directive(open.branch).name(self.unit) == "else" {
            return Err(self.error(id, "only #endif may follow #else"));
        }
        open.mergeable &= !open.has_code || self.code.braces == open.before.braces && !self.code.mid_statement;
        self.dead = open.in_dead_code;
        self.unit.directives[id as usize].within = self.open.last().map(|outer| outer.branch);
        if let DirectiveKind::Branch(branch) = &mut self.unit.directives[open.branch as usize].kind {
            branch.next = id;
        }
        if !closes {
            self.code = open.before;
            self.open.push(open);
        } else if let DirectiveKind::Branch(first) = &mut self.unit.directives[open.first as usize].kind {
            first.mergeable = open.mergeable;
        }
        Ok(())
    }

    fn error(&self, id: DirectiveId, message: &str) -> Diagnostic {
        Diagnostic::error(Code::Preprocessor, message)
            .at(self.unit.place_of(self.unit.directive_bytes(self.unit.directive(id))))
            .with_help("each #if needs one #endif in the same file, with any #elif before its #else")
    }
}
