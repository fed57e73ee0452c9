//! The sounds of German.
//!
//! Length is not marked, but a long vowel is tense. Folding has already written `ß` as `ss`.

use std::sync::LazyLock;

use crate::language::pronunciation::{Names, Reader, Rules, Sounds};

pub(crate) static SOUNDS: Sounds = Sounds {
    reader: Reader::Rules(LazyLock::new(|| Rules::new(RULES))),
    names: LazyLock::new(|| Names::new(LETTERS, DIGITS)),
    negations: &[
        "nicht",
        "nichts",
        "nein",
        "nie",
        "niemals",
        "niemand",
        "niemanden",
        "niemandem",
        "nirgends",
        "nirgendwo",
        "ohne",
        "weder",
        "kein",
        "keine",
        "keinen",
    ],
    has_negation: |word| word.starts_with("kein"),
    negating_prefixes: &["un", "ent", "de"],
    opposites: &[
        ["an", "aus"],
        ["ein", "aus"],
        ["auf", "ab"],
        ["einschalten", "ausschalten"],
        ["anschalten", "ausschalten"],
        ["anmachen", "ausmachen"],
        ["anmelden", "abmelden"],
        ["maximum", "minimum"],
    ],
};

const LETTERS: &str = "a, be, tse, de, e, ɛf, ge, ha, i, jɔt, ka, ɛl, ɛm, ɛn, o, pe, ku, ɛr, ɛs, te, \
    u, faʊ, ve, ɪks, ʏpsilɔn, tsɛt";
const DIGITS: &str = "nʊl, aɪns, tsvaɪ, draɪ, fir, fʏnf, zɛks, zibən, axt, nɔɪn";

/// A vowel is short before two consonants, and in the commonest words of one syllable.
const RULES: &str = "
    aa > a; aeu > ɔɪ; ae > ɛ; ai > aɪ; ay > aɪ; au > aʊ; a > a; äu > ɔɪ; ä > ɛ

    ee > e; ei > aɪ; ey > aɪ; eu > ø / _rs?#; eu > ɔɪ; e > e / _h; é > e
    er > ɛr / #|#[vz]_CV|CCV|CCCV; er > er / #C*_#; er > ɐ / VC*_#|C
    // The prefixes be- and ge- are weak, unless only an ending follows.
    e > ɛ / #[bg]_CCC?e[lmnrs]*#|r[gln]; e > e / #[bg]_Ce[lmnrs]*#; e > ə / #[bg]_C*V
    e > ɛ / #d?_s#; e > ɛ / #C*_CC|x; e > e / #C*_
    e > ə / _#|[lmnrst]#|[ln][dnst]#|st#|[lnr]e|ste|nde; e > ɛ / _CC|x; e > e

    ie > jə / famil|lin|ital|span|fer|med|stud|ser_#|n#; ie > i; i > i / _h
    ig > ɪç | ɪk / VC*_#|s?t|k; i > ɪ / #|#[bhm]_[mnst]#; i > ɪ / _CC|x|g|[kns]#; i > j / C_[oa]; i > i

    oo > o; oe > ø; o > o / _h; oi > ɔɪ; oy > ɔɪ; ou > u; o > ɔ / #v?_[bmn]#; o > ɔ / _CC|x; o > o
    ö > ø / _h; ö > œ / _CC; ö > ø
    ue > y / _h; ue > ʏ / _CC; ue > y; u > u / _h; u > ʊ / _CC|x|[ms]#; u > u
    ü > y / _h; ü > ʏ / _CC; ü > y
    y > j / #|V_V; y > i / _#; y > ʏ / _CC; y > y

    // A voiced stop is voiceless at the end of a syllable.
    bb > b; b > p / _[#cfghkstz]; b > b
    dt > t; dsch > dʒ; dd > d; d > t / _[#bcfghkpsz]; d > d
    gg > g; g > k / _[#bdfhkstz]; g > g

    chs > ks / a|e|u|o|ü_#|e|t; ch > k / #_[aolr]; ch > ʃ / #_e; ch > ç / [eä]u_; ch > x / [aou]_; ch > ç
    ck > k; c > ts / _[eiäy]; c > k
    ff > f; f > f; h > - / e_e[nr]?d?#; h > h / #|C|#[bg]e_V; h > h / _[aä]u|a[lnf]|eit|o[fl]; h > -
    j > j; kk > k; k > k; ll > l; l > l; mm > m; m > m
    ng > ng / #a|#u|#ei_e; ng > ŋ; nn > n; n > ŋ / _k; n > n
    ph > f; pp > p; p > p; qu > kv; q > k; rh > r / #_; rr > r; r > r
    sch > ʃ; sh > ʃ / #_; ss > s; s > s / V|r_te[mnrs]*#
    s > ʃ / #|#[bg]e|#ver|#vor|#a[nb]|#auf|#ein|#zu|#er|#ent_[pt]
    s > ʃ / _tras|tadt|tund|tell|piel|prach|prech; s > z / #|V|[lmnr]_V; s > s
    tsch > tʃ; tz > ts; th > t; tt > t; t > ts / _ion|ien[tz]; t > t
    v > f / #_er|o[rnlmg]|ie|ate|ö; v > f / _#|er[Cae]|o[rl]|ie[rl]; v > v | f / #_; v > v
    w > - / o_#; w > v; x > ks; zz > ts; z > ts
";
