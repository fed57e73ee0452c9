//! A result as JSON.

use crate::base::json::{list_field, number_field, push_float, string_field};
use crate::result::{Change, Interpretation, Recognition, Why, Word};

pub(super) fn write(result: &Recognition, id: &str, out: &mut String) {
    string_field("{\"id\":", id, out);
    out.push_str(",\"status\":\"");
    out.push_str(result.status.name());
    out.push('"');
    list_field(
        ",\"interpretations\":",
        &result.interpretations,
        write_interpretation,
        out,
    );
    if let Some(error) = &result.error {
        string_field(",\"error\":", error, out);
    }
    if let Some(kind) = result.error_kind {
        string_field(",\"error_kind\":", kind.name(), out);
    }
    if let Some(prefix) = result.prefix {
        string_field(",\"prefix\":", prefix.name(), out);
    }
    if let Some(why) = &result.why {
        write_why(why, out);
    }
    if result.too_deep {
        out.push_str(",\"too_deep\":true");
    }
    if result.truncated {
        out.push_str(",\"truncated\":true");
    }
    out.push('}');
}

fn write_why(why: &Why, out: &mut String) {
    string_field(",\"why\":{\"matched\":", &why.matched, out);
    match &why.then {
        Some(then) => string_field(",\"then\":", then, out),
        None => out.push_str(",\"then\":null"),
    }
    list_field(
        ",\"expected\":",
        &why.expected,
        |word, out| string_field("", word, out),
        out,
    );
    if why.more > 0 {
        out.extend([",\"more\":", itoa::Buffer::new().format(why.more)]);
    }
    if why.any_word {
        out.push_str(",\"any_word\":true");
    }
    if why.end {
        out.push_str(",\"end\":true");
    }
    out.push('}');
}

fn write_interpretation(found: &Interpretation, out: &mut String) {
    string_field("{\"text\":", &found.text, out);
    if let Some(heard) = &found.heard {
        string_field(",\"heard\":", heard, out);
    }
    match &found.value {
        Ok(value) => {
            out.push_str(",\"value\":");
            out.push_str(value.json());
        }
        Err(error) => string_field(",\"error\":", error, out),
    }
    string_field(",\"rule\":", &found.rule, out);
    string_field(",\"grammar\":", &found.grammar, out);
    number_field(",\"cost\":", found.cost, out);
    out.push_str(",\"confidence\":");
    push_confidence(found.confidence, out);
    if let Some(edits) = found.edits {
        out.push_str(",\"edits\":");
        out.push_str(itoa::Buffer::new().format(edits));
    }
    if let Some(span) = &found.span {
        let number =
            |&number: &usize, out: &mut String| out.push_str(itoa::Buffer::new().format(number));
        list_field(",\"span\":", &[span.start, span.end], number, out);
    }
    if let Some(changes) = &found.changes {
        list_field(",\"changes\":", changes, write_change, out);
    }
    if let Some(parse) = &found.parse {
        string_field(",\"parse\":", &parse.to_string(), out);
    }
    if let Some(tags) = &found.tags {
        list_field(
            ",\"tags\":",
            tags,
            |tag, out| string_field("", tag, out),
            out,
        );
    }
    if let Some(words) = &found.words {
        list_field(",\"words\":", words, write_word, out);
    }
    out.push('}');
}

fn write_change(change: &Change, out: &mut String) {
    string_field("{\"heard\":", &change.heard, out);
    string_field(",\"meant\":", &change.meant, out);
    out.push('}');
}

fn write_word(word: &Word, out: &mut String) {
    string_field("{\"word\":", &word.word, out);
    for (key, seconds) in [(",\"start\":", word.start), (",\"end\":", word.end)] {
        if let Some(seconds) = seconds {
            number_field(key, seconds, out);
        }
    }
    out.push('}');
}

/// Writes a confidence with the digits that mean something.
fn push_confidence(confidence: f64, out: &mut String) {
    if confidence == 1.0 {
        out.push_str("1.0");
    } else {
        push_float(ryu_js::Buffer::new().format(confidence as f32), out);
    }
}
