//! Holds the source against what the manual says of it.

use std::path::{Path, PathBuf};

fn files(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.into()],
    }
}

#[test]
fn troubleshooting_quotes_real_messages() {
    let sources = ["src", "crates", "hal/src"].into_iter().flat_map(|it| files(Path::new(it)));
    let sources = sources
        .filter(|file| file.extension().is_some_and(|kind| kind == "rs") && !file.to_string_lossy().contains("test"));
    let text: String = sources.filter_map(|file| std::fs::read_to_string(file).ok()).collect();
    let joined: String = text.split("\\\n").map(str::trim_start).collect();
    let page = std::fs::read_to_string("docs/troubleshooting.md").unwrap();
    let quoted: Vec<&str> = page.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    assert!(quoted.len() > 50);
    for message in quoted.iter() {
        assert!(joined.contains(message), "{message}");
    }
}
