//! Conversions that were broken on purpose fail, and what proves nothing does not pass.

use crate::harness::{FIXTURES, MESH, Sandbox, text};

#[test]
fn the_fixtures_differ_with_left_and_right_swapped() {
    let sandbox = Sandbox::new();
    assert!(sandbox.run(&["convert", FIXTURES, "--out", "out"]).status.success());
    let mut swapped = Vec::new();
    sandbox.edit_manifest(|shaders| {
        for (name, entry) in shaders.as_object_mut().unwrap() {
            for uniform in entry["perView"].as_array_mut().unwrap() {
                uniform["views"].as_array_mut().unwrap().reverse();
                swapped.push(name.clone());
            }
        }
    });
    let verified = sandbox.verify(&[FIXTURES, "--converted", "out"]);
    for pair in verified.pairs() {
        let has_camera = swapped.iter().any(|name| pair["vertex"] == **name || pair["fragment"] == **name);
        assert_eq!(pair["status"], if has_camera { "different" } else { "passed" }, "{pair}");
    }
    assert!(verified.count("different") >= 5);
    assert_eq!(verified.code, 1);
}

#[test]
fn each_kind_of_damage_shows() {
    let sandbox = Sandbox::new();
    let broken = |name: &str, declarations: &str, body: &str, from: &'static str, to: &'static str| {
        sandbox.painted(name, declarations, body);
        (format!("out/{name}.frag"), from, to)
    };
    let [lod, depth, buffers] = ["shader_texture_lod", "frag_depth", "draw_buffers"]
        .map(|name| format!("#extension GL_EXT_{name} : require\n"));
    let (map, paint) = (lod + "uniform sampler2D map;", "gl_FragColor = vec4(uv, 0.5, 1.0);");
    let damage = [
        broken("color", "", paint, "0.5", "0.52"),
        broken("rounding", "", paint, "0.5", "0.504"),
        broken("alpha", "", paint, "1.0", "0.9"),
        broken("syntax", "", paint, "0.5", "0.5 +"),
        broken("link", "", paint, "uv", "st"),
        broken("level", &map, "gl_FragColor = texture2DLodEXT(map, uv, 2.0);", "2.0", "3.0"),
        broken("bias", &map, "gl_FragColor = texture2D(map, uv, 0.5);", ", 0.5)", ")"),
        broken("sampler", "uniform sampler2D s[2];", "gl_FragColor = texture2D(s[0], uv);", "s[0]", "s[1]"),
        broken("face", "uniform samplerCube s;", "gl_FragColor = textureCube(s, vec3(uv, 2.0));", "2.0", "-2.0"),
        broken("depth", &depth, &format!("{paint} gl_FragDepthEXT = uv.x * 0.75;"), "0.75", "0.751"),
        broken("buffer", &buffers, "gl_FragData[0] = uv.xyxy; gl_FragData[2] = uv.yxyx;", "yxyx", "yxyy"),
        broken("on", "uniform bool b;", "gl_FragColor = vec4(uv, b ? 0.25 : 0.75, 1.0);", "0.25", "0.35"),
        broken("off", "uniform bool b;", "gl_FragColor = vec4(uv, b ? 0.25 : 0.75, 1.0);", "0.75", "0.85"),
        broken("back", "", "gl_FragColor = vec4(uv, gl_FrontFacing ? 0.25 : 0.75, 1.0);", "0.75", "0.85"),
        broken("appears", "", &format!("if (uv.x < 2.0) discard; {paint}"), "2.0", "-2.0"),
    ];
    sandbox.pair(
        "size",
        &MESH.replace("uv =", "gl_PointSize = 4.0 + texCoord.x; uv ="),
        &sandbox.read("src/color.frag"),
    );
    sandbox.plain("views");
    sandbox.plain("missing");
    sandbox.convert(&[]);
    for (file, from, to) in damage {
        sandbox.replace(&file, from, to);
    }
    sandbox.replace("out/size.vert", "4.0", "6.0");
    sandbox.replace("out/views.vert", "num_views = 2", "num_views = 3");
    std::fs::remove_file(sandbox.path("out/missing.frag")).unwrap();

    let verified = sandbox.verify(&["src", "--converted", "out"]);
    for name in ["color", "alpha", "level", "bias", "sampler", "face", "on", "off", "back", "appears", "size"] {
        verified.assert(name, "different pixels");
    }
    assert_eq!(verified.mismatches("depth"), ["depth of view 0", "depth of view 1"]);
    assert_eq!(verified.mismatches("buffer"), ["color2 of view 0", "color2 of view 1"]);
    verified.assert("rounding", "passed");
    verified.assert("syntax", "failed compile");
    assert!(verified.pair("syntax")["log"].as_str().unwrap().contains("syntax error"));
    verified.assert("link", "failed link");
    verified.assert("views", "failed draw");
    verified.assert("missing", "refused io");
    assert_eq!(verified.code, 1);
}

#[test]
fn a_missed_split_shows_in_the_right_eye() {
    let sandbox = Sandbox::new();
    for name in ["flagged", "configured", "valued", "shared"] {
        sandbox.painted(name, &format!("uniform mediump vec3 {name};"), &format!("gl_FragColor = vec4({name}, 1.0);"));
    }
    let config = "[verify]\nper-view = ['configured']\nuniforms.valued = { views = [[0, 0, 0], [1, 1, 1]] }";
    sandbox.write("glsl-multiview.toml", config);

    let missed = sandbox.verify(&["src", "--expect-per-view", "flagged,misspelt"]);
    for name in ["flagged", "configured", "valued"] {
        assert_eq!(missed.mismatches(name), ["color0 of view 1"]);
    }
    missed.assert("shared", "passed");
    let warnings = missed.json["diagnostics"].as_array().unwrap();
    assert!(matches!(&warnings[..], [only] if only["message"].as_str().unwrap().ends_with("named misspelt")));

    let split = ["src", "--expect-per-view", "flagged", "--per-view", "flagged,configured,valued"];
    sandbox.verify(&split).assert_all_passed();
}

#[test]
fn what_proves_nothing_is_inconclusive() {
    let sandbox = Sandbox::new();
    sandbox.painted("blank", "", "discard;");
    sandbox.painted("invalid", "", "gl_FragColor = vec4(uv, 0.5, 1.0); while (uv.x > 2.0) {}");
    sandbox.write("src/alone/alone.vert", MESH);

    let nothing = sandbox.run(&["verify", "src"]);
    assert!(text(&nothing.stdout).ends_with("3 pairs: 0 passed, 3 inconclusive; nothing was verified\n"));
    assert_eq!(nothing.status.code(), Some(1));

    sandbox.plain("good");
    let some = sandbox.verify(&["src"]);
    some.assert("blank", "inconclusive drew-nothing");
    some.assert("invalid", "inconclusive original-invalid");
    some.assert("alone/alone.vert", "inconclusive unpaired");
    assert_eq!((some.count("passed"), some.code), (1, 0));
    assert_eq!(sandbox.verify(&["src/good.vert", "src/blank.vert", "--strict"]).code, 1);
}

#[test]
fn a_refused_shader_fails_the_run_with_its_place() {
    let sandbox = Sandbox::new();
    sandbox.painted("bad", "", "gl_FragColor = vec4(uv, 0.5 1.0);");
    let verified = sandbox.verify(&["src"]);
    verified.assert("bad", "refused syntax");
    assert!(verified.pair("bad")["message"].as_str().unwrap().contains("bad.frag:4:"));
    assert_eq!(verified.code, 1);
}

#[test]
fn wrong_usage_is_a_clear_error() {
    let sandbox = Sandbox::new();
    sandbox.plain("mesh");
    sandbox.write("empty/readme.txt", "");
    sandbox.write("texture.toml", "[verify.textures]\nmap = 'gone.png'");
    for (args, expected) in [
        (&["src"][..], "found no browser"),
        (&["src", "--browser", "no-such-browser"], "--browser no-such-browser is not a program"),
    ]
    .into_iter()
    // Elsewhere a browser is also looked for where installers put it.
    .skip(usize::from(!cfg!(target_os = "linux")))
    {
        let output =
            sandbox.command(&[&["verify"], args].concat()).env("PATH", sandbox.path("empty")).output().unwrap();
        let message = text(&output.stderr);
        assert!(message.contains(expected) && message.contains("install Chrome, Chromium or Edge"), "{message}");
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
    }
    for (args, expected) in [
        (&["empty"][..], "no shaders"),
        (&["src", "--converted", "empty"], "multiview.json"),
        (&["src", "--config", "texture.toml"], "gone.png"),
        (&["src", "--report", "src/mesh.vert"], "would overwrite"),
        (&["src", "--report", "empty"], "not a regular file"),
    ] {
        let output = sandbox.run(&[&["verify"], args].concat());
        assert!(text(&output.stderr).contains(expected), "{}", text(&output.stderr));
        assert_eq!(output.status.code(), Some(2));
    }
    assert_eq!(sandbox.read("src/mesh.vert"), MESH);
}
