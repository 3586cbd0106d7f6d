//! The file telegrams of one connection.

use std::sync::Arc;

use recontour_hal::lsv2::info::FILE_INFO;
use recontour_hal::lsv2::telegram::{
    ABORTED, FILE_BLOCK, FINISHED, HEADER, OK, Refusal, Request, SystemCommand, write, write_text,
};

use super::disk::{Disk, ROOT, resolve};

/// The iTNC 530's attribute bits.
const CHANGEABLE: u32 = 0x02;
const DIRECTORY: u32 = 0x40;

pub(super) struct FileSession {
    directory: String,
    pub buffer: usize,
    pub secure_send: bool,
    largest_upload_block: usize,
    transfer: Transfer,
}

enum Transfer {
    None,
    Upload { path: String, binary: bool, content: Vec<u8> },
    Download { content: Arc<[u8]>, sent: usize },
}

impl FileSession {
    pub fn new(largest_upload_block: usize) -> Self {
        let directory = ROOT.into();
        let buffer = SystemCommand::INITIAL_BUFFER;
        Self { directory, buffer, secure_send: false, largest_upload_block, transfer: Transfer::None }
    }

    /// Appends the reply, if the request gets one. A refusal ends any transfer.
    pub fn handle(&mut self, request: Request, disk: &mut Disk, out: &mut Vec<u8>) -> Result<(), Refusal> {
        let resolve = |path: &str| resolve(&self.directory, path);
        match (request, std::mem::replace(&mut self.transfer, Transfer::None)) {
            (Request::ChangeDirectory(path), Transfer::None) => {
                self.directory =
                    Some(resolve(&path)).filter(|to| disk.is_directory(to)).ok_or(Refusal::NO_DIRECTORY)?;
            }
            (Request::MakeDirectory(path), Transfer::None) => disk.make_directory(resolve(&path))?,
            (Request::DeleteFile(path), Transfer::None) => disk.delete(&resolve(&path))?,
            (Request::DirectoryInfo, Transfer::None) => {
                write(out, *b"S_DI", |out| {
                    out.extend((disk.free() as u32).to_be_bytes());
                    out.extend([0; 160]);
                    write_text(out, &format!("{}\\", self.directory));
                });
                return Ok(());
            }
            (Request::FileInfo(path), Transfer::None) => return describe(&resolve(&path), disk, out),
            (Request::Upload { path, binary }, Transfer::None) => {
                let path = resolve(&path);
                disk.check_new(&path)?;
                self.transfer = Transfer::Upload { path, binary, content: Vec::new() };
            }
            (Request::Block(block), Transfer::Upload { path, binary, mut content }) => {
                // Like the real control, text mode gives up on CR LF line ends past the first block.
                let bad_text = !binary && !content.is_empty() && block.contains(&b'\n');
                if bad_text || block.len() + HEADER > self.buffer.min(self.largest_upload_block) {
                    Refusal::BAD_FORMAT.encode(ABORTED, out);
                    return Ok(());
                }
                if content.len() + block.len() > disk.free() {
                    Refusal::DISK_FULL.encode(ABORTED, out);
                    return Ok(());
                }
                content.extend(block);
                self.transfer = Transfer::Upload { path, binary, content };
            }
            (Request::Finished, Transfer::Upload { path, binary, content }) => {
                let lines = |text: Vec<u8>| text.split(|&byte| byte == 0).collect::<Vec<_>>().join(&b"\r\n"[..]);
                let stored = disk.write(path, if binary { content } else { lines(content) });
                if !self.secure_send {
                    return Ok(());
                }
                stored?;
            }
            (Request::Download { path, binary }, Transfer::None) => {
                let file = disk.read(&resolve(&path)).ok_or(Refusal::NO_FILE)?;
                let text = file.iter().filter(|&&byte| byte != b'\r').map(|&byte| if byte == b'\n' { 0 } else { byte });
                self.send_block(if binary { file.clone() } else { text.collect() }, 0, out);
                return Ok(());
            }
            (Request::NextBlock, Transfer::Download { content, sent }) => {
                self.send_block(content, sent, out);
                return Ok(());
            }
            _ => return Err(Refusal::UNEXPECTED),
        }
        write(out, OK, |_| {});
        Ok(())
    }

    fn send_block(&mut self, content: Arc<[u8]>, sent: usize, out: &mut Vec<u8>) {
        let Some(block) = content[sent..].chunks(self.buffer - HEADER).next() else {
            return write(out, FINISHED, |_| {});
        };
        write(out, FILE_BLOCK, |out| out.extend(block));
        self.transfer = Transfer::Download { sent: sent + block.len(), content };
    }
}

fn describe(path: &str, disk: &Disk, out: &mut Vec<u8>) -> Result<(), Refusal> {
    let (size, attributes) = match disk.read(path) {
        Some(file) => (file.len() as u32, CHANGEABLE),
        None if disk.is_directory(path) => (0, CHANGEABLE | DIRECTORY),
        None => return Err(Refusal::NO_FILE),
    };
    write(out, FILE_INFO, |out| {
        // The control has no calendar, so every file dates from the Unix epoch.
        out.extend([size, 0, attributes].map(u32::to_be_bytes).as_flattened());
        write_text(out, path.rsplit('\\').next().unwrap_or(path));
    });
    Ok(())
}
