//! The parts that a job can name: one folder each, with `part.toml` and the model that it names.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use recontour_adaption::part::file::PartFile;
use recontour_adaption::part::repair::RepairLimit;
use recontour_adaption::part::{COUPON_FILE, COUPON_SECTIONS, Part};
use recontour_formats as formats;
use recontour_formats::{InputError, ParseError, text};
use recontour_records::sha256;
use recontour_web::{Denied, Upload};

use crate::error::JobError;
use crate::job::folder::Folder;
use crate::job::part_source::{PART_FILE, PartSource, plain};

pub struct Library {
    root: PathBuf,
    /// Whether the library also offers the built-in test piece.
    has_coupon: bool,
    /// A lock that is held while a part's files are replaced or read.
    turn: Mutex<()>,
}

/// A part's folder, with its part file as text and in parsed form, or the error of reading that file.
type Entry = (PathBuf, Result<(String, PartFile), InputError>);

impl Library {
    pub fn new(root: PathBuf, has_coupon: bool) -> Self {
        Self { root, has_coupon, turn: Mutex::default() }
    }

    fn entries(&self) -> Vec<Entry> {
        let folders = fs::read_dir(&self.root).into_iter().flatten().flatten().map(|entry| entry.path());
        let mut folders: Vec<PathBuf> = folders.filter(|folder| folder.join(PART_FILE).exists()).collect();
        folders.sort();
        let read = |path: PathBuf| {
            let text = PartFile::text(&path)?;
            PartFile::parse(&text).map(|file| (text, file)).map_err(|flaw| flaw.in_file(&path))
        };
        folders.into_iter().map(|folder| (folder.clone(), read(folder.join(PART_FILE)))).collect()
    }

    fn stored(&self, name: &str) -> Option<(PathBuf, String, PartFile)> {
        let usable = self.entries().into_iter().filter_map(|(folder, read)| Some((folder, read.ok()?)));
        usable.map(|(folder, (text, file))| (folder, text, file)).find(|(.., file)| file.name == name)
    }

    fn coupon(&self) -> Option<PartFile> {
        PartFile::parse(COUPON_FILE).ok().filter(|file| self.has_coupon && self.stored(&file.name).is_none())
    }

    pub fn list(&self) -> Vec<recontour_web::Part> {
        let shown = |(folder, read): Entry| match read {
            Ok((_, file)) => described(&file),
            Err(error) => {
                let name = folder.file_name().unwrap_or_default().to_string_lossy().into();
                recontour_web::Part { name, kind: String::new(), model: String::new(), summary: error.to_string() }
            }
        };
        self.entries().into_iter().map(shown).chain(self.coupon().as_ref().map(described)).collect()
    }

    pub fn has(&self, name: &str) -> bool {
        self.stored(name).is_some() || self.coupon().is_some_and(|file| file.name == name)
    }

    pub fn source(&self, name: &str) -> Result<PartSource, InputError> {
        let _turn = self.turn.lock().unwrap_or_else(PoisonError::into_inner);
        match self.stored(name) {
            Some((folder, ..)) => PartSource::load(&folder.join(PART_FILE)),
            None if self.has(name) => {
                PartSource::new(COUPON_FILE, "model.csv".into(), COUPON_SECTIONS.into(), Vec::new())
                    .map_err(|flaw| flaw.in_file(PART_FILE.as_ref()))
            }
            None => Err(ParseError::new(format!("there is no part {name:?}"), "add it").in_file(&self.root)),
        }
    }

    /// Adds an uploaded part to the library, or replaces one. `check` judges the prepared part before it is stored.
    pub fn add(
        &self,
        upload: Upload,
        check: impl FnOnce(Vec<Part>) -> Result<(), JobError>,
    ) -> Result<recontour_web::Part, Denied> {
        let invalid = |error: InputError| Denied::Invalid(error.to_string());
        let in_part_file = |flaw: ParseError| invalid(flaw.in_file(PART_FILE.as_ref()));
        let model = formats::read(upload.model, formats::MAX_FILE_BYTES).map_err(invalid)?;
        let given = upload.model_name.rsplit(['/', '\\']).next().unwrap_or_default();
        let (stem, extension) = given.rsplit_once('.').unwrap_or((given, ""));
        let model_name = format!("{}-{}.{}", plain(stem), &sha256(&model)[..8], plain(extension));
        let source =
            PartSource::new(&text::decode(upload.part_file), model_name, model, Vec::new()).map_err(in_part_file)?;
        let file = PartFile::parse(&source.text).map_err(in_part_file)?;
        let taken = || Denied::Conflict(format!("there is a part {:?}; replace it, or choose another name", file.name));
        let is_taken = || self.stored(&file.name).is_some() && !upload.replace;
        if file.name.trim().is_empty() || file.name.chars().count() > 200 {
            return Err(in_part_file(ParseError::new("its name is empty or too long", "give 1 to 200 characters")));
        } else if is_taken() {
            return Err(taken());
        }
        check(source.prepare_as(given).map_err(invalid)?).map_err(|failure| Denied::Invalid(failure.to_string()))?;

        let _turn = self.turn.lock().unwrap_or_else(PoisonError::into_inner);
        if is_taken() {
            return Err(taken());
        }
        let old = self.stored(&file.name);
        let new = || self.root.join(format!("{}-{}", plain(&file.name), &sha256(file.name.as_bytes())[..8]));
        let path = old.as_ref().map_or_else(new, |(folder, ..)| folder.clone());
        let saved = Folder::create(&path).and_then(|folder| source.save(&folder));
        saved.map_err(|failure| Denied::Failed(failure.to_string()))?;
        let is_here = |name: &String| Path::new(name).file_name().is_some_and(|last| last == name.as_str());
        if let Some(model) =
            old.map(|(.., file)| file.nominal.file).filter(is_here).filter(|old| *old != source.model_name)
        {
            // A failure is ignored, since at worst the old model takes up space.
            let _ = fs::remove_file(path.join(model));
        }
        Ok(described(&file))
    }
}

fn described(file: &PartFile) -> recontour_web::Part {
    let (kind, summary) = match file.repair.limit() {
        Ok(RepairLimit::Edge { max_chord_loss_mm }) => {
            (file.repair.kind.key(), format!("chord loss up to {max_chord_loss_mm} mm"))
        }
        Ok(RepairLimit::Weld { tolerance_mm }) => ("weld", format!("tolerance ±{tolerance_mm} mm")),
        Err(flaw) => ("", flaw.to_string()),
    };
    let later = file.listed.iter().flat_map(|listed| &listed.all[1..]);
    let summary = later.fold(summary, |summary, repair| format!("{summary}, then {}", repair.kind.key()));
    recontour_web::Part { name: file.name.clone(), kind: kind.into(), model: file.nominal.file.clone(), summary }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn add(library: &Library, part_file: &str, model_name: &str, model: &str, replace: bool) -> Result<String, Denied> {
        let scratch = tempfile::NamedTempFile::new().unwrap();
        fs::write(&scratch, model).unwrap();
        let upload = Upload { part_file: part_file.as_bytes(), model_name, model: scratch.path(), replace };
        library.add(upload, |_| Ok(())).map(|part| part.name)
    }

    #[test]
    fn no_name_leads_out_of_the_library_and_a_bad_upload_leaves_the_old_part() {
        let data = tempfile::tempdir().unwrap();
        let library = Library::new(data.path().join("parts"), false);
        let name = "../<b>ü";
        let text = COUPON_FILE.replace("\"coupon\"", &format!("{name:?}")).replace("coupon.csv", "/etc/hostname");
        assert_eq!(add(&library, &text, "C:\\..\\..\\x.csv", COUPON_SECTIONS, false).unwrap(), name);
        assert_eq!(fs::read_dir(data.path()).unwrap().count(), 1);
        assert!(library.has(name) && !library.has("coupon"));

        assert!(matches!(add(&library, &text, "x.csv", COUPON_SECTIONS, false), Err(Denied::Conflict(_))));
        let said = add(&library, &text, "broken.csv", "1,2\n", true).unwrap_err().to_string();
        assert!(said.starts_with("broken.csv: "), "{said}");
        assert_eq!(library.source(name).unwrap().model, COUPON_SECTIONS.as_bytes());

        add(&library, &text, "y.csv", COUPON_SECTIONS, true).unwrap();
        let (folder, _, file) = library.stored(name).unwrap();
        assert!(file.nominal.file.starts_with("y-") && fs::read_dir(folder).unwrap().count() == 2);
    }
}
