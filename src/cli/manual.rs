//! Manual pages and shell completions, made from the command line's own definition.

use std::path::Path;

use clap::Command;
use clap_complete::{Generator, Shell};
use clap_mangen::Man;

use crate::error::JobError;
use crate::job::folder;
use crate::job::folder::Folder;

/// Writes a page for each command, and completions for bash, zsh and fish.
pub fn write(command: Command, out: &Path) -> Result<(), JobError> {
    let out = Folder::create(out)?;
    let name = command.get_name().to_owned();
    let mut command = command.bin_name(&name).disable_help_subcommand(true);
    command.build();
    let listed = command.get_subcommands().filter(|subcommand| !subcommand.is_hide_set());
    for page in listed.chain([&command]).cloned().map(Man::new) {
        folder::write(&out.path(&page.get_filename()), |file| page.render(file))?;
    }
    for shell in [Shell::Bash, Shell::Zsh, Shell::Fish] {
        folder::write(&out.path(&shell.file_name(&name)), |file| shell.try_generate(&command, file))?;
    }
    Ok(())
}
