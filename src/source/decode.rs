//! Bytes to text, in whichever encoding an editor saved them.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Code, Diagnostic};

/// The text of a shader, a config file or a manifest, without a byte-order mark or a trailing NUL.
///
/// # Errors
/// If the bytes are not text. `name` is for that message.
pub fn decode(name: &str, bytes: Vec<u8>) -> Result<String, Diagnostic> {
    let (mut text, _) = decode_losslessly(name, bytes)?;
    // A NUL ends a C string, and a Ctrl-Z a DOS file. An editor may have put a line end after either.
    let is_terminator = |c| matches!(c, '\0' | '\x1a');
    let tail = text.split_off(text.trim_end_matches(|c| is_terminator(c) || c == '\r' || c == '\n').len());
    text.extend(tail.chars().filter(|&c| !is_terminator(c)));
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    if text.contains('\0') {
        return Err(Diagnostic::error(
            Code::Encoding,
            format!("{name} holds NUL bytes, so it looks like a binary file"),
        )
        .with_help("if it is text, save it as UTF-8"));
    }
    Ok(text)
}

/// How a file was saved, so that an edited text can be saved alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SavedAs {
    encoding: &'static Encoding,
    byte_order_mark: bool,
}

/// UTF-8, with no byte-order mark.
impl Default for SavedAs {
    fn default() -> Self {
        Self { encoding: UTF_8, byte_order_mark: false }
    }
}

/// The text of a file and the way back: [`SavedAs::encode`] turns this text into the same bytes.
///
/// # Errors
/// If the bytes are UTF-32, or broken UTF-16.
pub fn decode_losslessly(name: &str, mut bytes: Vec<u8>) -> Result<(String, SavedAs), Diagnostic> {
    let refuse = |what: &str| Diagnostic::error(Code::Encoding, format!("{name} {what}")).with_help("save it as UTF-8");
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(refuse("is saved as UTF-32"));
    }
    let marked = Encoding::for_bom(&bytes);
    bytes.drain(..marked.map_or(0, |(_, length)| length));
    let saved_as = |encoding| SavedAs { encoding, byte_order_mark: marked.is_some() };

    let encoding = marked.map_or_else(|| unmarked_utf16(&bytes).unwrap_or(UTF_8), |(encoding, _)| encoding);
    if encoding != UTF_8 {
        // A C string's terminator may have been added as one byte.
        if bytes.len() % 2 == 1 && bytes.ends_with(&[0]) {
            bytes.pop();
        }
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        let text = text.ok_or_else(|| refuse("starts as UTF-16, but is cut short or damaged"))?;
        return Ok((text.into_owned(), saved_as(encoding)));
    }
    Ok(match String::from_utf8(bytes) {
        Ok(text) => (text, saved_as(UTF_8)),
        Err(error) => {
            let (text, encoding) = decode_code_page(error.as_bytes());
            (text, saved_as(encoding))
        }
    })
}

impl SavedAs {
    /// The bytes of `text` in this encoding.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let units = || self.byte_order_mark.then_some(0xfeff).into_iter().chain(text.encode_utf16());
        if self.encoding == UTF_16LE {
            units().flat_map(u16::to_le_bytes).collect()
        } else if self.encoding == UTF_16BE {
            units().flat_map(u16::to_be_bytes).collect()
        } else {
            let mark = if self.byte_order_mark { "\u{feff}" } else { "" };
            [mark.as_bytes(), &self.encoding.encode(text).0].concat()
        }
    }
}

/// Code is mostly ASCII, so in UTF-16 every other byte is zero and the rest seldom are.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(1024)];
    if !sample.contains(&0) {
        return None;
    }
    let zeros_from = |start| sample.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    let dominates = |many: usize, few: usize| many > 1 && many * 8 > sample.len() && many > few * 4;
    let (even, odd) = (zeros_from(0), zeros_from(1));
    dominates(odd, even).then_some(UTF_16LE).or(dominates(even, odd).then_some(UTF_16BE))
}

/// GLSL outside comments is ASCII, so a wrong guess can garble only a comment.
fn decode_code_page(bytes: &[u8]) -> (String, &'static Encoding) {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let (text, _) = guess.decode_without_bom_handling(bytes);
    if *guess.encode(&text).0 == *bytes {
        return (text.into_owned(), guess);
    }
    // Windows-1252 gives each byte a character of its own, so it always has a way back.
    (WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned(), WINDOWS_1252)
}

#[cfg(test)]
mod tests {
    use super::{decode, decode_losslessly};

    fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(to_bytes).collect()
    }

    #[test]
    fn each_way_of_saving_gives_the_text_and_has_a_way_back() {
        let latin = "// café, © 2024 – “déjà vu”\r\nvoid main() {}";
        let japanese = "// 頂点シェーダーの機能\nvoid main() {}";
        let marked = format!("\u{feff}{latin}");
        for (bytes, text) in [
            (marked.clone().into_bytes(), latin),
            (utf16(&marked, u16::to_le_bytes), latin),
            (utf16(&marked, u16::to_be_bytes), latin),
            (utf16(latin, u16::to_le_bytes), latin),
            (utf16(japanese, u16::to_be_bytes), japanese),
            (encoding_rs::WINDOWS_1252.encode(latin).0.into_owned(), latin),
            (encoding_rs::SHIFT_JIS.encode(japanese).0.into_owned(), japanese),
            (format!("{latin}\0\0").into_bytes(), latin),
            (b"a\0\n".to_vec(), "a\n"),
        ] {
            assert_eq!(decode("a", bytes.clone()).unwrap(), text);
            let (whole, saved_as) = decode_losslessly("a", bytes.clone()).unwrap();
            assert_eq!(saved_as.encode(&whole), bytes);
        }
    }

    #[test]
    fn what_is_not_text_is_named() {
        for (bytes, cause) in [
            (&b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"[..], "binary"),
            (b"\xff\xfe\0\0v\0\0\0", "UTF-32"),
            (b"\xff\xfev\0o", "UTF-16"),
        ] {
            assert!(decode("a", bytes.to_vec()).unwrap_err().message.contains(cause), "{cause}");
        }
    }
}
