//! The warning for a split that takes a stage past the uniforms that WebGL2 guarantees.

use glsl_multiview::convert;

use crate::shaders::*;

/// The counts in the warning for a vertex shader that has an MVP, and uses each of `uniforms`.
fn counts(uniforms: &[&str]) -> Option<String> {
    let name = |declaration: &str| declaration.split([' ', '[']).nth(1).unwrap().to_owned();
    let declarations: String = uniforms.iter().map(|it| format!("uniform {it};\n")).collect();
    let uses: String = uniforms.iter().map(|it| format!("{};", name(it))).collect();
    let source = format!(
        "struct Lamp {{ vec3 at; float power; }}; uniform mat4 mvp, unused[9];\n{declarations}\
         void main() {{ {uses} gl_Position = mvp[3]; }}"
    );
    let warning = messages(&vertex(&source)).into_iter().find(|message| message.starts_with("uniform-budget"))?;
    Some(warning.split_once(" from ")?.1.split_once(" uniform")?.0.to_owned())
}

#[test]
fn only_a_split_that_crosses_the_limit_is_warned_about() {
    assert_eq!(counts(&["mat4 bones[60]", "mat4 view", "mat3 normalView"]).unwrap(), "251 to 262");
    assert_eq!(counts(&["vec4 a[248]"]), None);
    assert_eq!(counts(&["vec4 a[249]"]).unwrap(), "253 to 257");
    assert_eq!(counts(&["vec4 a[253]"]), None);
}

#[test]
fn small_values_share_rows_as_webgl_packs_them() {
    assert_eq!(counts(&["vec3 a[248]", "float b[248]"]), None);
    assert_eq!(counts(&["vec2 a[249]", "vec2 b[249]"]).unwrap(), "253 to 257");
    assert_eq!(counts(&["float a[250]"]).unwrap(), "254 to 258");
    assert_eq!(counts(&["mat2 a[125]"]).unwrap(), "254 to 258");
    assert_eq!(counts(&["Lamp a[251]"]).unwrap(), "255 to 259");
}

#[test]
fn a_fragment_shader_has_fewer_vectors_and_sixteen_textures() {
    let source = "uniform lowp vec4 a[223], cameraPosition; void main() { gl_FragColor = a[0] + cameraPosition; }";
    assert!(messages(&fragment(source))[0].contains("from 224 to 225 uniform vectors, and WebGL2 guarantees 224"));
    let source = "uniform sampler2D a[15], b; void main() { texture2D(a[0], vec2(0)); texture2D(b, vec2(0)); }";
    let conversion = convert("a.frag", source, &options(|it| it.per_view = vec!["b".to_owned()]));
    assert!(messages(&conversion)[0].contains("from 16 to 17 texture units"));
}
