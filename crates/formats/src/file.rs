//! Reads files and pipes whole, within bounds on size and time.

use std::fs::File;
use std::io;
use std::io::Read;
use std::os::unix::fs::FileTypeExt;
use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

use crate::error::{InputError, ParseError};

/// The most that is read from a pipe. A pipe does not report its size, so an endless one takes up this much memory
/// before it is refused.
const MAX_PIPE_BYTES: u64 = 256 << 20;
const MAX_PIPE_TIME: Duration = Duration::from_secs(20);
const SAVE_IT: &str = "save the data as a file, and give that";

/// Reads a whole file of at most `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>, InputError> {
    let read = path.metadata().map_err(unreadable).and_then(|metadata| match metadata.file_type() {
        kind if kind.is_fifo() => piped(path, limit.min(MAX_PIPE_BYTES), MAX_PIPE_TIME),
        kind if kind.is_dir() => Err(ParseError::new("it is a directory", "give a file in it")),
        kind if !kind.is_file() => Err(ParseError::new("it is a device, not a file", SAVE_IT)),
        _ if metadata.len() > limit => Err(too_large(limit, "crop or thin it")),
        _ => whole(path, metadata.len(), limit, "crop or thin it"),
    });
    read.map_err(|flaw| flaw.in_file(path))
}

fn whole(path: &Path, expected: u64, limit: u64, remedy: &str) -> Result<Vec<u8>, ParseError> {
    let file = File::open(path).map_err(unreadable)?;
    let mut bytes = Vec::with_capacity(expected as usize);
    file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit { Err(too_large(limit, remedy)) } else { Ok(bytes) }
}

/// Reads a pipe to its end, giving up after `patience`. Neither opening nor reading a pipe can be given a deadline, so
/// a separate thread does both. That thread is abandoned if it is late.
fn piped(path: &Path, limit: u64, patience: Duration) -> Result<Vec<u8>, ParseError> {
    let path = path.to_owned();
    let (done, read) = mpsc::channel();
    std::thread::Builder::new().spawn(move || _ = done.send(whole(&path, 0, limit, SAVE_IT))).map_err(unreadable)?;
    let late = |_| ParseError::new(format!("it is a pipe that has not ended in {} s", patience.as_secs()), SAVE_IT);
    read.recv_timeout(patience).map_err(late)?
}

fn unreadable(error: io::Error) -> ParseError {
    ParseError::new(error, "check the path and its permissions")
}

pub(super) fn too_large(limit: u64, remedy: &str) -> ParseError {
    let size = if limit < 1 << 20 { format!("{} KiB", limit >> 10) } else { format!("{} MiB", limit >> 20) };
    ParseError::new(format!("it is larger than {size}"), remedy)
}

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::os::fd::AsRawFd;
    use std::path::PathBuf;

    use super::*;
    use crate::MAX_FILE_BYTES;

    fn pipe() -> (PathBuf, io::PipeReader, io::PipeWriter) {
        let (reader, writer) = io::pipe().unwrap();
        (format!("/dev/fd/{}", reader.as_raw_fd()).into(), reader, writer)
    }

    #[test]
    fn a_large_file_and_a_device_are_refused_unread() {
        let large = tempfile::NamedTempFile::new().unwrap();
        large.as_file().set_len(MAX_FILE_BYTES + 1).unwrap();
        for (path, cause) in [(large.path(), "larger than 2048 MiB"), (Path::new("/dev/zero"), "a device")] {
            let used = allocation_counter::measure(|| {
                assert!(read(path, MAX_FILE_BYTES).unwrap_err().to_string().contains(cause));
            });
            assert!(used.bytes_max < 4096);
        }
    }

    #[test]
    fn a_pipe_is_read_only_if_it_ends() {
        let (path, _reader, mut writer) = pipe();
        writer.write_all(b"1 2 3").unwrap();
        drop(writer);
        assert_eq!(read(&path, 5).unwrap(), b"1 2 3");

        let (path, _reader, mut writer) = pipe();
        writer.write_all(&[b'1'; 2000]).unwrap();
        assert!(read(&path, 1024).unwrap_err().to_string().contains("larger than 1 KiB"));

        let (path, _reader, _silent) = pipe();
        assert!(piped(&path, 1024, Duration::ZERO).unwrap_err().to_string().contains("has not ended"));
    }
}
