//! Lists the files of `page/` for `routes/page.rs`, which embeds them.

use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=page");
    let page = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("page");
    let mut rows = Vec::new();
    if page.is_dir() {
        list(&page, "", &mut rows)?;
    }
    rows.sort();
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("page.rs"), format!("&[{}]", rows.join(",\n")))?)
}

fn list(folder: &Path, url: &str, rows: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = entry.path();
        let url = format!("{url}/{}", entry.file_name().display());
        if url.contains("/.") {
            continue;
        }
        if path.is_dir() {
            list(&path, &url, rows)?;
        } else {
            let mut hash = DefaultHasher::new();
            hash.write(&fs::read(&path)?);
            let tag = format!("\"{:016x}\"", hash.finish());
            rows.push(format!("Asset {{ url: {url:?}, tag: {tag:?}, bytes: include_bytes!({path:?}) }}"));
        }
    }
    Ok(())
}
