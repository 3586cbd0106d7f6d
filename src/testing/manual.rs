//! Holds the source against what the manual says of it.

use std::path::{Path, PathBuf};

fn files(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.into()],
    }
}

#[test]
fn a_module_uses_only_those_listed_before_it() {
    let page = std::fs::read_to_string("docs/architecture.md").unwrap();
    let rows = page.lines().filter_map(|line| line.strip_prefix("| `src/"));
    let order: Vec<&str> = rows.filter_map(|row| row.split(['/', '.']).next()).collect();
    let rank =
        |module: &str| order.iter().position(|&it| it == module).unwrap_or_else(|| panic!("{module} is unlisted"));
    let is_product =
        |file: &PathBuf| !["test", "main.rs", "rig.rs"].iter().any(|it| file.to_string_lossy().contains(it));
    let mut uses = 0;
    for file in files(Path::new("src")).into_iter().filter(is_product) {
        let own = rank(Path::new(file.iter().nth(1).unwrap()).file_stem().unwrap().to_str().unwrap());
        let text = std::fs::read_to_string(&file).unwrap();
        for path in text.split("#[cfg(test)]\nmod tests {").next().unwrap().split("crate::").skip(1) {
            let used = path.split(|letter: char| !letter.is_alphabetic()).next().unwrap();
            assert!(rank(used) <= own, "{} uses {used}", file.display());
            uses += 1;
        }
    }
    assert!(uses > 100);
}

#[test]
fn troubleshooting_quotes_real_messages() {
    let sources =
        ["src", "cad/src", "hal/src", "records/src", "web/src"].into_iter().flat_map(|it| files(Path::new(it)));
    let text: String = sources.filter_map(|file| std::fs::read_to_string(file).ok()).collect();
    let joined: String = text.split("\\\n").map(str::trim_start).collect();
    let page = std::fs::read_to_string("docs/troubleshooting.md").unwrap();
    let quoted: Vec<&str> = page.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    assert!(quoted.len() > 50);
    quoted.iter().for_each(|message| assert!(joined.contains(message), "{message}"));
}
