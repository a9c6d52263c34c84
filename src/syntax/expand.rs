//! Macro expansion, by the rules that browsers follow.

use super::condition;
use super::directive::{DirectiveId, Macro};
use super::lexer::TokenKind;
use super::macros::Macros;
use super::regions::{RegionId, Regions};
use super::stream::{Call, Expanded, LineUse};
use super::unit::{Dialect, TokenId, Unit};
use super::words;
use crate::{Code, Diagnostic, limits};

/// Why a configuration could not be read.
#[derive(Debug)]
pub struct Failure {
    pub diagnostic: Diagnostic,
    /// The branch at fault, if it is not live and was read only to be converted.
    pub merged_branch: Option<DirectiveId>,
}

impl Failure {
    pub fn new(diagnostic: Diagnostic, region: RegionId, regions: &Regions) -> Box<Self> {
        let merged_branch = regions.path(region).next().filter(|_| !regions.is_live(region));
        Box::new(Self { diagnostic, merged_branch })
    }
}

/// The state that lasts for a whole run of the preprocessor.
pub struct Expander<'u> {
    pub unit: &'u Unit,
    pub macros: Macros<'u>,
    pub regions: Regions,
    pub calls: Vec<Call>,
    pub line_uses: Vec<LineUse>,
    /// What `#line` adds to the real line number.
    pub line_shift: i32,
    /// The macros being expanded, which are not expanded again.
    active: Vec<DirectiveId>,
    copies: u32,
    steps: usize,
}

/// Tokens to be read: macro bodies in progress, then the text that the macros were called from.
struct Input<'t> {
    bodies: Vec<std::vec::IntoIter<Expanded>>,
    text: std::slice::Iter<'t, Expanded>,
    /// How many macro calls have this text as an argument.
    depth: usize,
}

impl Input<'_> {
    fn peek(&self) -> Option<&Expanded> {
        self.bodies.iter().rev().find_map(|body| body.as_slice().first()).or(self.text.as_slice().first())
    }
}

/// As `condition::predefined`, with the macros that depend on the device as a Quest has them.
pub fn built_in_value(name: &str, dialect: Dialect) -> Option<i32> {
    match name {
        _ if !name.starts_with("GL_") && !name.starts_with("__") => None,
        "__FILE__" | "__LINE__" => Some(0),
        _ if dialect == Dialect::Es300 && words::is_multiview_extension(name) => Some(1),
        _ => condition::predefined(name, dialect),
    }
}

impl<'u> Expander<'u> {
    pub fn new(unit: &'u Unit) -> Self {
        Self {
            unit,
            macros: Macros::default(),
            regions: Regions::new(),
            calls: Vec::new(),
            line_uses: Vec::new(),
            line_shift: 0,
            active: Vec::new(),
            copies: 0,
            steps: 0,
        }
    }

    pub fn expand(&mut self, text: &[Expanded], output: &mut Vec<Expanded>) -> Result<(), Box<Failure>> {
        self.expand_at(0, text, output)
    }

    fn expand_at(&mut self, depth: usize, text: &[Expanded], output: &mut Vec<Expanded>) -> Result<(), Box<Failure>> {
        let mut input = Input { bodies: Vec::new(), text: text.iter(), depth };
        loop {
            if input.bodies.is_empty() {
                let rest = input.text.as_slice();
                let room = limits::TOKENS - output.len();
                let (plain, rest) =
                    rest.split_at(rest.iter().take(room).take_while(|token| !self.may_be_macro(token)).count());
                output.extend_from_slice(plain);
                input.text = rest.iter();
            }
            let Some(mut token) = self.next(&mut input) else { return Ok(()) };
            if self.unit.kind(token.origin) == TokenKind::Word && !token.inert && token.value.is_none() {
                if self.try_call(&mut token, &mut input)? {
                    continue;
                }
                token.value = self.built_in(&token);
            }
            if output.len() == limits::TOKENS {
                return Err(self.too_much(
                    &token,
                    "the shader has too many tokens once macros are expanded",
                    limits::TOKENS,
                ));
            }
            output.push(token);
        }
    }

    /// The built-in macros start with `GL_` or `__`.
    #[inline]
    fn may_be_macro(&self, token: &Expanded) -> bool {
        let shape = self.unit.initial_and_length(token.origin);
        matches!(shape.0, b'G' | b'_') || self.macros.may_have(shape)
    }

    fn next(&mut self, input: &mut Input) -> Option<Expanded> {
        while let Some(body) = input.bodies.last_mut() {
            if let Some(token) = body.next() {
                return Some(self.made_inert_if_active(token));
            }
            input.bodies.pop();
            self.active.pop();
        }
        input.text.next().map(|&token| self.made_inert_if_active(token))
    }

    #[inline]
    fn made_inert_if_active(&self, mut token: Expanded) -> Expanded {
        if !self.active.is_empty() && self.may_be_macro(&token) {
            let definition = self.macros.get(self.unit.text(token.origin), token.region, &self.regions);
            token.inert |= definition.and_then(|known| known.directive).is_some_and(|id| self.active.contains(&id));
        }
        token
    }

    fn built_in(&mut self, token: &Expanded) -> Option<i32> {
        let name = self.unit.text(token.origin);
        if name != "__LINE__" {
            return built_in_value(name, self.unit.dialect);
        }
        let site = if token.copy == 0 { token.origin } else { self.site(token) };
        let line = (self.unit.line(site) as i32).wrapping_add(self.line_shift);
        self.line_uses.push(LineUse { token: token.origin, site, line });
        Some(line)
    }

    /// If `name` starts a macro call, reads the call and puts the macro's body in front of `input`.
    fn try_call(&mut self, name: &mut Expanded, input: &mut Input) -> Result<bool, Box<Failure>> {
        let unit = self.unit;
        let Some(found) = self.macros.get_for_use(unit.text(name.origin), name.region, &self.regions) else {
            return Ok(false);
        };
        let Some((id, definition)) = found.directive.and_then(|id| Some((id, unit.directive(id).definition()?))) else {
            return Ok(false);
        };
        if definition.parameters.is_some() && input.peek().is_none_or(|next| unit.text(next.origin) != "(") {
            return Ok(false);
        }
        if self.active.len() + input.depth >= limits::NESTING {
            return Err(self.too_much(name, "macros are nested too deeply", limits::NESTING));
        }
        if name.call.is_none() {
            name.call = Some(self.calls.len() as u32);
            self.calls.push(Call { first: name.origin, last: name.origin });
        }
        let from_host = Some(unit.token(definition.name).file) == unit.host_defines;
        name.varies |= from_host || !self.regions.is_certain(found.region);
        let arguments = match &definition.parameters {
            Some(parameters) => self.arguments(name, parameters.len(), input)?,
            None => Vec::new(),
        };
        input.bodies.push(self.substitute(name, definition, &arguments)?.into_iter());
        self.active.push(id);
        self.macros.expanded.insert(id);
        Ok(true)
    }

    /// Reads from `(` to `)`, and expands each argument.
    fn arguments(
        &mut self,
        name: &Expanded,
        expected: usize,
        input: &mut Input,
    ) -> Result<Vec<Vec<Expanded>>, Box<Failure>> {
        self.next(input);
        let mut written = vec![Vec::new()];
        let mut depth = 0;
        loop {
            let Some(mut token) = self.next(input) else { return Err(self.misused(name, "has no closing `)`")) };
            self.spend(name, 1)?;
            if let (None, Some(call)) = (token.call, name.call) {
                self.calls[call as usize].last = token.origin;
                token.call = name.call;
            }
            match (self.unit.text(token.origin), depth) {
                (")", 0) => break,
                (",", 0) => written.push(Vec::new()),
                (text, _) => {
                    depth += i32::from(text == "(") - i32::from(text == ")");
                    written.last_mut().into_iter().for_each(|argument| argument.push(token));
                }
            }
        }
        let given = if expected == 0 && written[0].is_empty() { written.len() - 1 } else { written.len() };
        if given != expected {
            return Err(self.misused(name, &format!("has {given} arguments, but the macro takes {expected}")));
        }
        let expand = |argument: Vec<Expanded>| {
            let mut expanded = Vec::with_capacity(argument.len());
            self.expand_at(input.depth + 1, &argument, &mut expanded).map(|()| expanded)
        };
        written.into_iter().map(expand).collect()
    }

    fn substitute(
        &mut self,
        name: &Expanded,
        definition: &Macro,
        arguments: &[Vec<Expanded>],
    ) -> Result<Vec<Expanded>, Box<Failure>> {
        self.copies += 1;
        let mut body = Vec::with_capacity(definition.body.len());
        for origin in definition.body.clone() {
            match definition.parameter_index(self.unit, self.unit.text(origin)) {
                Some(index) => {
                    self.spend(name, arguments[index].len())?;
                    body.extend_from_slice(&arguments[index]);
                }
                None => body.push(Expanded { origin, copy: self.copies, ..*name }),
            }
        }
        self.spend(name, definition.body.len() + 1)?;
        Ok(body)
    }

    fn spend(&mut self, name: &Expanded, steps: usize) -> Result<(), Box<Failure>> {
        self.steps += steps;
        if self.steps > limits::EXPANSION_STEPS {
            return Err(self.too_much(name, "expanding macros copies too many tokens", limits::EXPANSION_STEPS));
        }
        Ok(())
    }

    fn site(&self, token: &Expanded) -> TokenId {
        token.call.map_or(token.origin, |call| self.calls[call as usize].first)
    }

    fn too_much(&self, token: &Expanded, what: &str, limit: usize) -> Box<Failure> {
        Failure::new(limits::exceeded(what, limit).at(self.unit.place(self.site(token))), token.region, &self.regions)
    }

    fn misused(&self, name: &Expanded, fault: &str) -> Box<Failure> {
        let message = format!("this call of the macro `{}` {fault}", self.unit.text(name.origin));
        let diagnostic = Diagnostic::error(Code::Preprocessor, message)
            .at(self.unit.place(self.site(name)))
            .with_help("compare the call with the macro's #define");
        Failure::new(diagnostic, name.region, &self.regions)
    }
}
