//! The characters and names that XML 1.0 can hold, and the escaping that keeps text on one line.

/// Appends `text` so that it is safe in content and in attribute values.
/// A character that XML cannot hold becomes U+FFFD.
pub(crate) fn escape_xml(text: &str, out: &mut String) {
    escape(text, true, out);
}

fn escape(text: &str, quotes: bool, out: &mut String) {
    for c in text.chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' if quotes => out.push_str("&quot;"),
            '\'' if quotes => out.push_str("&apos;"),
            '\t' => out.push_str("&#9;"),
            '\n' => out.push_str("&#10;"),
            '\r' => out.push_str("&#13;"),
            '\u{85}' => out.push_str("&#133;"),
            '\u{2028}' => out.push_str("&#8232;"),
            '\u{2029}' => out.push_str("&#8233;"),
            _ if is_char(c) => out.push(c),
            _ => out.push(char::REPLACEMENT_CHARACTER),
        }
    }
}

fn is_char(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

/// Refuses text that escaping would change.
pub(super) fn check(text: &str) -> Result<(), String> {
    match text.chars().find(|&c| !is_char(c)) {
        Some(c) => Err(format!(
            "XML cannot hold the character U+{:04X}",
            u32::from(c)
        )),
        None => Ok(()),
    }
}

/// The text as character data.
pub(super) fn fragment(text: &str) -> Result<String, String> {
    check(text)?;
    let mut out = String::with_capacity(text.len());
    escape(text, false, &mut out);
    Ok(out)
}

/// The `NCName` of Namespaces in XML: a name without a colon.
pub(super) fn is_local_name(name: &str) -> bool {
    let starts = |c| {
        matches!(c,
            'A'..='Z' | '_' | 'a'..='z' | '\u{c0}'..='\u{d6}' | '\u{d8}'..='\u{f6}' | '\u{f8}'..='\u{2ff}'
            | '\u{370}'..='\u{37d}' | '\u{37f}'..='\u{1fff}' | '\u{200c}'..='\u{200d}' | '\u{2070}'..='\u{218f}'
            | '\u{2c00}'..='\u{2fef}' | '\u{3001}'..='\u{d7ff}' | '\u{f900}'..='\u{fdcf}' | '\u{fdf0}'..='\u{fffd}'
            | '\u{10000}'..='\u{effff}')
    };
    let continues = |c| {
        starts(c)
            || matches!(c, '-' | '.' | '0'..='9' | '\u{b7}' | '\u{300}'..='\u{36f}' | '\u{203f}'..='\u{2040}')
    };
    name.starts_with(starts) && name.chars().all(continues)
}
