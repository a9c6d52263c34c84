//! Spellings as glsl-lang's tokens. Its own lexer would reserve the keywords of desktop GLSL.

use glsl_lang_lexer::Token;
use lang_util::SmolStr;

use crate::syntax::{Dialect, integer_value, words};

pub fn identifier() -> Token {
    Token::Identifier(SmolStr::default())
}

/// Built-in types and structs alike.
pub fn type_name() -> Token {
    Token::TypeName(SmolStr::default())
}

pub fn is_reserved(word: &str, dialect: Dialect) -> bool {
    words::is_always_reserved(word)
        || match dialect {
            Dialect::Es100 => matches!(word, "switch" | "default" | "flat"),
            Dialect::Es300 => words::is_newly_reserved(word) || matches!(word, "attribute" | "varying"),
        }
}

/// `None` for a word that the author may use as a name.
pub fn keyword(word: &str, dialect: Dialect) -> Option<Token> {
    let new = dialect == Dialect::Es300;
    Some(match word {
        "void" => Token::Void,
        "const" => Token::Const,
        "uniform" => Token::Uniform,
        "in" => Token::In,
        "out" => Token::Out,
        "inout" => Token::InOut,
        "struct" => Token::Struct,
        "if" => Token::If,
        "else" => Token::Else,
        "for" => Token::For,
        "while" => Token::While,
        "do" => Token::Do,
        "break" => Token::Break,
        "continue" => Token::Continue,
        "return" => Token::Return,
        "discard" => Token::Discard,
        "invariant" => Token::Invariant,
        "precision" => Token::Precision,
        "highp" => Token::HighPrecision,
        "mediump" => Token::MediumPrecision,
        "lowp" => Token::LowPrecision,
        "true" | "false" => Token::BoolConstant(word == "true"),
        "attribute" if !new => Token::Attribute,
        "varying" if !new => Token::Varying,
        "layout" if new => Token::Layout,
        "centroid" if new => Token::Centroid,
        "flat" if new => Token::Flat,
        "smooth" if new => Token::Smooth,
        "switch" if new => Token::Switch,
        "case" if new => Token::Case,
        "default" if new => Token::Default,
        _ if words::is_old_type(word) || new && words::is_new_type(word) => type_name(),
        _ if is_reserved(word, dialect) => Token::Error,
        _ => return None,
    })
}

/// Takes the suffixes of ES 3.00 in both dialects, since the output is ES 3.00.
pub fn number(text: &str) -> Option<Token> {
    let saturated = |value: u64| u32::try_from(value).unwrap_or(u32::MAX);
    if let Some(value) = integer_value(text) {
        return Some(Token::IntConstant(saturated(value).cast_signed()));
    }
    if let Some(digits) = text.strip_suffix(['u', 'U']) {
        return integer_value(digits).map(|value| Token::UIntConstant(saturated(value)));
    }
    let digits = text.strip_suffix(['f', 'F']).unwrap_or(text);
    digits.parse().ok().filter(|_| digits.contains(['.', 'e', 'E'])).map(Token::FloatConstant)
}

pub fn symbol(text: &str) -> Token {
    match text {
        "(" => Token::LeftParen,
        ")" => Token::RightParen,
        "[" => Token::LeftBracket,
        "]" => Token::RightBracket,
        "{" => Token::LeftBrace,
        "}" => Token::RightBrace,
        "." => Token::Dot,
        "," => Token::Comma,
        ":" => Token::Colon,
        ";" => Token::Semicolon,
        "=" => Token::Equal,
        "!" => Token::Bang,
        "-" => Token::Dash,
        "~" => Token::Tilde,
        "+" => Token::Plus,
        "*" => Token::Star,
        "/" => Token::Slash,
        "%" => Token::Percent,
        "<" => Token::LeftAngle,
        ">" => Token::RightAngle,
        "|" => Token::VerticalBar,
        "^" => Token::Caret,
        "&" => Token::Ampersand,
        "?" => Token::Question,
        "<<" => Token::LeftOp,
        ">>" => Token::RightOp,
        "++" => Token::IncOp,
        "--" => Token::DecOp,
        "<=" => Token::LeOp,
        ">=" => Token::GeOp,
        "==" => Token::EqOp,
        "!=" => Token::NeOp,
        "&&" => Token::AndOp,
        "||" => Token::OrOp,
        "^^" => Token::XorOp,
        "*=" => Token::MulAssign,
        "/=" => Token::DivAssign,
        "+=" => Token::AddAssign,
        "%=" => Token::ModAssign,
        "<<=" => Token::LeftAssign,
        ">>=" => Token::RightAssign,
        "&=" => Token::AndAssign,
        "^=" => Token::XorAssign,
        "|=" => Token::OrAssign,
        "-=" => Token::SubAssign,
        _ => Token::Error,
    }
}
