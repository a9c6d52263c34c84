//! oxc's parser recurses with no limit, and a stack overflow cannot be caught. So the depth of a
//! script is estimated first, and the parser gets a stack with room for all that passes.

pub const LIMIT: usize = 4000;
/// Address space, of which only the pages in use become memory.
pub const STACK_PER_LEVEL: usize = 32 * 1024;

/// Words that take an operand, which may start with the same word.
const PREFIX_WORDS: &[&str] = &["new", "typeof", "void", "delete", "await", "yield", "keyof", "extends", "readonly"];
/// Words that take a statement.
const STATEMENT_WORDS: &[&str] = &["if", "for", "while", "do", "with"];

/// What is open inside one pair of brackets.
#[derive(Default, Clone, Copy)]
struct Level {
    /// The depth at the opening bracket.
    outer: usize,
    operators: usize,
    statements: usize,
    /// JSX elements, which no comma or line end closes.
    elements: usize,
}

/// How deep a script nests, or the offset at which that passes [`LIMIT`].
pub fn depth(script: &str) -> Result<usize, usize> {
    let (bytes, mut deepest) = (script.as_bytes(), 0);
    let (mut levels, mut level) = (Vec::new(), Level::default());
    let (mut at, mut previous, mut on_new_line) = (0, b';', false);
    while let Some(&byte) = bytes.get(at) {
        if byte.is_ascii_whitespace() {
            on_new_line |= byte == b'\n';
            at += 1;
            continue;
        }
        let rest = &bytes[at..];
        let mut length = 1;
        let depth = level.outer + level.operators + level.statements + level.elements;
        if depth > LIMIT {
            return Err(at);
        }
        deepest = deepest.max(depth);
        match byte {
            b'/' if rest.starts_with(b"//") || rest.starts_with(b"/*") => {
                let end = if rest[1] == b'/' { "\n" } else { "*/" };
                at += 2 + script[at + 2..].find(end).map_or(0, |found| found + end.len());
                on_new_line |= end == "\n";
                continue;
            }
            b'"' | b'\'' => length = quoted_length(rest),
            b'(' | b'[' | b'{' => {
                levels.push(level);
                level = Level { outer: depth + 1, ..Level::default() };
            }
            b')' | b']' | b'}' => level = levels.pop().unwrap_or_default(),
            b',' => level.operators = 0,
            b';' => (level.operators, level.elements) = (0, 0),
            b'<' if rest.starts_with(b"</") => level.elements = level.elements.saturating_sub(1),
            b'/' if rest.starts_with(b"/>") => level.elements = level.elements.saturating_sub(1),
            b'<' if rest.get(1).is_some_and(|&next| is_word_byte(next) || next == b'>') => level.elements += 1,
            b'!' | b'~' | b'?' | b':' | b'=' | b'<' | b'@' => level.operators += 1,
            b'+' | b'-' | b'*' if !ends_operand(previous) => level.operators += 1,
            _ if is_word_byte(byte) => {
                length = rest.iter().position(|&byte| !is_word_byte(byte)).unwrap_or(rest.len());
                let word = &script[at..at + length];
                let starts_statement =
                    matches!(previous, b';' | b'}') || (on_new_line && previous != b')' && ends_operand(previous));
                if PREFIX_WORDS.contains(&word) {
                    level.operators += 1;
                } else if starts_statement && word != "else" && !script[..at].trim_end().ends_with("else") {
                    (level.operators, level.statements) = (0, 0);
                }
                level.statements += usize::from(STATEMENT_WORDS.contains(&word));
            }
            _ => {}
        }
        at += length;
        (previous, on_new_line) = (bytes[at - 1], false);
    }
    Ok(deepest)
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..)
}

fn ends_operand(byte: u8) -> bool {
    is_word_byte(byte) || matches!(byte, b')' | b']' | b'"' | b'\'' | b'`')
}

/// The length of the string that starts `bytes`; 1 for a quote that its line does not close.
fn quoted_length(bytes: &[u8]) -> usize {
    let mut at = 1;
    while let Some(&byte) = bytes.get(at).filter(|&&byte| byte != b'\n') {
        at += if byte == b'\\' { 2 } else { 1 };
        if byte == bytes[0] {
            return at;
        }
    }
    1
}
