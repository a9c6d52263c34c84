//! Changes to a shader that must not change what it means.

use proptest::prelude::*;
use proptest::sample::{Index, subsequence};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::shaders::{Files, fixtures};

/// Free in WebGL1, and reserved, built in or written by the conversion in ES 3.00.
pub const AWKWARD: &[&str] = &[
    "smooth",
    "layout",
    "case",
    "uint",
    "centroid",
    "filter",
    "active",
    "patch",
    "common",
    "mat2x3",
    "texture",
    "textureLod",
    "inverse",
    "transpose",
    "tanh",
    "fragColor",
    "fragData",
    "originalMain",
    "num_views",
    "leftProjectionMat",
];
const GAPS: &[&str] = &[" ", "\t", "  ", "/* texture2D */", " /* varying\n#endif */ "];
const GAPS_IN_CODE: &[&str] = &["\n", "\r\n", " // gl_FragColor\n"];

pub fn runner(cases: u32) -> TestRunner {
    let config = Config { cases, max_shrink_iters: 50, failure_persistence: None, ..Config::default() };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
}

/// Words, numbers and operators, without comments. A directive ends with a `"\n"`.
pub fn tokens(text: &str) -> Vec<&str> {
    let (mut tokens, mut rest, mut in_directive) = (Vec::new(), text, false);
    while let Some(first) = rest.chars().next() {
        let run = |accept: &dyn Fn(char) -> bool| rest.find(|c| !accept(c)).unwrap_or(rest.len());
        let (length, keep) = match first {
            _ if rest.starts_with("//") => (run(&|c| c != '\n'), false),
            _ if rest.starts_with("/*") => (rest.find("*/").unwrap() + 2, false),
            '\n' => (1, std::mem::take(&mut in_directive)),
            _ if first.is_whitespace() => (1, false),
            _ if first.is_ascii_digit() => (run(&|c| c.is_alphanumeric() || c == '.'), true),
            _ if first.is_alphabetic() || first == '_' => (run(&|c| c.is_alphanumeric() || c == '_'), true),
            _ => (run(&|c| "<>=!&|".contains(c)).max(1), true),
        };
        in_directive |= first == '#';
        tokens.extend(keep.then_some(&rest[..length]));
        rest = &rest[length..];
    }
    tokens
}

#[derive(Debug, Clone)]
pub struct Mutation {
    pub stem: String,
    /// From the author's name to an awkward word.
    pub renames: Vec<(String, &'static str)>,
    gaps: Vec<Index>,
}

/// The names that a pair declares, but for uniforms and attributes, whose names say what they are.
fn own_names(files: &Files, stem: &str) -> Vec<String> {
    let texts = ["vert", "frag"].map(|extension| tokens(&files.0[&format!("{stem}.{extension}")])).concat();
    let is_type = |word: &str| ["float", "vec2", "vec3", "vec4", "mat4"].contains(&word);
    let declared = texts.windows(3).filter(|run| {
        !["uniform", "attribute"].contains(&run[0]) && is_type(run[1]) && run[2].starts_with(char::is_alphabetic)
    });
    let names: std::collections::BTreeSet<_> = declared.map(|run| run[2].to_owned()).collect();
    names.into_iter().collect()
}

pub fn mutations() -> impl Strategy<Value = Mutation> {
    let files = fixtures();
    let stems: Vec<String> = files.stems().map(str::to_owned).collect();
    proptest::sample::select(stems).prop_flat_map(move |stem| {
        let names = own_names(&files, &stem);
        let chosen = subsequence(names.clone(), 1..=names.len());
        (chosen, Just(AWKWARD.to_vec()).prop_shuffle(), proptest::collection::vec(any::<Index>(), 61)).prop_map(
            move |(names, words, gaps)| Mutation {
                stem: stem.clone(),
                renames: names.into_iter().zip(words).collect(),
                gaps,
            },
        )
    })
}

impl Mutation {
    /// The pair, under the stem `name`.
    pub fn apply(&self, files: &Files, name: &str) -> Files {
        let mutated =
            |extension| (format!("{name}.{extension}"), self.rewrite(&files.0[&format!("{}.{extension}", self.stem)]));
        Files(["vert", "frag"].map(mutated).into())
    }

    fn rewrite(&self, text: &str) -> String {
        let (tokens, mut result, mut in_directive) = (tokens(text), String::new(), false);
        for (at, (&token, gap)) in tokens.iter().zip(self.gaps.iter().cycle()).enumerate() {
            result += if token == "#" { "\n" } else { "" };
            result += self.renames.iter().find(|(name, _)| name == token).map_or(token, |(_, word)| word);
            in_directive = token == "#" || in_directive && token != "\n";
            let opens_parameters = at > 0 && tokens[at - 1] == "define" && tokens[at + 1] == "(";
            let gaps = if in_directive { GAPS.to_vec() } else { [GAPS, GAPS_IN_CODE].concat() };
            result += if token == "/" { " " } else { "" };
            result += if opens_parameters { "" } else { gaps[gap.index(gaps.len())] };
        }
        result
    }
}
