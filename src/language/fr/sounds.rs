//! The sounds of French.
//!
//! Spelling does not show whether a last consonant, or the ending `-ent`, is sounded. The second
//! pronunciation takes the other choice, which also covers liaison.

use std::sync::LazyLock;

use crate::language::pronunciation::{Names, Reader, Rules, Sounds};

pub(crate) static SOUNDS: Sounds = Sounds {
    reader: Reader::Rules(LazyLock::new(|| Rules::new(RULES))),
    names: LazyLock::new(|| Names::new(LETTERS, DIGITS)),
    negations: &[
        "ne", "non", "pas", "ni", "sans", "jamais", "rien", "aucun", "aucune", "guère", "nul",
        "nulle",
    ],
    has_negation: |word| word.starts_with("n'"),
    negating_prefixes: &["dé", "dés", "in", "im"],
    opposites: &[
        ["dessus", "dessous"],
        ["inclure", "exclure"],
        ["maximum", "minimum"],
        ["est", "ouest"],
        ["importer", "exporter"],
    ],
};

const LETTERS: &str = "a, be, se, de, ə, ɛf, ʒe, aʃ, i, ʒi, ka, ɛl, ɛm, ɛn, o, pe, ky, ɛr, ɛs, te, \
    y, ve, dubləve, iks, igrɛk, zɛd";
const DIGITS: &str = "zero, ɛ̃, dø, trwa, katr, sɛ̃k, sis, sɛt, ɥit, nœf";

/// A vowel is nasal before `n` or `m`, unless a vowel, `h` or another `n` or `m` follows.
const RULES: &str = "
    // Common words that break the rules.
    est > ɛ | ɛt / [#']_#; es > ɛ / [#']_#; et > e / #_#; eu > y / [#']_e?s?#
    es > e | ez / #[cdlmst]_#; femm > fam; monsieur > məsjø; second > səgɔ̃ / _s?#; second > səgɔ̃d
    sept > sɛt / #_#|ième; huit > ɥit | ɥi / #_#; ix > is | i / #[sd]_#; x > z / deu|#si|#di_i[èe]m
    soix > swas; fils > fis / #_#; ville > vil / _s?#; vill > vil / _a; mill > mil; quill > kil / tran_
    vingt > vɛ̃ | vɛ̃t / _s?#; vingt > vɛ̃t; compt > kɔ̃t; mn > n / auto|da_; pays > pei; oeil > œj
    ai > ə / #f_s[ao]; aoû > u; ch > k / _[lnr]|estr|aos|oeur|olo

    aill > aj; ail > aj / _s?#; ain > ɛ̃ / _[#bcdfgjklpqrstvxz]; aim > ɛ̃ / _[#bp]
    aient > ɛ / _#; ai > ɛ; aî > ɛ; ay > ɛj / _V; ay > ɛ; au > o
    an > ɑ̃ / _[#bcçdfgjklpqrstvxz]; am > ɑ̃ / _[bp]; a > a; à > a; â > a

    eau > o; eill > ɛj; eil > ɛj / _s?#; ein > ɛ̃ / _[#cdfgst]; ei > ɛ; ey > ɛj / _V; ey > ɛ
    euill > œj; euil > œj; ueill > œj / [cg]_; ueil > œj / [cg]_
    eu > œ / _[rlfvnpb]|il; eu > ø; eû > y
    ent > ɑ̃ | ɑ̃t / #C*_s?#; ent > ɑ̃ | - / m_#; ent > ɛ̃ / [tv]i_#; ent > - | ɑ̃ / _#
    en > ɛ̃ / [iéy]_s?#; en > ɛ̃ / [tv]i_[dt]; en > ɑ̃ | ɑ̃n / #_#; enn > ɑ̃n / #_u
    en > ɑ̃ / _[#bcçdfgjklpqrstvxz]; emm > am / _ent#; emm > ɑ̃m / #_; em > ɑ̃ / _[bp]
    er > ɛr / #C*|hiv|sup|enf_s?#; er > e | ɛr / _s?#; ez > e | ez / _#; ed > e / _s?#
    ets > ɛ / _#; et > ɛ | ɛt / _#; es > - | z / _#; e > ə / #C*|#qu_#; e > - / _#
    ex > ɛgz / [#']_h?V; e > - / [gj]_[aoâ]; e > - / [iéu]_ment|ra
    e > ə / _[bcdfgptv][lr]|[cpt]h|gn; e > ɛ / _CC|x|Cs?#; e > - | ə / VC_CV; e > ə
    é > e; è > ɛ; ê > ɛ; ë > ɛ

    ill > ij / C|[gq]u_; ill > j; in > ɛ̃ / _[#bcçdfgjklpqrstvxz]; im > ɛ̃ / _[bp]
    i > i / _es?#|ement|er[aio]; i > i | j / _ent#; i > ij / C[lr]_V; i > j / _V; i > i
    în > ɛ̃ / _C; î > i; ï > j / _V; ï > i
    yn > ɛ̃ / _[cdgt]; ym > ɛ̃ / _[bp]; y > j / _V; y > i; ÿ > i

    oeu > œ / _C; oin > wɛ̃ / _[#cdgst]; oi > wa; oî > wa; oy > waj / _V; oy > wa
    ouill > uj; ouil > uj / _#; ou > u / _es?#|ent#; ou > u / C[lr]_; ou > w / _V; ou > u
    où > u; oû > u; oo > u
    on > ɔ̃ / _[#bcçdfgjklpqrstvxz]; om > ɔ̃ / _[bp]; om > ɔ̃ / n_s?#
    o > o / _[stp]?s?#|sV|tion; o > ɔ; ô > o

    un > ɛ̃ | ɛ̃n / _#; un > ɛ̃ / _[cdgst]; um > ɛ̃ / parf_#; um > ɛ̃ / _b; um > ɔm / _s?#
    uy > ɥij / _V; u > y / _es?#|ent#; u > ɥ / _i; u > y / C[lr]_; u > ɥ / _V; u > y; ù > y; û > y; ü > y

    bb > b; b > - / om_s?#; b > p / _[st]; b > b
    ch > ʃ; ck > k; cqu > k; cc > ks / _[eiéèy]; cc > k; c > s / _[eiéèêîy']; c > - | k / n_s?#
    c > k; ç > s
    dd > d; ds > - | z / _#; d > - | t / n_#; d > - | d / _#; d > d; ff > f; f > f
    gn > ɲ; g > g / _ueil; gu > g / _[eiéèêîya]; gg > g; g > ʒ / _[eiéèêîy]; g > - | g / [ni]_t?s?#; g > g
    h > -; j > ʒ; k > k; ll > l; l > l; mm > m; m > m; nn > n; n > n
    ph > f; pp > p; p > - | p / _s?#; p > p; qu > k; q > k; rr > r; r > r
    sch > ʃ; sh > ʃ; sc > s / _[eiéèy]; ss > s; s > - | s / #C*u_#; s > - | z / _#; s > z / V_V; s > s
    th > t; tt > t; t > t / [sx]_; t > s / _ion|ie[lu]|ia[lt]; t > s / pa_ien; t > s / a_ie#
    ts > - | z / _#; t > t / [cs]_#; t > - | t / _#; t > t
    v > v; w > w; x > - | z / [ui]_#; xc > ks / _[eiéè]; x > ks; zz > dz; z > z
";
