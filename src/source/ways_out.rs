//! Advice that several messages give, or that reads differently away from the command line.

/// For text that the host puts in front.
pub(crate) const NAME_A_PRELUDE: &str = "save that text in a file and name it with --prelude, --vertex-prelude or \
     --fragment-prelude (the output then holds it)";

/// For any text that is not what the browser gets.
pub(crate) const TAKE_THE_FINISHED_TEXT: &str = "get the finished shaders with `glsl-multiview capture PAGE.html --out \
     DIR`, or have auto.js convert them in the page";

/// For an `#include` that finds no file.
pub(crate) const FIND_THE_INCLUDE: &str = "correct the path, or add its folder with -I";
