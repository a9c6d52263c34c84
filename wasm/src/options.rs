//! The options that a page may give, named as in the Node API.

use glsl_multiview::source::Prelude;
use glsl_multiview::{Extension, Options, Source, Stage, UniformStyle};
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(try_from = "Given")]
pub struct PageOptions(pub Options);

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
struct Given {
    views: Option<u8>,
    per_view: Vec<String>,
    shared: Vec<String>,
    layered: Vec<String>,
    single_view: bool,
    uniform_style: UniformStyle,
    extension: Extension,
    defines: Vec<String>,
    strict: bool,
    prelude: Option<String>,
    vertex_prelude: Option<String>,
    fragment_prelude: Option<String>,
}

impl TryFrom<Given> for PageOptions {
    type Error = String;

    fn try_from(given: Given) -> Result<Self, String> {
        let lists = [&given.per_view, &given.shared, &given.layered];
        let is_in_two = |name: &&String| lists.iter().filter(|list| list.contains(name)).count() > 1;
        if let Some(name) = lists.into_iter().flatten().find(is_in_two) {
            return Err(format!("`{name}` is in more than one of perView, shared and layered"));
        }
        let mut options = Options::default();
        options.views = given.views.unwrap_or(options.views);
        options.per_view = given.per_view;
        options.shared = given.shared;
        options.layered = given.layered;
        options.single_view = given.single_view;
        options.uniform_style = given.uniform_style;
        options.extension = given.extension;
        options.defines = given.defines.iter().map(|define| define.parse()).collect::<Result<_, _>>()?;
        options.strict = given.strict;
        for (name, text, stage) in [
            ("prelude", given.prelude, None),
            ("vertexPrelude", given.vertex_prelude, Some(Stage::Vertex)),
            ("fragmentPrelude", given.fragment_prelude, Some(Stage::Fragment)),
        ] {
            options.preludes.extend(text.map(|text| Prelude::new(Source::new(name, text), stage)));
        }
        options.validate = false;
        Ok(Self(options))
    }
}
