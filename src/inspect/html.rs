//! Keeps users' text as text in the page.

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    escaped(&letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>())
}

pub fn sentence(text: &str) -> String {
    capitalised(text) + "."
}

/// A string of the style sheet, with all but letters and digits given by number.
pub fn css_string(text: &str) -> String {
    let safe = |letter: char| match letter.is_alphanumeric() {
        true => letter.to_string(),
        false => format!("\\{:06x}", u32::from(letter)),
    };
    format!("\"{}\"", text.chars().map(safe).collect::<String>())
}

/// A table of names and values, less the rows that have none. The values are markup.
pub fn rows(rows: impl IntoIterator<Item = (&'static str, Option<String>)>) -> String {
    let row = |(name, value): (&str, Option<String>)| Some(format!("<tr><th>{name}</th><td>{}</td></tr>", value?));
    format!(r#"<table class="details">{}</table>"#, rows.into_iter().filter_map(row).collect::<String>())
}
