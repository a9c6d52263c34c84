//! The words of `words.txt`, and how a name is cut into them.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Word {
    Projection,
    Clip,
    View,
    Camera,
    Eye,
    Model,
    World,
    Normal,
    Inverse,
    Transpose,
    To,
    From,
    Light,
    Other,
    Position,
    Direction,
    Index,
    Side,
    Matrix,
    Filler,
    Initials,
    Unknown,
}

pub static DICTIONARY: LazyLock<FxHashMap<&str, Word>> = LazyLock::new(|| {
    use Word::*;
    let classes = [
        Projection, Clip, View, Camera, Eye, Model, World, Normal, Inverse, Transpose, To, From, Light, Other,
        Position, Direction, Index, Side, Matrix, Filler, Initials,
    ];
    let mut dictionary = FxHashMap::default();
    for (name, words) in lines().filter(|(name, _)| !name.starts_with("hint ")) {
        let class = classes.into_iter().find(|class| format!("{class:?}").eq_ignore_ascii_case(name));
        for word in words.split(' ') {
            dictionary.entry(word).or_insert(class.unwrap_or(Unknown));
        }
    }
    dictionary
});

/// What a word suggests beside its class. A hint decides nothing without a use that fits it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Hint {
    Stereo,
    Hand,
    Mirror,
    Projector,
    Scene,
    Earlier,
    Viewer,
    Facing,
}

pub static HINTS: LazyLock<FxHashMap<&str, Hint>> = LazyLock::new(|| {
    use Hint::*;
    let mut hints = FxHashMap::default();
    for hint in [Stereo, Hand, Facing, Mirror, Projector, Scene, Earlier, Viewer] {
        for (_, words) in lines().filter(|(name, _)| name.eq_ignore_ascii_case(&format!("hint {hint:?}"))) {
            hints.extend(words.split(' ').map(|word| (word, hint)));
        }
    }
    hints
});

fn lines() -> impl Iterator<Item = (&'static str, &'static str)> {
    include_str!("../words.txt").lines().filter_map(|line| line.split_once(" = "))
}

/// `worldviewproj` as its words, if all of it is words. So `preview` and `viewport` hold no `view`.
pub fn split_run_together(word: &str) -> Option<Vec<&str>> {
    const LONGEST: usize = 32;
    if DICTIONARY.contains_key(word) {
        return Some(vec![word]);
    }
    (1..word.len()).rev().filter(|_| word.len() <= LONGEST).find_map(|cut| {
        let (first, rest) = word.split_at(cut);
        // Initials and `u` may lead, as in `mvmatrix`, but only before a longer word.
        let is_word = first.len() >= 3 || matches!(first, "u" | "to" | "mv" | "vp" | "p") && rest.len() >= 3;
        let mut words =
            (is_word && rest.len() >= 2 && DICTIONARY.contains_key(first)).then(|| split_run_together(rest))??;
        words.insert(0, first);
        Some(words)
    })
}
