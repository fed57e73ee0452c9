//! The sounds of Spanish.
//!
//! Most speakers say `z` as `s`, and `ll` as `y`, so recognisers confuse them and the rules merge them.

use std::sync::LazyLock;

use crate::language::pronunciation::{Names, Reader, Rules, Sounds};

pub(crate) static SOUNDS: Sounds = Sounds {
    reader: Reader::Rules(LazyLock::new(|| Rules::new(RULES))),
    names: LazyLock::new(|| Names::new(LETTERS, DIGITS)),
    negations: &[
        "no", "ni", "sin", "nunca", "jamás", "jamas", "tampoco", "nada", "nadie", "ningún",
        "ningun", "ninguno", "ninguna",
    ],
    has_negation: |_| false,
    negating_prefixes: &["des", "in", "im"],
    opposites: &[
        ["con", "sin"],
        ["incluir", "excluir"],
        ["máximo", "mínimo"],
        ["este", "oeste"],
        ["entrante", "saliente"],
    ],
};

const LETTERS: &str = "a, be, se, de, e, efe, xe, atʃe, i, xota, ka, ele, eme, ene, o, pe, ku, ere, \
    ese, te, u, ube, ubedoble, ekis, je, seta";
const DIGITS: &str = "seɾo, uno, dos, tɾes, kwatɾo, sinko, sejs, sjete, otʃo, nwebe";

const RULES: &str = "
    a > a; á > a; e > e; é > e; o > o; ó > o; í > i; ú > u; ü > w
    i > j / _[aeouáéóú]; i > j / [aeoáéó]_; i > i
    u > w / _[aeioáéíó]|y#; u > w / [aeoáéó]_; u > u
    y > j / _V; y > j / V_; y > i

    bb > b; b > b; v > b; dd > d; d > d | - / V_#; d > d; ff > f; f > f
    ch > tʃ; ck > k; cc > ks / _[eiéí]; cc > k; c > s / _[eiéíy]; c > k; ç > s
    gu > g / _[eiéí]; g > x / _[eiéí]; gg > g; g > g
    hi > j / _[aeáé]; h > -; j > x; k > k; qu > k; q > k
    ll > l / _#; ll > j; l > l
    mm > m; m > m; nn > n; n > m / _[bvp]; n > n; ñ > ɲ
    ph > f; ps > s / #_; pp > p; p > p
    rr > r; r > r / #|[lns]_; r > ɾ
    sh > ʃ; sc > s / _[eiéí]; ss > s; s > s; tt > t; t > t; w > w; zz > ts; z > s
    // México, Texas and Oaxaca keep an old spelling of j.
    x > x / m[eé]_ic; x > x / #te|#oa_a; x > s | x / #_; xc > ks / _[eiéí]; x > ks
";
