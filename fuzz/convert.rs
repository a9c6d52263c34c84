//! Any bytes, as a shader: decoding, lexing, the preprocessor, the analysis and every rewrite.

#![no_main]

use glsl_multiview::source::decode::decode;
use glsl_multiview::{Options, UniformStyle, convert};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode("a", bytes.to_vec()) else { return };
    let mut options = Options::default();
    options.uniform_style = if bytes.len() % 2 == 0 { UniformStyle::Pair } else { UniformStyle::Array };
    for name in ["a.vert", "a.frag"] {
        let conversion = convert(name, &text, &options);
        assert_eq!(conversion.output.is_none(), conversion.diagnostics.iter().any(|found| found.is_error()));
        for diagnostic in conversion.diagnostics {
            let place = diagnostic.place.expect("every diagnostic has a place");
            assert!(place.source.text.get(place.range).is_some(), "the place is in the text");
        }
    }
});
