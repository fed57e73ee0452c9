//! The VoiceXML builtin grammars.

/// The ABNF source of a `builtin:` URI, or what is wrong with the URI.
pub(crate) fn source(uri: &str) -> Result<String, String> {
    Err(format!("there is no builtin grammar `{uri}`"))
}
