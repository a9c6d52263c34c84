//! Seeded property tests.

use glsl_multiview::manifest::Checked;
use glsl_multiview::{Code, Conversion, Options, convert};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::mutation::{Mutation, mutations, runner, tokens};
use crate::shaders::*;

/// The tokens with renames undone, and with the `_` that makes a name free taken off.
fn shape(text: &str, mutation: &Mutation) -> Vec<String> {
    let plain = |token: &str| {
        let bare = token.trim_end_matches("_2").trim_end_matches('_');
        mutation.renames.iter().find(|(name, _)| name == bare).map_or(bare, |(_, word)| word).to_owned()
    };
    tokens(text).into_iter().map(plain).collect()
}

#[test]
fn spacing_comments_and_awkward_names_make_no_difference() {
    let (files, options) = (fixtures(), Options::default());
    let property = |mutation: Mutation| {
        let mutated = mutation.apply(&files, "a");
        let results = mutated.convert_pair("a", &options).into_iter().zip(["a.vert", "a.frag"]);
        for (expected, (actual, name)) in files.convert_pair(&mutation.stem, &options).iter().zip(results) {
            let codes = |it: &Conversion| it.diagnostics.iter().map(|it| it.code).collect::<Vec<_>>();
            prop_assert_eq!(codes(&actual), codes(expected), "{:?}", messages(&actual));
            prop_assert_eq!(entry(&actual).naga, Checked::Passed);
            let split =
                |it| entry(it).per_view.iter().map(|uniform| (uniform.name.clone(), uniform.role)).collect::<Vec<_>>();
            prop_assert_eq!(split(&actual), split(expected));
            prop_assert_eq!(shape(text(&actual), &mutation), shape(text(expected), &mutation));
            for comment in ["/* texture2D */", "/* varying\n#endif */", "// gl_FragColor"] {
                prop_assert_eq!(text(&actual).matches(comment).count(), mutated.0[name].matches(comment).count());
            }
        }
        Ok(())
    };
    runner(200).run(&mutations(), property).unwrap();
}

#[test]
fn a_damaged_shader_is_converted_or_refused_with_a_place() {
    let shaders: Vec<_> = hard_shaders().0.into_iter().collect();
    let property = |(shader, cuts): (Index, Vec<(Index, Index, usize)>)| {
        let (name, text) = shader.get(&shaders);
        let mut pieces: Vec<&str> = text.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
        for (at, from, count) in cuts {
            let (at, from) = (at.index(pieces.len()), *from.get(&pieces));
            pieces.splice(at..(at + count / 2).min(pieces.len()), (count % 2 == 1).then_some(from));
        }
        let conversion = convert(name, &pieces.concat(), &Options::default());
        prop_assert!(
            conversion.diagnostics.iter().all(|it| it.code != Code::Internal && it.place.is_some()),
            "{:?}",
            messages(&conversion)
        );
        prop_assert_eq!(conversion.output.is_none(), conversion.diagnostics.iter().any(|it| it.is_error()));
        Ok(())
    };
    runner(1000)
        .run(&(any::<Index>(), proptest::collection::vec((any::<Index>(), any::<Index>(), 1..5_usize), 1..3)), property)
        .unwrap();
}
