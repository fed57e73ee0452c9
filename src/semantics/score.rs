//! Tells from the text of a machine's tags whether any can read a confidence.

use crate::base::tag_format::TagFormat;
use crate::machine::Machine;

/// If not, a parse has the same meaning whatever its score. In doubt, the answer is yes.
pub(crate) fn may_read_score(machine: &Machine) -> bool {
    let has_other_names = |format| {
        matches!(
            format,
            TagFormat::Sisr2001 | TagFormat::Dollar | TagFormat::Swi
        )
    };
    machine.scopes.iter().any(|it| has_other_names(it.format))
        || machine.tag_sources().iter().any(|it| may_reach_score(it))
}

/// In SISR a score is a property of `meta.x`, so a script that only takes `meta.x.text` cannot see one.
fn may_reach_score(scripts: &str) -> bool {
    const INDIRECT: [&str; 4] = ["this", "eval", "arguments", "\\u"];
    let takes_text = |after: &str| {
        let rest = after.strip_prefix('.')?;
        let rest = rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        rest.strip_prefix("()")
            .unwrap_or(rest)
            .strip_prefix(".text")
            .map(drop)
    };
    INDIRECT.iter().any(|name| scripts.contains(name))
        || (scripts.split("meta").skip(1)).any(|after| takes_text(after).is_none())
}

#[cfg(test)]
mod tests {
    use super::may_reach_score;

    #[test]
    fn only_the_text_of_meta_is_known_to_have_no_score() {
        for script in [
            "out.score = rules.points;",
            "out = meta.current().text + meta.größe.text;",
        ] {
            assert!(!may_reach_score(script), "{script}");
        }
        for script in [
            "out = meta.x.score;",
            "out = meta.x.text; out = meta.latest();",
            "out = meta['x'];",
            "out = f(meta);",
            "out = eval('me' + 'ta');",
            "out = \\u006deta.x;",
        ] {
            assert!(may_reach_score(script), "{script}");
        }
    }
}
