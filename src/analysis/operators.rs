//! The operators of GLSL ES.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum UnaryOp {
    Plus,
    Minus,
    Not,
    Complement,
    /// `++` or `--`.
    Step,
}

impl UnaryOp {
    pub fn spelt(text: &str) -> Self {
        match text {
            "+" => Self::Plus,
            "-" => Self::Minus,
            "!" => Self::Not,
            "~" => Self::Complement,
            _ => Self::Step,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Op {
    Mult,
    Add,
    Sub,
    Div,
    Mod,
    Lt,
    Gt,
    Lte,
    Gte,
    Equal,
    NonEqual,
    And,
    Or,
    Xor,
    BitAnd,
    BitOr,
    BitXor,
    LShift,
    RShift,
}

/// In the order of the enum.
#[rustfmt::skip]
const SPELLINGS: [(Op, &str); 19] = [
    (Op::Mult, "*"), (Op::Add, "+"), (Op::Sub, "-"), (Op::Div, "/"), (Op::Mod, "%"),
    (Op::Lt, "<"), (Op::Gt, ">"), (Op::Lte, "<="), (Op::Gte, ">="), (Op::Equal, "=="), (Op::NonEqual, "!="),
    (Op::And, "&&"), (Op::Or, "||"), (Op::Xor, "^^"),
    (Op::BitAnd, "&"), (Op::BitOr, "|"), (Op::BitXor, "^"), (Op::LShift, "<<"), (Op::RShift, ">>"),
];

impl Op {
    pub fn spelt(text: &str) -> Option<Self> {
        SPELLINGS.iter().find(|(_, spelling)| *spelling == text).map(|&(op, _)| op)
    }

    pub fn spelling(self) -> &'static str {
        SPELLINGS[self as usize].1
    }
}
