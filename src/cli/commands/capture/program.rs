//! A program that the page linked, and the name that its files get.

use serde::Deserialize;

/// three.js leaves the first empty unless the material has a name, and gives its class in the second.
const NAMING_MACROS: [&str; 2] = ["SHADER_NAME", "SHADER_TYPE"];
const MAX_LABEL_BYTES: usize = 64;

/// As `js/src/viewer/capture.js` sends it.
#[derive(Deserialize, Hash)]
pub struct Program {
    pub vertex: String,
    pub fragment: String,
    /// The browser's log, if it did not link.
    pub fault: Option<String>,
}

impl Program {
    /// `MeshPhongMaterial-1a2b3c4d`. It depends on the text alone, so neither the order of links nor
    /// the page's other programs change it, and labels that differ only in case get different files.
    pub fn name(&self) -> String {
        // Effects share one vertex shader, so the fragment shader's name says more.
        let labels = NAMING_MACROS.iter().flat_map(|name| [label(&self.fragment, name), label(&self.vertex, name)]);
        let label = labels.flatten().next().unwrap_or_else(|| "program".to_owned());
        let checksum = crc32fast::hash([&*self.vertex, &*self.fragment].join("\0").as_bytes());
        format!("{label}-{checksum:08x}")
    }
}

/// Whether [`Program::name`] could have given this.
pub fn is_name(stem: &str) -> bool {
    stem.rsplit_once('-').is_some_and(|(_, checksum)| checksum.len() == 8 && u32::from_str_radix(checksum, 16).is_ok())
}

/// The words of a macro's value that are safe in a file name on any system, without those for a stage.
fn label(text: &str, macro_name: &str) -> Option<String> {
    let value = text.lines().find_map(|line| value_of(line, macro_name))?;
    let words = value.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let words: Vec<_> = words.filter(|word| !matches!(*word, "" | "vertex" | "fragment")).collect();
    let mut label = words.join("-");
    label.truncate(MAX_LABEL_BYTES);
    if label.is_empty() { None } else { Some(label) }
}

fn value_of<'a>(line: &'a str, macro_name: &str) -> Option<&'a str> {
    let definition = line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("define")?;
    let value = definition.trim_start().strip_prefix(macro_name)?.strip_prefix([' ', '\t'])?;
    value.split("//").next()?.split("/*").next()
}

#[cfg(test)]
mod tests {
    use super::{Program, is_name};

    #[test]
    fn a_name_is_readable_and_safe() {
        let long = format!("#define SHADER_NAME {}", "x".repeat(1000));
        for (vertex, fragment, label) in [
            ("", "", "program"),
            ("#define SHADER_NAME MeshPhongMaterial\r\n", "", "MeshPhongMaterial"),
            ("", "#define SHADER_TYPE MeshBasicMaterial\n#define SHADER_NAME \n", "MeshBasicMaterial"),
            ("#define SHADER_NAME vertex:postprocess", "#define SHADER_NAME fragment:blur", "blur"),
            (" # define\tSHADER_NAME sky_box // at night", "#define SHADER_NAMES 2", "sky_box"),
            ("#define SHADER_NAME ../../.ssh/a\\b:c\u{1b}", "", "ssh-a-b-c"),
            ("#define SHADER_NAME --out NUL.txt", "#define SHADER_NAME 水", "out-NUL-txt"),
            (&long, "", &"x".repeat(64)),
        ] {
            let name = Program { vertex: vertex.into(), fragment: fragment.into(), fault: None }.name();
            assert_eq!(name.rsplit_once('-').unwrap().0, label);
            assert!(is_name(&name));
        }
    }
}
