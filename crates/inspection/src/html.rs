//! Pieces of pages, in which users' text stays text.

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

/// Cells that are set to the right.
pub fn numbers(tag: &str, cells: impl IntoIterator<Item = String>) -> String {
    cells.into_iter().map(|cell| format!(r#"<{tag} class="number">{cell}</{tag}>"#)).collect()
}

/// A page of its own, under a title that is text.
pub fn document(title: &str, body: &str) -> String {
    shell(title, "", &format!("<h1>{}</h1>\n{body}\n", escaped(title)))
}

/// The title is text. `more_style` joins the style sheet.
pub fn shell(title: &str, more_style: &str, main: &str) -> String {
    let (title, style) = (escaped(title), include_str!("page.css"));
    format!(
        "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"><title>{title}</title><style>\n{style}{more_style}</style>\
         </head>\n<body><main>{main}</main></body></html>\n"
    )
}

pub(crate) fn micrometres(millimetres: f64) -> String {
    format!("{:.1} µm", 1e3 * millimetres)
}
