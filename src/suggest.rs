//! The nearest known name, for messages about options.

/// `; did you mean ...?` if one of `known` is close to `name`, and otherwise nothing.
pub(crate) fn did_you_mean<'k>(name: &str, known: impl IntoIterator<Item = &'k str>) -> String {
    let distances = known
        .into_iter()
        .map(|known| (strsim::osa_distance(name, known), known));
    match distances.min() {
        Some((distance, nearest)) if distance <= name.chars().count().div_ceil(3) => {
            format!("; did you mean `{nearest}`?")
        }
        _ => String::new(),
    }
}
