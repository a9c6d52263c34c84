//! Builds a unit: lexes the shader, and follows its includes in every branch.

use std::cell::OnceCell;
use std::fmt::Write;
use std::sync::Arc;

use super::{Dialect, File, FileId, Token, TokenId, Unit};
use crate::source::{FIND_THE_INCLUDE, Place, TAKE_THE_FINISHED_TEXT};
use crate::syntax::lexer::{Spliced, lex};
use crate::syntax::{DirectiveKind, TokenKind, foreign, outline};
use crate::{Code, Define, Diagnostic, Includes, Source, limits};

impl Unit {
    /// Lexes the shader and all that it includes. `unstated` is the dialect if no `#version` says.
    pub fn load(
        source: &Arc<Source>,
        unstated: Dialect,
        defines: &[Define],
        includes: &dyn Includes,
    ) -> Result<Self, Diagnostic> {
        let mut unit = Self {
            dialect: unstated,
            text: String::new(),
            files: Vec::new(),
            tokens: Vec::new(),
            directives: Vec::new(),
            host_defines: None,
        };
        unit.lex_file(Arc::clone(source))?;
        unit.dialect = unit.stated_dialect()?.unwrap_or(unstated);
        outline::outline_file(&mut unit, Self::ROOT)?;
        unit.load_includes(&mut vec![Self::ROOT], includes)?;
        if !defines.is_empty() {
            let mut text = String::new();
            for define in defines {
                let _ = writeln!(text, "#define {} {}", define.name(), define.value());
            }
            let file = unit.lex_file(Source::new("<defines>", text))?;
            outline::outline_file(&mut unit, file)?;
            unit.host_defines = Some(file);
        }
        Ok(unit)
    }

    /// Adds a file to `total`, the bytes so far with each include counted every time that it is read.
    pub fn count_inlined(&self, id: FileId, total: &mut usize) -> Result<(), Diagnostic> {
        let file = self.file(id);
        *total += file.source.text.len() + 1;
        if *total > limits::UNIT_BYTES {
            let error = limits::exceeded("the shader has too many bytes once includes are inlined", limits::UNIT_BYTES);
            return Err(error.at(self.place(file.tokens.start)));
        }
        Ok(())
    }

    fn lex_file(&mut self, source: Arc<Source>) -> Result<FileId, Diagnostic> {
        let loaded = self.text.len();
        let checks = [
            ("the file has too many bytes", source.text.len(), limits::FILE_BYTES),
            ("the shader and its includes have too many bytes", loaded + source.text.len(), limits::UNIT_BYTES),
            ("the shader includes too many files", self.files.len(), limits::INCLUDED_FILES),
        ];
        if let Some((what, _, limit)) = checks.into_iter().find(|(_, amount, limit)| amount > limit) {
            return Err(limits::exceeded(what, limit).at(Place::new(&source, 0..0)));
        }
        let (file, first) = (self.files.len() as FileId, self.tokens.len() as TokenId);
        let spliced = Spliced::new(&source.text);
        self.tokens.reserve(source.text.len() / 4);
        let offset = self.text.len();
        self.text.push_str(spliced.as_ref().map_or(&source.text, |spliced| &spliced.text));
        let mut trivia = lex(&self.text[offset..], |kind, range| {
            let (start, end) = ((offset + range.start) as u32, (offset + range.end) as u32);
            self.tokens.push(Token { start, end, directive: None, file, kind, dead: false });
        });
        // So that the last word of one file and the first of the next stay two.
        self.text.push('\n');
        if let Some(spliced) = &spliced {
            for range in trivia.comments.iter_mut().chain(&mut trivia.odd_spaces) {
                *range = spliced.original_range(range.clone());
            }
        }
        if let Some(comment) = trivia.comments.last().filter(|_| trivia.ends_in_open_comment) {
            return Err(Diagnostic::error(Code::Syntax, "this comment is never closed")
                .at(Place::new(&source, comment.start..comment.start + 1))
                .with_help("end it with `*/`"));
        }
        let tokens = first..self.tokens.len() as TokenId;
        self.files.push(File {
            line_end: source.line_end(),
            source,
            tokens,
            directives: 0..0,
            trivia,
            included_by: None,
            offset,
            spliced,
            lines: OnceCell::new(),
        });
        Ok(file)
    }

    /// Needed before the outline, because it decides which branches are dead.
    fn stated_dialect(&self) -> Result<Option<Dialect>, Diagnostic> {
        let stated: Vec<TokenId> = (0..self.tokens.len() as TokenId)
            .filter(|&id| {
                self.kind(id) == TokenKind::Symbol && self.starts_line(id) && self.spells(id, &["#", "version"])
            })
            .map(|hash| hash + 2)
            .collect();
        if stated.iter().any(|&number| self.spells(number, &["100"])) {
            return Ok(Some(Dialect::Es100));
        }
        if stated.iter().any(|&number| self.spells(number, &["300", "es"])) {
            return Ok(Some(Dialect::Es300));
        }
        stated.first().map_or(Ok(None), |&number| Err(foreign::other_version(self, number)))
    }

    /// `chain` is the files that are being included, the innermost last.
    fn load_includes(&mut self, chain: &mut Vec<FileId>, includes: &dyn Includes) -> Result<(), Diagnostic> {
        let from = chain[chain.len() - 1];
        for id in self.file(from).directives.clone() {
            let directive = self.directive(id);
            if !matches!(directive.kind, DirectiveKind::Include(_)) || self.token(directive.hash).dead {
                continue;
            }
            let place = self.place_of(self.directive_bytes(directive));
            let refuse = |message: String| Diagnostic::error(Code::Include, message).at(place.clone());
            // Engines that keep their includes in JS write them in angle brackets.
            let help = |advice: &str| match self.text(directive.arguments().start) {
                "<" => format!("{advice}; if the host fills it in at run time, {TAKE_THE_FINISHED_TEXT}"),
                _ => advice.to_owned(),
            };
            let (path, angled) = directive.include_path(self).ok_or_else(|| {
                let help = help("write #include \"file\" or #include <file>");
                refuse("this #include names no file".to_owned()).with_help(help)
            })?;
            let source = includes.resolve(&self.file(from).source, path, angled).map_err(|why| {
                let help = help(FIND_THE_INCLUDE);
                refuse(format!("cannot include `{path}`: {why}")).with_help(help)
            })?;
            let known = self.files.iter().position(|file| file.source.name == source.name).map(|at| at as FileId);
            if let Some(start) = chain.iter().position(|&file| Some(file) == known) {
                let names: Vec<&str> = chain[start..].iter().map(|&file| &*self.file(file).source.name).collect();
                return Err(refuse(format!("circular include: {} -> {}", names.join(" -> "), source.name))
                    .with_help("move what both files need into a third"));
            }
            if chain.len() > limits::INCLUDE_DEPTH {
                return Err(limits::exceeded("includes are nested too deeply", limits::INCLUDE_DEPTH).at(place));
            }
            let file = match known {
                Some(file) => file,
                None => {
                    let file = self.lex_file(source)?;
                    self.files[usize::from(file)].included_by = Some(self.directive(id).hash);
                    outline::outline_file(self, file)?;
                    chain.push(file);
                    self.load_includes(chain, includes)?;
                    chain.pop();
                    file
                }
            };
            self.directives[id as usize].kind = DirectiveKind::Include(Some(file));
        }
        Ok(())
    }
}
