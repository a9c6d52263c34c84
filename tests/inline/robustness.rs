use glsl_multiview::Code;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{VERTEX, convert, converted, left_alone};

/// What opens a level, what is innermost, and what closes a level.
const NESTS: &[(&str, &str, &str)] = &[
    ("(", "1", ")"),
    ("[", "1", "]"),
    ("{", "", "}"),
    ("f(\")\",", "1", ")"),
    ("`${", "1", "}`"),
    ("x={a:", "1", "}"),
    ("!", "a", ""),
    ("- ", "a", ""),
    ("new ", "a", ""),
    ("a=>", "a", ""),
    ("a=\n", "a", ""),
    ("a**", "a", ""),
    ("a?b:", "a", ""),
    ("a:\n", "a", ""),
    ("if(a)\n", "a", ""),
    ("if(a)b;else ", "a", ""),
    ("if(a){}\nelse\n", "a", ""),
    ("<a>", "", "</a>"),
    ("<a>b,\nc", "", "</a>"),
    ("function f(){", "", "}"),
    ("class A{m(){", "", "}}"),
];

fn nested((open, core, close): (&str, &str, &str), depth: usize) -> String {
    format!("const vs = `{VERTEX}`;\n{}{core}{};", open.repeat(depth), close.repeat(depth))
}

#[test]
fn deep_nesting_is_refused() {
    for &nest in NESTS {
        let result = convert("app.tsx", &nested(nest, 100_000));
        assert_eq!(result.diagnostics.iter().map(|error| error.code).collect::<Vec<_>>(), [Code::Limit], "{nest:?}");
    }
}

#[test]
fn nesting_under_the_limit_fits_the_stack() {
    for &nest in NESTS {
        let is_read = |depth: &usize| !convert("app.tsx", &nested(nest, *depth)).shaders.is_empty();
        assert!([3990, 1990, 1300, 990].iter().any(is_read), "{nest:?}");
    }
}

#[test]
fn long_flat_code_is_not_taken_for_deep() {
    for link in ["+'a'", "+a", ".a", ".a()", "||a", ",a=1", "\na=b", "\nif(a){b}", ";a<b", ";<a b='c'/>"] {
        converted("app.js", &format!("const vs = `{VERTEX}`;\na{}", link.repeat(10_000)));
    }
}

#[test]
fn a_script_that_does_not_parse_is_left_alone() {
    left_alone(&format!("const vs = `{VERTEX}`;\nconst = ;"), "", "does not parse");
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_text_causes_a_panic(
        name in prop::sample::select(vec!["a.js", "a.html"]),
        cuts in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(vec![
            "${a}", "${n}", "' + a + '", "', , '", "', a, '", "\\", "\\u", "\\\n", "\r", "é", "\0", "`", "<", "//", "/*",
        ])), 1..4),
    ) {
        let mut text = format!("const n = 2; a = `{VERTEX}`; b = ['{VERTEX}'].join('\\n');");
        if name == "a.html" {
            text = format!("<script type=x-shader>{VERTEX}</script><script>{text}</script>");
        }
        for (at, insertion) in cuts {
            text.insert_str(text.floor_char_boundary(at.index(text.len())), insertion);
        }
        let result = convert(name, &text);
        let broke_script = |text: &str| convert(name, text).diagnostics.iter().any(|it| it.message.contains("does not parse"));
        prop_assert!(broke_script(&text) || !broke_script(&result.text), "{}", result.text);
    }
}
