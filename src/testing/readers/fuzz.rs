//! Whatever is done to a settings file, the answer is sound or is an error, and takes little memory.

use recontour_adaption::part::file::PartFile;
use recontour_cam::rolling;
use recontour_formats::text;
use recontour_testing::{fuzz_within, judged};

use crate::machine_file::MachineFile;

const MEMORY: u64 = 16 << 20;

/// No number of what was read may be NaN or infinite.
fn check_numbers(settings: impl std::fmt::Debug) {
    let shown = format!("{settings:?}").replace("\\\\", "").replace("\\\"", "");
    let mut words = shown.split('"').step_by(2).flat_map(|code| code.split(|c: char| !c.is_alphanumeric() && c != '_'));
    assert!(!words.any(|word| word == "NaN" || word == "inf"), "{shown}");
}

#[test]
fn fuzz_part_files() {
    let samples =
        [include_str!("../../../tests/samples/part-1.toml"), include_str!("../../../tests/samples/part-weld-1.toml")];
    fuzz_within(MEMORY, &samples, 200, |bytes| judged(PartFile::parse(&text::decode(bytes)), check_numbers));
}

#[test]
fn fuzz_machine_files() {
    let samples = [include_str!("../../../tests/samples/machine-1.toml")];
    fuzz_within(MEMORY, &samples, 60, |bytes| judged(MachineFile::parse(&text::decode(bytes)), check_numbers));
    fuzz_within(MEMORY, &[include_str!("../../../tests/samples/rolling-machine-1.toml")], 60, |bytes| {
        judged(rolling::machine::RollingMachine::parse(&text::decode(bytes)), |it| check_numbers(it.travel()))
    });
}
