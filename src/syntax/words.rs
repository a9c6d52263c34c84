//! Tables of the words whose meaning differs between ES 1.00 and ES 3.00.

/// The name in ES 3.00 of an ES 1.00 sampling function.
pub fn new_sampling_name(old: &str) -> Option<&'static str> {
    Some(match old.strip_prefix("texture")? {
        "2D" | "Cube" => "texture",
        "2DProj" => "textureProj",
        "2DLod" | "CubeLod" | "2DLodEXT" | "CubeLodEXT" => "textureLod",
        "2DProjLod" | "2DProjLodEXT" => "textureProjLod",
        "2DGradEXT" | "CubeGradEXT" => "textureGrad",
        "2DProjGradEXT" => "textureProjGrad",
        _ => return None,
    })
}

/// Whether the conversion may write a call to a function of this name.
pub fn is_new_sampling_name(word: &str) -> bool {
    matches!(word.strip_prefix("texture"), Some("" | "Proj" | "Lod" | "ProjLod" | "Grad" | "ProjGrad"))
}

/// The extension that turns on `gl_FragData[1]` and up, and makes `gl_FragColor` a broadcast.
pub const DRAW_BUFFERS: &str = "GL_EXT_draw_buffers";

/// For a WebGL1 extension that ES 3.00 has built in, what it provides.
pub fn core_extension_feature(name: &str) -> Option<&'static str> {
    Some(match name {
        "GL_OES_standard_derivatives" => "derivatives",
        "GL_EXT_shader_texture_lod" => "texture LOD",
        "GL_EXT_frag_depth" => "frag depth",
        DRAW_BUFFERS => "draw buffers",
        _ => return None,
    })
}

pub fn is_multiview_extension(name: &str) -> bool {
    matches!(name, "GL_OVR_multiview" | "GL_OVR_multiview2")
}

pub const VIEW_ID: &str = "gl_ViewID_OVR";

/// Ends the name of the type that stands for a per-view sampler.
pub const HANDLE_SUFFIX: &str = "PerEye";

/// Free in ES 1.00, and part of the grammar in ES 3.00.
#[rustfmt::skip]
pub fn is_new_keyword(word: &str) -> bool {
    matches!(word,
        "layout" | "centroid" | "smooth" | "case" | "uint" | "uvec2" | "uvec3" | "uvec4"
        | "mat2x2" | "mat2x3" | "mat2x4" | "mat3x2" | "mat3x3" | "mat3x4" | "mat4x2" | "mat4x3" | "mat4x4"
        | "samplerCubeShadow" | "sampler2DArray" | "sampler2DArrayShadow"
        | "isampler2D" | "isampler3D" | "isamplerCube" | "isampler2DArray"
        | "usampler2D" | "usampler3D" | "usamplerCube" | "usampler2DArray")
}

/// Free in ES 1.00, and reserved with no meaning in ES 3.00.
#[rustfmt::skip]
pub fn is_newly_reserved(word: &str) -> bool {
    matches!(word,
        "coherent" | "restrict" | "readonly" | "writeonly" | "resource" | "atomic_uint" | "noperspective"
        | "patch" | "sample" | "subroutine" | "common" | "partition" | "active" | "filter"
        | "image1D" | "image2D" | "image3D" | "imageCube" | "image1DArray" | "image2DArray" | "imageBuffer"
        | "iimage1D" | "iimage2D" | "iimage3D" | "iimageCube" | "iimage1DArray" | "iimage2DArray" | "iimageBuffer"
        | "uimage1D" | "uimage2D" | "uimage3D" | "uimageCube" | "uimage1DArray" | "uimage2DArray" | "uimageBuffer"
        | "image1DShadow" | "image2DShadow" | "image1DArrayShadow" | "image2DArrayShadow"
        | "sampler1DArray" | "sampler1DArrayShadow" | "isampler1D" | "isampler1DArray" | "usampler1D"
        | "usampler1DArray" | "isampler2DRect" | "usampler2DRect" | "samplerBuffer" | "isamplerBuffer"
        | "usamplerBuffer" | "sampler2DMS" | "isampler2DMS" | "usampler2DMS" | "sampler2DMSArray"
        | "isampler2DMSArray" | "usampler2DMSArray")
}

/// Reserved with no meaning in both versions.
#[rustfmt::skip]
pub fn is_always_reserved(word: &str) -> bool {
    matches!(word,
        "asm" | "class" | "union" | "enum" | "typedef" | "template" | "this" | "goto" | "inline" | "noinline"
        | "volatile" | "public" | "static" | "extern" | "external" | "interface" | "long" | "short" | "double"
        | "half" | "fixed" | "unsigned" | "superp" | "input" | "output" | "hvec2" | "hvec3" | "hvec4"
        | "dvec2" | "dvec3" | "dvec4" | "fvec2" | "fvec3" | "fvec4" | "sampler1D" | "sampler1DShadow"
        | "sampler2DRect" | "sampler3DRect" | "sampler2DRectShadow" | "sizeof" | "cast" | "namespace" | "using")
}

/// A type that is built into ES 1.00, `void` apart.
#[rustfmt::skip]
pub fn is_old_type(word: &str) -> bool {
    matches!(word,
        "float" | "int" | "bool" | "vec2" | "vec3" | "vec4" | "ivec2" | "ivec3" | "ivec4"
        | "bvec2" | "bvec3" | "bvec4" | "mat2" | "mat3" | "mat4" | "sampler2D" | "samplerCube")
}

pub fn is_precision(word: &str) -> bool {
    matches!(word, "lowp" | "mediump" | "highp")
}

/// A type that ES 3.00 adds.
pub fn is_new_type(word: &str) -> bool {
    matches!(word, "sampler3D" | "sampler2DShadow")
        || is_new_keyword(word) && !matches!(word, "layout" | "centroid" | "smooth" | "case")
}

/// Hosts name the macros that they add in capitals.
pub fn looks_like_macro(word: &str) -> bool {
    word.len() > 1 && !word.bytes().any(|byte| byte.is_ascii_lowercase())
}
