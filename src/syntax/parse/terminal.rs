//! Tokens as the grammar sees them. glsl-lang's own lexer would reserve the keywords of desktop GLSL.

use glsl_lang_lexer::Token;

use crate::syntax::{Dialect, integer_value, words};

macro_rules! terminals {
    (keywords { $($keyword:ident $word:literal,)* } symbols { $($symbol:ident $spelling:literal,)* }) => {
        /// A token's kind, without its name or value.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[repr(u8)]
        pub enum Terminal {
            Identifier,
            /// Built-in types and structs alike.
            TypeName,
            Literal,
            /// One that the grammar never expects.
            Invalid,
            /// A macro that the host will define. The parser does not see it.
            Skipped,
            /// The `,` of `invariant a, b;`, which the grammar lacks. It is read as `; invariant`.
            InvariantComma,
            $($keyword,)*
            $($symbol,)*
        }

        impl Terminal {
            fn of_keyword(word: &str) -> Option<Self> {
                match word { $($word => Some(Self::$keyword),)* _ => None }
            }

            pub fn of_symbol(text: &str) -> Self {
                match text { $($spelling => Self::$symbol,)* _ => Self::Invalid }
            }

            pub fn is_keyword(self) -> bool {
                matches!(self, $(Self::$keyword)|*)
            }

            pub fn is_symbol(self) -> bool {
                matches!(self, $(Self::$symbol)|*)
            }

            pub fn tokens(self) -> impl Iterator<Item = Token> {
                let first = match self {
                    Self::Identifier => Some(Token::Identifier(Default::default())),
                    Self::TypeName => Some(Token::TypeName(Default::default())),
                    Self::Literal => Some(Token::IntConstant(0)),
                    Self::Invalid => Some(Token::Error),
                    Self::Skipped => None,
                    Self::InvariantComma => Some(Token::Semicolon),
                    $(Self::$keyword => Some(Token::$keyword),)*
                    $(Self::$symbol => Some(Token::$symbol),)*
                };
                first.into_iter().chain((self == Self::InvariantComma).then_some(Token::Invariant))
            }
        }
    };
}

terminals! {
    keywords {
        Void "void", Const "const", Uniform "uniform", In "in", Out "out", InOut "inout", Struct "struct",
        If "if", Else "else", For "for", While "while", Do "do", Break "break", Continue "continue",
        Return "return", Discard "discard", Invariant "invariant", Precision "precision", HighPrecision "highp",
        MediumPrecision "mediump", LowPrecision "lowp", Attribute "attribute", Varying "varying",
        Layout "layout", Centroid "centroid", Flat "flat", Smooth "smooth", Switch "switch", Case "case",
        Default "default",
    }
    symbols {
        LeftParen "(", RightParen ")", LeftBracket "[", RightBracket "]", LeftBrace "{", RightBrace "}",
        Dot ".", Comma ",", Colon ":", Semicolon ";", Equal "=", Bang "!", Dash "-", Tilde "~", Plus "+",
        Star "*", Slash "/", Percent "%", LeftAngle "<", RightAngle ">", VerticalBar "|", Caret "^",
        Ampersand "&", Question "?", LeftOp "<<", RightOp ">>", IncOp "++", DecOp "--", LeOp "<=", GeOp ">=",
        EqOp "==", NeOp "!=", AndOp "&&", OrOp "||", XorOp "^^", MulAssign "*=", DivAssign "/=", AddAssign "+=",
        ModAssign "%=", LeftAssign "<<=", RightAssign ">>=", AndAssign "&=", XorAssign "^=", OrAssign "|=",
        SubAssign "-=",
    }
}

impl Terminal {
    /// A name of the author's is an `Identifier` here, even if it is a struct's.
    pub fn of_word(word: &str, dialect: Dialect) -> Self {
        use Terminal::*;
        // No word of the language starts so, or is so short.
        if word.len() < 2 || !word.starts_with(|initial: char| initial.is_ascii_lowercase()) {
            return Identifier;
        }
        match (Self::of_keyword(word), dialect) {
            (Some(Attribute | Varying), Dialect::Es300) | (Some(Flat | Switch | Default), Dialect::Es100) => Invalid,
            (Some(Layout | Centroid | Smooth | Case), Dialect::Es100) => Identifier,
            (Some(keyword), _) => keyword,
            _ if words::is_old_type(word) => TypeName,
            _ if matches!(word, "true" | "false") => Literal,
            _ if words::is_always_reserved(word) => Invalid,
            (_, Dialect::Es300) if words::is_new_type(word) => TypeName,
            (_, Dialect::Es300) if words::is_newly_reserved(word) => Invalid,
            _ => Identifier,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Literal {
    Bool(bool),
    Int(i32),
    UInt(u32),
    Float(f32),
}

impl Literal {
    /// Takes the suffixes of ES 3.00 in both dialects, since the output is ES 3.00.
    pub fn read(text: &str) -> Option<Self> {
        let saturated = |digits| integer_value(digits).map(|value| u32::try_from(value).unwrap_or(u32::MAX));
        if let Some(value) = saturated(text) {
            return Some(Self::Int(value.cast_signed()));
        }
        if let Some(digits) = text.strip_suffix(['u', 'U']) {
            return saturated(digits).map(Self::UInt);
        }
        let digits = text.strip_suffix(['f', 'F']).unwrap_or(text);
        let float = || digits.parse().ok().filter(|_| digits.bytes().any(|byte| b".eE".contains(&byte)));
        float().map(Self::Float).or_else(|| text.parse().ok().map(Self::Bool))
    }
}
