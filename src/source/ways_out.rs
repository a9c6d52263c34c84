//! What messages offer for a text that the host still adds to or edits.

/// For text that the host puts in front.
pub(crate) const NAME_A_PRELUDE: &str = "save that text in a file and name it with --prelude, --vertex-prelude or \
     --fragment-prelude (the output then holds it)";

/// For any text that is not what the browser gets.
pub(crate) const TAKE_THE_FINISHED_TEXT: &str = "get the finished shaders with `glsl-multiview capture PAGE.html --out \
     DIR`, or have auto.js convert them in the page";
