//! Any text, as a script and as a page: finding shaders, and mapping edits back through escapes and holes.

#![no_main]

use glsl_multiview::{Edit, NoIncludes, Options, Source, inline};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut options = Options::default();
    options.validate = false;
    for name in ["a.js", "a.html"] {
        let converted = inline::convert(&Source::new(name, text), &options, &NoIncludes);
        assert_eq!(Edit::apply(text, &converted.edits), converted.text);
    }
});
