//! Files as people save them.

use crate::sandbox::{Sandbox, VERTEX};

fn resaved(text: &str) -> [Vec<u8>; 4] {
    let marked = format!("\u{feff}{text}");
    [
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into_bytes(),
        format!("{text}\0").into_bytes(),
    ]
}

#[test]
fn a_shader_in_any_encoding_gives_the_same_utf8() {
    let sandbox = Sandbox::with(&[]);
    for (comment, code_page) in
        [("café © déjà", encoding_rs::WINDOWS_1252), ("頂点シェーダーの機能", encoding_rs::SHIFT_JIS)]
    {
        let text = format!("// {comment}\n{VERTEX}");
        sandbox.write("a.vert", &text);
        let clean = sandbox.run("convert a.vert").exits(0).prints(comment);
        for bytes in resaved(&text).into_iter().chain([code_page.encode(&text).0.into_owned()]) {
            sandbox.write("a.vert", bytes);
            assert_eq!(sandbox.run("convert a.vert"), clean);
        }
    }
}

#[test]
fn a_binary_file_is_called_one() {
    Sandbox::with(&[("a.frag", "\x03\x02#\x07\0\0\x01\0\0\0SPIR-V")]).run("convert a.frag").exits(1).says("binary");
}

#[test]
fn the_config_may_be_saved_in_any_way() {
    let sandbox = Sandbox::with_pair();
    let config = "# café\nviews = 3\n";
    let respaced = [config.replace('\n', "\r"), config.replace(' ', "\u{a0}")].map(String::into_bytes);
    for bytes in resaved(&config.replace('\n', "\r\n")).into_iter().chain(respaced) {
        sandbox.write("glsl-multiview.toml", bytes);
        sandbox.run("convert in/lit.vert").exits(0).prints("num_views = 3");
    }
}

#[test]
fn the_manifest_may_be_saved_in_any_way() {
    for way in 0..4 {
        let sandbox = Sandbox::with_pair();
        sandbox.convert();
        sandbox.write("out/multiview.json", &resaved(&sandbox.read("out/multiview.json").replace('\n', "\r\n"))[way]);
        sandbox.run("convert in --out out --check").exits(0);
        sandbox.remove("in/lit.frag");
        sandbox.convert();
        assert_eq!(sandbox.names("out"), ["lit.vert", "multiview.json"]);
    }
}
