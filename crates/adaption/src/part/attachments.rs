//! The further files that a part file names.

use std::path::Path;

use recontour_formats as formats;
use recontour_formats::InputError;

/// Reads a further file that the part file names.
pub type Attachments<'a> = &'a dyn Fn(&str) -> Result<Vec<u8>, InputError>;

/// Reads files beside a part file.
pub fn beside(path: &Path) -> impl Fn(&str) -> Result<Vec<u8>, InputError> {
    move |name| formats::read(&path.with_file_name("").join(name.replace('\\', "/")), formats::MAX_FILE_BYTES)
}
