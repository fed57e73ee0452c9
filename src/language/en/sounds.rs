//! The sounds of English.
//!
//! With the feature `cmudict` they come from that dictionary and from a model trained on it. The
//! rules here stand in for both when it is off.

use std::sync::LazyLock;

use crate::language::pronunciation::{Names, Reader, Sounds};

pub(crate) static SOUNDS: Sounds = Sounds {
    #[cfg(feature = "cmudict")]
    reader: Reader::Cmudict,
    #[cfg(not(feature = "cmudict"))]
    reader: Reader::Rules(LazyLock::new(|| {
        crate::language::pronunciation::Rules::new(RULES)
    })),
    names: LazyLock::new(|| Names::new(LETTERS, DIGITS)),
    negations: &[
        "not",
        "no",
        "never",
        "cannot",
        "without",
        "none",
        "neither",
        "nor",
        "nothing",
        "nobody",
        "nowhere",
        "nope",
        "don't",
        "doesn't",
        "didn't",
        "can't",
        "won't",
        "isn't",
        "aren't",
        "wasn't",
        "weren't",
        "shouldn't",
        "wouldn't",
        "couldn't",
        "mustn't",
        "haven't",
        "hasn't",
        "hadn't",
    ],
    has_negation: |word| word.ends_with("n't"),
    negating_prefixes: &["un", "dis", "de", "in", "im", "non"],
    opposites: &[
        ["on", "off"],
        ["increase", "decrease"],
        ["enable", "disable"],
        ["include", "exclude"],
        ["import", "export"],
        ["upload", "download"],
        ["maximum", "minimum"],
        ["east", "west"],
        ["am", "pm"],
        ["in", "out"],
        ["inside", "outside"],
    ],
};

const LETTERS: &str = "eɪ, bi, si, di, i, ɛf, dʒi, eɪtʃ, aɪ, dʒeɪ, keɪ, ɛl, ɛm, ɛn, oʊ, pi, kju, ɑr, \
    ɛs, ti, ju, vi, dʌbəlju, ɛks, waɪ, zi";
const DIGITS: &str = "zɪroʊ, wʌn, tu, θri, fɔr, faɪv, sɪks, sɛvən, eɪt, naɪn";

/// A vowel after the first syllable is usually unstressed, and so reduced.
#[cfg(any(test, not(feature = "cmudict")))]
pub(crate) const RULES: &str = "
    // Common words that break the rules.
    a > ə | eɪ / #_#; are > ɑr / #_#; any > ɛni / #m?_; have > hæv; said > sɛd; was > wɑz / #_#
    the > ðə | ði / #_#; th > ð / #_at#|is#|e[mny]#|e[rs]e|eir|ose|an#; ere > ɛr / th|wh_
    o > u / #[td]|#wh|#int_#; of > ʌv / #_#; one > wʌn / #|some|any|every_; once > wʌns / #_
    two > tu / #_; four > fɔr; you > jɔ / #_r; you > ju / #_; who > hu / #_[ms]?e?#
    oul > ʊ / [cwh]_d; ome > ʌm / [cs]_; ive > ɪv / [gl]_; i > aɪ / #_#|'; s > z / #[ia]|#h[ia]_#

    augh > ɔ; au > ɔ; aw > ɔ / _#|C; ai > ɛ / _r; ai > eɪ; ay > eɪ; aa > ɑ; ae > eɪ; ah > ɑ / _#|C
    a > ə / _s?#; ar > ɔr / w|qu_; ar > ɚ / VC*C_#|ds?#|s#; a > ɛ / _rr?V; a > ɑ / _r
    a > ɔ / #C*_ll|l[kt]; a > ɑ / w_[nst]; a > ɪ / VC*C_ges?#
    a > eɪ / _Ce[sd]?#|Cing|tion|Cle#|nge|ste#|Cely; a > eɪ / #C*C_Cer|Cy#
    a > ə / VC*C_; a > ə / #_CV; a > æ

    eau > oʊ; eigh > eɪ; ee > i; ear > ɚ / _[cdlnt]; ea > ɪ / _r; ea > ɛ / _d|lth|ther|sure; ea > i
    ei > i / c_; ei > aɪ; ey > eɪ / #C*_#; ey > i; ew > u; eu > u
    err > ɛr / #C*_; er > ɛr / #C*_V; er > ɚ
    e > i / #C*_#; e > - / _#
    ed > ɪd / VC*[td]_#; ed > t / VC*[cfkpsx]|VC*[cs]h_#; ed > d / VC*_#
    es > ɪz / VC*[cgsxz]|VC*[cs]h_#; es > s / VC*[fkpt]_#; e > - / VC*_s#|'s#; e > - / VC_ly|ment|ful|less|ness
    e > i / _Ce#|o; e > ɛ / _ll|tt|x|ct; e > ə / VC*C_; e > ɪ / #[bdr]_CV; e > ɛ

    igh > aɪ; ie > aɪ / #C*_[sd]?#; ier > iɚ; ie > i; ir > aɪɚ / _e; ir > ɚ / _#|C
    i > i / _#|[aou]; i > aɪ / #C*_nd#|ld|gn; i > ɪ / VC*C_[cv]es?#; i > aɪ / _Ce[sd]?#
    i > aɪ / #C*_Cing|Cer|Cle#; i > i / _C[aoi]#; i > ɪ

    ough > ɔ / _t; ough > oʊ; oor > ɔr; oo > ʊ / _[kd]; oo > u; oa > ɔ / _r; oa > oʊ; oe > oʊ
    oi > ɔɪ; oy > ɔɪ; our > ɚ / VC*C_; our > ɔr; ous > əs / VC*_#; ou > aʊ
    ow > aʊ / #[chnv]_#; ow > oʊ / _s?#|ing|ed; ow > aʊ
    or > ɚ / w_C; or > ɚ / VC*C_s?#|d#|y#; o > ɔ / _r|ng|ff|ss
    o > oʊ / _s?#|h|Ce[sd]?#|l[dt]|C[aoiy]#|Cing; o > oʊ / #C*_CV; o > ə / VC*_; o > ɑ

    ur > ɚ / _#|C|es?#; ue > u; ui > u; uy > aɪ; u > ʊ / [pbf]_ll|sh; u > ə / VC*C_[sml]#
    u > ju / #|[bcfhmpv]_CV; u > u / _CV|#|V; u > ʌ
    y > j / #|V_V; y > aɪ / #C*_#|e; y > i / _#|'|V; y > aɪ / _Ce#; y > ɪ

    bb > b; b > - / m_s?#; b > b
    ch > k / _[lnr]; ch > tʃ; ck > k; cq > k; cc > ks / _[eiy]; cc > k; ci > ʃ / V_[aou]|en
    c > s / _[eiy]; c > k
    dg > dʒ; dd > d; dt > t; d > d; ff > f; f > f
    gh > g / #_; gh > -; gg > g; gn > n / #_; gn > n / _s?#; gu > g / #_V; gue > g / _s?#
    g > g / _et|ive|ir|er#; g > dʒ / _[eiy]; g > g
    h > h / _V; h > -; j > dʒ; kn > n / #_; kk > k; k > k
    le > əl / [bcdfgkpstz]_[sd]?#; ll > l; l > - / a_k; l > l
    mc > mək / #_; mm > m; m > m; ng > ndʒ / _e[sd]?#; ng > ŋg / _[aelou]; ng > ŋ; nn > n; n > ŋ / _k; n > n
    ph > f; ps > s / #_; pp > p; p > p; que > k / _#; qu > kw; q > k; rh > r; rr > r; r > r
    sch > ʃ; sh > ʃ; ssion > ʃən; sion > ʒən / V_; sion > ʃən; sure > ʒɚ / V_; sc > s / _[eiy]; ss > s
    s > s / [cfkpt]e?'?|[aiu]_#; s > z / _#; s > z / V_[eiy]; s > s
    tch > tʃ; th > ð / V_er; th > θ; tion > tʃən / s_; tion > ʃən; ti > ʃ / V|n_a|ou|en; ture > tʃɚ
    tz > ts; tt > t; t > - / s_en#|le; t > t
    v > v; wh > w; wr > r / #_; w > w; x > z / #_; x > ks; zz > z; z > z
";
