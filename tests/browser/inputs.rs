//! The inputs that are made up, and those that the config gives.

use crate::harness::{Sandbox, fragment};

const FLAT: &str =
    "attribute vec2 corner; varying vec2 uv; void main() { uv = corner; gl_Position = vec4(corner, 0, 1); }";
const ALL_PIXELS: u64 = 128 * 128;

#[test]
fn vertex_shaders_of_many_kinds_draw_and_do_so_the_same_each_time() {
    let sandbox = Sandbox::new();
    let shaders = [
        (
            "terse",
            "attribute vec2 b; attribute vec3 a; uniform mat4 c, d;",
            "uv = b; gl_Position = c * d * vec4(a, 1);",
        ),
        (
            "rows",
            "attribute vec4 v0; uniform vec4 c[4];",
            "uv = v0.xy; gl_Position = vec4(dot(c[0], v0), dot(c[1], v0), dot(c[2], v0), dot(c[3], v0));",
        ),
        (
            "skinned",
            "attribute vec4 position, skinIndex, skinWeight; uniform mat4 bones[8], viewProjection;",
            "mat4 skin = mat4(0); for (int i = 0; i < 4; i++) skin += bones[int(skinIndex[i])] * skinWeight[i];
             uv = skinWeight.xy; gl_Position = viewProjection * skin * position;",
        ),
        (
            "bone-texture",
            "attribute vec4 position; attribute float joint; uniform sampler2D boneTexture; uniform int boneTextureSize;
             vec4 column(float i) {
               return texture2D(boneTexture, vec2((4.0 * joint + i + 0.5) / float(boneTextureSize), 0));
             }",
            "uv = position.xy; gl_Position = mat4(column(0.0), column(1.0), column(2.0), column(3.0)) * position;",
        ),
        (
            "sky",
            "attribute vec3 position; uniform mat4 projection, view;",
            "uv = position.xy; gl_Position = (projection * vec4(mat3(view) * position, 1)).xyww;",
        ),
        (
            "struct",
            "struct Camera { mat4 view, projection; }; uniform Camera cameras[2]; attribute vec4 position;",
            "uv = position.xy; gl_Position = cameras[1].projection * cameras[1].view * position;",
        ),
        (
            "instanced",
            "attribute vec3 instanceOffset, position; attribute mat4 instanceMatrix; uniform mat4 mvp;",
            "uv = position.xy; gl_Position = mvp * instanceMatrix * vec4(position + instanceOffset, 1);",
        ),
        ("misnamed", "attribute vec4 position; uniform mat4 view;", "uv = position.xy; gl_Position = view * position;"),
    ];
    let paint = fragment("", "gl_FragColor = vec4(uv, 0.5, 1.0);");
    for (name, declarations, body) in shaders {
        sandbox.pair(name, &format!("{declarations}\nvarying vec2 uv;\nvoid main() {{ {body} }}\n"), &paint);
    }
    let verified = sandbox.verify(&["src", "--report", "1.html"]);
    verified.assert_all_passed();
    for (name, ..) in shaders {
        assert!(verified.drawn(name).iter().all(|&pixels| pixels > ALL_PIXELS / 10), "{}", verified.pair(name));
    }
    sandbox.verify(&["src", "--report", "2.html"]);
    assert!(sandbox.read("1.html") == sandbox.read("2.html"), "two runs drew different pictures");
}

/// A bitmap of three green pixels, a size that WebGL1 cannot mipmap.
pub fn green_image() -> Vec<u8> {
    let header = [66, 0, 54, 40, 3, 1, 24 << 16 | 1, 0, 12, 0, 0, 0, 0].map(u32::to_le_bytes).concat();
    [&b"BM"[..], &header, &[0, 255, 0].repeat(3), &[0; 3]].concat()
}

#[test]
fn the_config_gives_geometry_uniforms_and_textures() {
    let sandbox = Sandbox::new();
    let draws_if = |name: &str, declarations: &str, condition: &str| {
        let body = format!("if (!({condition})) discard; gl_FragColor = vec4(1);");
        sandbox.pair(name, FLAT, &fragment(&format!("precision mediump float; {declarations}"), &body));
    };
    let declarations = "struct Key { int code; }; uniform Key keys[2]; uniform float list[3]; uniform bool open;";
    draws_if("uniforms", declarations, "keys[1].code == 77 && list[2] == 40.0 && open");
    draws_if("color", "uniform sampler2D red;", "texture2D(red, uv) == vec4(1, 0, 0, 1)");
    draws_if("image", "uniform sampler2D green;", "texture2D(green, uv) == vec4(0, 1, 0, 1)");
    draws_if("sky", "uniform samplerCube green;", "textureCube(green, vec3(uv, 1)) == vec4(0, 1, 0, 1)");
    draws_if("garbled", "uniform sampler2D text;", "texture2D(text, uv).a > 0.0");
    draws_if("short", "uniform vec3 short3;", "short3.x > 0.0");
    for name in ["triangle", "ball"] {
        draws_if(name, "", "true");
    }
    sandbox.write("green.bmp", green_image());
    sandbox.write(
        "glsl-multiview.toml",
        r#"
        [verify]
        uniforms = { "keys[1].code" = 77, "list[2]" = 40, open = true, short3 = [1, 2] }
        textures = { red = [1, 0, 0, 1], green = "green.bmp" }
        [[override]]
        files = ["triangle.*"]
        verify.attributes.corner = [[-1, -1], [0, -1], [-1, 0]]
        [[override]]
        files = ["ball.frag"]
        verify.geometry = "sphere"
        [[override]]
        files = ["garbled.*"]
        verify.textures.text = "src/garbled.vert"
        "#,
    );
    let verified = sandbox.verify(&["src"]);
    for name in ["uniforms", "color", "image", "sky"] {
        assert_eq!(verified.drawn(name), [ALL_PIXELS; 2], "{name}");
    }
    assert!(verified.drawn("triangle")[0].abs_diff(ALL_PIXELS / 8) < 64);
    assert!((ALL_PIXELS / 2..ALL_PIXELS * 2 / 3).contains(&verified.drawn("ball")[0]));
    verified.assert("garbled", "failed config");
    assert_eq!(verified.pair("short")["message"], "the config gives short3 2 numbers, but it takes 3");
}
