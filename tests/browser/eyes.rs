//! Textures that differ per eye, and what pixels cannot show: a uniform that was only warned about.

use crate::harness::{MESH, Sandbox, fragment};

const LOOKUP: &str = "gl_FragColor = texture2D(eye, uv * 3.0) * texture2D(other, uv);";

/// The samplers named `eye` are to differ per eye.
fn with_textures(names: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    for name in names {
        sandbox.painted(name, "uniform sampler2D eye, other;", LOOKUP);
    }
    let body = "gl_FragColor = texture2D(eye[0], uv) - 0.5 * texture2D(eye[1], uv);";
    sandbox.painted("array", "uniform sampler2D eye[2];", body);
    sandbox
}

#[test]
fn a_per_view_sampler_must_reach_its_own_eye() {
    let sandbox = with_textures(&["right", "left-only", "swapped"]);
    sandbox.painted("cube", "uniform samplerCube eye;", "gl_FragColor = textureCube(eye, vec3(uv, 1.0));");
    sandbox.convert(&["--per-view", "eye"]);
    sandbox.replace("out/left-only.frag", "gl_ViewID_OVR", "0u");
    sandbox.edit_manifest(|shaders| shaders["swapped.frag"]["perView"][0]["views"].as_array_mut().unwrap().reverse());

    let verified = sandbox.verify(&["src", "--converted", "out"]);
    for name in ["right", "array", "cube"] {
        verified.assert(name, "passed");
    }
    assert_eq!(verified.mismatches("left-only"), ["color0 of view 1"]);
    assert_eq!(verified.mismatches("swapped"), ["color0 of view 0", "color0 of view 1"]);
    sandbox.verify(&["src", "--per-view", "eye", "--views", "4"]).assert_all_passed();
}

#[test]
fn a_layered_sampler_must_be_read_at_its_own_layer() {
    let sandbox = with_textures(&["right", "first-layer", "other-layer", "unlisted", "given", "shadow"]);
    sandbox.painted("renamed", "uniform sampler2D texture;", "gl_FragColor = texture2D(texture, uv);");
    sandbox.write("green.bmp", crate::inputs::green_image());
    sandbox.write("glsl-multiview.toml", "[[override]]\nfiles = ['given.*']\nverify.textures.eye = 'green.bmp'");
    sandbox.convert(&["--layered", "eye,texture", "--single-view", "shadow.*"]);
    sandbox.replace("out/first-layer.frag", "gl_ViewID_OVR", "0u");
    sandbox.replace("out/other-layer.frag", "gl_ViewID_OVR", "(1u - gl_ViewID_OVR)");
    sandbox.edit_manifest(|shaders| drop(shaders["unlisted.frag"].as_object_mut().unwrap().remove("layered")));

    let verified = sandbox.verify(&["src", "--converted", "out"]);
    for name in ["right", "array", "renamed", "given", "shadow"] {
        verified.assert(name, "passed");
    }
    assert_eq!(verified.mismatches("first-layer"), ["color0 of view 1"]);
    assert_eq!(verified.mismatches("other-layer"), ["color0 of view 0", "color0 of view 1"]);
    verified.assert("unlisted", "different pixels");
}

#[test]
fn strict_fails_on_a_warning_although_the_pixels_agree() {
    let sandbox = Sandbox::new();
    let declarations = "uniform sampler2D grab; uniform mediump vec2 resolution;";
    sandbox.painted("grab", declarations, "gl_FragColor = texture2D(grab, gl_FragCoord.xy / resolution);");
    let skinned = MESH.replace("varying", "uniform mat4 bones[62];\nvarying");
    let skinned = skinned.replace("* position", "* bones[int(texCoord.x)] * position");
    sandbox.pair("skinned", &skinned, &fragment("", "gl_FragColor = uv.xyxy;"));
    sandbox.convert(&[]);

    for (shader, code) in [("src/grab.frag", "per-view-texture"), ("src/skinned.vert", "uniform-budget")] {
        for flags in [&["--strict"][..], &["--strict", "--converted", "out"]] {
            let verified = sandbox.verify(&[&[shader], flags].concat());
            assert_eq!((verified.code, &verified.json["diagnostics"][0]["code"]), (1, &code.into()), "{flags:?}");
        }
    }
    // It is the folder's conversion that counts, whatever flags this run has.
    let cured = ["src/grab.frag", "--strict", "--converted", "out", "--layered", "grab"];
    assert_eq!(sandbox.verify(&cured).code, 1);
    sandbox.convert(&["--layered", "grab"]);
    sandbox.verify(&cured[..4]).assert_all_passed();
}
