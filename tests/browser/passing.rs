//! Right conversions pass, and draw enough for that to mean something.

use crate::harness::{FIXTURES, MESH, Sandbox, fragment};

#[test]
fn the_fixtures_draw_the_same_in_each_eye() {
    let verified = Sandbox::new().verify(&[FIXTURES]);
    verified.assert_all_passed();
    assert!(verified.pairs().len() >= 6);
    for pair in verified.pairs() {
        let drawn = verified.drawn(pair["name"].as_str().unwrap());
        assert!(drawn.iter().all(|&pixels| pixels > 300), "{pair}");
    }
}

#[test]
fn other_numbers_of_views_and_the_array_style() {
    let sandbox = Sandbox::new();
    sandbox.plain("mesh");
    sandbox.plain("shadow");
    let columns = "attribute vec3 p; uniform vec4 mvp[4]; varying vec2 uv;
        void main() { uv = p.xy; gl_Position = mvp[0] * p.x + mvp[1] * p.y + mvp[2] * p.z + mvp[3]; }";
    sandbox.pair("columns", columns, &sandbox.read("src/mesh.frag"));
    for (views, flags) in
        [(1, ["--views", "1"]), (3, ["--views", "3"]), (4, ["--views", "4"]), (2, ["--uniform-style", "array"])]
    {
        let verified = sandbox.verify(&[&["src", "--single-view", "shadow.*"], &flags[..]].concat());
        verified.assert_all_passed();
        assert_eq!(["mesh", "columns", "shadow"].map(|name| verified.drawn(name).len()), [views, views, 1]);
    }
}

#[test]
fn renames_includes_and_defines_are_followed_as_a_host_does() {
    let sandbox = Sandbox::new();
    let declarations = "struct Lamp { mediump float active; }; uniform Lamp lamps[2]; uniform sampler2D texture;";
    let body = "gl_FragColor = texture2D(texture, uv) * lamps[1].active;";
    sandbox.pair("renamed", &MESH.replace("texCoord", "centroid"), &fragment(declarations, body));
    sandbox.write("src/near.glsl", "mediump vec4 near(sampler2D s) { return texture2D(s, vec2(0.3)); }\n");
    sandbox.write("src/lib/far.glsl", "mediump vec4 far(sampler2D s) { return texture2D(s, vec2(0.6)); }\n");
    let declarations = "#include \"near.glsl\"\n#include <far.glsl>\nuniform sampler2D map;";
    sandbox.painted("included", declarations, "gl_FragColor = near(map) * far(map);");
    sandbox.painted("defined", "// #version 300 es\n#version 100", "gl_FragColor = vec4(uv, BLUE, 1.0);");

    let flags = ["-I", "src/lib", "-D", "BLUE=0.25"];
    sandbox.convert(&flags);
    for source in [&["src"][..], &["src", "--converted", "out"]] {
        let verified = sandbox.verify(&[source, &flags].concat());
        verified.assert_all_passed();
        assert_eq!(verified.pairs().len(), 3);
    }
}

#[test]
fn an_original_in_es_300_is_drawn_in_webgl2() {
    let sandbox = Sandbox::new();
    let vertex = "#version 300 es
        in vec3 position; in uvec2 joints; in mat4 instance;
        uniform mat4 projectionMat, viewMat;
        layout(std140) uniform Object { mat4 model; mat2x3 frames[2]; uint chosen; };
        out vec3 shade;
        void main() {
          shade = frames[(joints.x + chosen) % 2u] * position.xy;
          gl_Position = projectionMat * viewMat * model * instance * vec4(position, 1.0);
        }";
    let fragment = "#version 300 es
        precision highp float;
        uniform highp sampler3D volume; uniform highp sampler2DArray layers;
        uniform highp sampler2DShadow shadow; uniform highp usampler2D ids;
        in vec3 shade;
        layout(location = 0) out vec4 color; layout(location = 2) out vec4 id;
        void main() {
          color = texture(volume, shade) * texture(layers, shade) + 0.2 * texture(shadow, shade);
          id = vec4(texture(ids, shade.xy)) / 255.0;
        }";
    sandbox.pair("modern", vertex, fragment);
    let verified = sandbox.verify(&["src"]);
    verified.assert_all_passed();
    let images = verified.pair("modern")["images"].as_array().unwrap();
    let attachments: Vec<_> = images.iter().map(|image| image["attachment"].as_str().unwrap()).collect();
    assert_eq!(attachments, ["color0", "color2", "depth"].repeat(2));
    assert!(verified.drawn("modern")[0] > 3000);
}

#[test]
fn a_prelude_goes_in_front_of_the_original_and_only_once_in_front_of_the_conversion() {
    let sandbox = Sandbox::new();
    let (declarations, main) = MESH.split_at(MESH.find("varying").unwrap());
    sandbox.write("engine/both.glsl", "precision mediump float;\nfloat half_of(float x) { return x / 2.0; }\n");
    sandbox.write("engine/vertex.glsl", declarations);
    sandbox.pair("piece", main, &fragment("", "gl_FragColor = vec4(uv, half_of(uv.x), 1.0);"));
    let preludes = ["--prelude", "engine/both.glsl", "--vertex-prelude", "engine/vertex.glsl"];
    let args = [&["src", "--strict", "--expect-per-view", "projectionMat"][..], &preludes].concat();
    sandbox.verify(&args).assert_all_passed();

    sandbox.convert(&preludes);
    let args = [&args[..], &["--converted", "out"]].concat();
    sandbox.verify(&args).assert_all_passed();
    sandbox.replace("engine/both.glsl", "2.0", "3.0");
    sandbox.verify(&args).assert("piece", "different pixels");
}
