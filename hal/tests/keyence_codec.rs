//! The Keyence codec against bytes worked out from the protocol's tables, and against itself.

use std::time::Instant;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use recontour_fuzz::fuzz;
use recontour_hal::keyence::command::{Buffered, Level, Prepared, ReadFrom, Reply, Request, StreamFrom, frame_length};
use recontour_hal::keyence::record::{Format, Notice};
use recontour_hal::keyence::settings::Item;
use recontour_hal::keyence::{Config, Settings, Transfer, UsbConfig};
use recontour_hal::{Invalid, Layout, Malformed, Profile};

fn format(columns: usize, unit: u16) -> Option<Format> {
    Format::new(Layout { first_x: -2_000_000, pitch: 5000, columns }, unit)
}

fn empty_profile() -> Profile {
    Profile { trigger: 0, encoder: 0, heights: Vec::new(), arrived: Instant::now() }
}

#[test]
fn requests_have_their_documented_bytes() {
    let cases: [(Request, &[u8]); 8] = [
        (Request::StopStream, &[0x48, 0, 0, 0]),
        (Request::PrepareStream(StreamFrom::Next), &[0x47, 0, 0, 0, 2, 0, 0, 0]),
        (Request::StartStream(0x0A0B_0C0D), &[0xA0, 0, 0, 0, 0x47, 0, 0, 0, 0x0D, 0x0C, 0x0B, 0x0A]),
        (Request::ReloadStaged { saved: false }, &[0x35, 0, 0, 0, 0, 0, 0, 0]),
        (Request::ApplyStaged(Level::Running), &[0x33, 0, 0, 0, 1, 0, 0, 0]),
        (
            Request::GetSetting(Level::Running, Item::SAMPLING_FREQUENCY.address(3)),
            &[0x31, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0x13, 0, 2, 0, 0, 0, 0, 0],
        ),
        (
            Request::SetSetting(Level::Staged, Item::EXPOSURE.address(0), 6),
            &[0x32, 0, 0, 0, 0, 0, 0, 0, 0x10, 1, 6, 0, 0, 0, 0, 0, 6, 0, 0, 0],
        ),
        (
            Request::ReadProfiles { from: ReadFrom::Number(0x0102), count: 50, erase: true },
            &[0x42, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0, 0, 2, 1, 0, 0, 50, 1, 0, 0],
        ),
    ];
    for (request, body) in cases {
        let length = body.len() as u8;
        let expected = [&[length + 12, 0, 0, 0, 1, 0, 0xF0, 0, 0, 0, 0, 0, length, 0, 0, 0], body].concat();
        let mut frame = Vec::new();
        request.encode(&mut frame);
        assert_eq!(frame, expected);
        assert_eq!((frame_length(&frame), Request::decode(&frame)), (Ok(Some(frame.len())), Ok(request)));
    }
}

#[test]
fn a_refusal_may_carry_data_and_junk_in_its_spare_bytes() {
    let head = [48, 0, 0, 0, 1, 0, 0, 0xF0, 0, 9, 9, 9, 36, 0, 0, 0, 0x42, 0xA0, 0, 9, 9, 9, 9, 9, 7, 9, 9, 9];
    let frame = [&head[..], &[0; 24]].concat();
    let reply = Reply { command: 0x42, code: 0xA0, system_error: false, program: 7, data: &[0; 24] };
    assert_eq!(Reply::decode(&frame), Ok(reply));
    assert_eq!(Buffered::decode(reply.data), Ok(None));
    assert!(matches!(frame_length(&[0xFF; 4]), Err(Malformed::TooLong { .. })));
}

#[test]
fn heights_are_twenty_bits_with_four_invalid_codes() {
    let mut data = vec![0; 24];
    data[12] = 1;
    // 7 points, unit 8, first X −1 mm, pitch 50 µm.
    data.extend([7, 0, 8, 0, 0x60, 0x79, 0xFE, 0xFF, 0x88, 0x13, 0, 0]);
    data.extend([0x80, 9, 9, 9, 5, 1, 0, 0, 0xFF, 0xFF, 0xFF, 0xFF]);
    data.extend([9; 12]);
    // 0x12345 and −2; 0x80000 and 0x80001; 0x80002 and 0x80003; 0x80004; padding; trailer.
    data.extend([0x45, 0x23, 0xE1, 0xFF, 0xFF, 0, 0, 0x18, 0, 0x80, 2, 0, 0x38, 0, 0x80, 4, 0, 8, 0, 0, 9, 9, 9, 9]);

    let Buffered { format, records, .. } = Buffered::decode(&data).unwrap().unwrap();
    let mut profile = empty_profile();
    format.decode_record(records, &mut profile).unwrap();
    assert_eq!((profile.trigger, profile.encoder, format.layout().x_mm(4)), (261, u32::MAX, -0.8));
    let [no_peak, excluded, dead, waiting] = Invalid::ALL.map(Err);
    let expected = [Ok(5.9652), Ok(-0.00016), no_peak, excluded, dead, waiting, Ok(-41.94272)];
    assert_eq!(profile.heights_mm().collect::<Vec<_>>(), expected);
    assert_eq!(profile.heights[5].cast_unsigned(), 0x8000_0003);
}

#[test]
fn record_sizes_are_padded_to_words() {
    assert_eq!([800, 600, 400, 300, 200].map(|n| format(n, 10).unwrap().record_size()), [2028, 1528, 1028, 780, 528]);
    assert_eq!((format(0, 10), format(800, 0), format(1601, 10)), (None, None, None));
}

#[test]
fn a_second_head_is_refused() {
    let prepared = Prepared { start_code: 77, format: format(800, 10).unwrap() };
    let mut data = Vec::new();
    prepared.encode(&mut data);
    assert_eq!((data.len(), data[4], Prepared::decode(&data)), (28, 77, Ok(prepared)));
    data.extend_from_within(16..);
    assert!(Prepared::decode(&data).is_err());
}

#[test]
fn only_some_notices_end_the_stream() {
    let ends = |flags: u32| Notice::decode(&[[0xFF; 4], flags.to_le_bytes()].concat()).unwrap().ending().is_some();
    assert_eq!([1, 2, 4, 8, 1 << 8, 1 << 16, 1 << 31 | 15].map(ends), [true, true, true, true, true, false, false]);
    assert_eq!(Notice::decode(&[0; 28]), None);
}

#[test]
fn the_default_settings_have_the_controllers_codes() {
    let codes = Settings::default().codes();
    assert_eq!(codes.iter().map(|(_, code)| *code).collect::<Vec<_>>()[..13], [6, 0, 3, 6, 0, 0, 0, 4, 0, 0, 0, 0, 0]);
    assert!(codes.iter().all(|(item, code)| *code <= item.highest));
    assert!(codes.contains(&(Item::SHIFT_X, 0)) && codes.contains(&(Item::SHIFT_Z, 0)));
}

#[test]
fn the_machine_file_is_read_strictly() {
    let read = |settings: &str| {
        toml::from_str::<Config>(&format!("address = '127.0.0.1:1'\ntransfer = 'poll'\n[settings]\n{settings}"))
    };
    let config = read("exposure_us = 240\ncmos_sensitivity = 'high-dynamic-range-1'\npeak_selection = 'far'").unwrap();
    assert_eq!((config.transfer, config.stream_port), (Transfer::Poll, 24692));
    for expected in [(Item::EXPOSURE, 4), (Item::CMOS_SENSITIVITY, 1), (Item::PEAK_SELECTION, 2)] {
        assert!(config.settings.codes().contains(&expected));
    }
    assert_eq!(toml::from_str(&toml::to_string(&config).unwrap()), Ok(config));
    assert!(read("exposure_us = 250").unwrap_err().to_string().contains("choose one of [15, 30"));
    assert!(read("exposure = 240").unwrap_err().to_string().contains("unknown field"));
}

#[test]
fn the_machine_file_chooses_one_link_and_a_trigger() {
    let read = |text: &str| toml::from_str::<Config>(text).map_err(|error| error.to_string());
    let config = read("usb.product_id = 0x1234\n[settings]\ntrigger = 'encoder'\ncounts_per_trigger = 50").unwrap();
    assert_eq!((config.address, config.usb), (None, Some(UsbConfig { product_id: 0x1234, ..Default::default() })));
    let codes =
        [(Item::TRIGGER_MODE, 2), (Item::ENCODER_INPUT, 3), (Item::ENCODER_SKIPPING, 1), (Item::SKIPPED_COUNTS, 50)];
    assert!(codes.iter().all(|code| config.settings.codes().contains(code)));
    assert_eq!(read(&toml::to_string(&config).unwrap()), Ok(config));
    for (text, complaint) in [
        ("", "either an `address` or"),
        ("usb = {}\naddress = '127.0.0.1:1'", "either an `address` or"),
        ("usb = {}\ntimeout_ms = 0", "`timeout_ms`"),
        ("usb.command_endpoint = 0x81", "an OUT endpoint"),
        ("usb.stream_endpoint = 2", "IN endpoints"),
        ("usb.stream_endpoint = 0x81", "must differ"),
        ("usb.speed = 1", "unknown field"),
        ("usb = {}\nsettings.counts_per_trigger = 0", "1 to 1000"),
        ("usb = {}\nsettings = { trigger = 'encoder', parallel_imaging = true }", "turn it off"),
        ("usb = {}\nsettings = { sampling_frequency_hz = 100, parallel_imaging = true }", "at 100 Hz or less"),
    ] {
        assert!(read(text).unwrap_err().contains(complaint), "{text}");
    }
}

fn encoded(encode: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut out = Vec::new();
    encode(&mut out);
    out
}

/// Whatever its length fields say, a reply is only borrowed. An error's text is all that is allocated.
fn borrowing<T>(decode: impl FnOnce() -> Result<T, Malformed>) -> Option<T> {
    let mut value = None;
    assert!(allocation_counter::measure(|| value = decode().ok()).bytes_max < 256);
    value
}

#[test]
fn fuzz_requests() {
    let samples = [
        Request::ClearMemory,
        Request::GetSetting(Level::Saved, Item::HOLD.address(15)),
        Request::SetSetting(Level::Staged, Item::EXPOSURE.address(0), 6),
        Request::ApplyStaged(Level::Running),
        Request::ReloadStaged { saved: true },
        Request::ReadProfiles { from: ReadFrom::Number(7), count: 50, erase: true },
        Request::PrepareStream(StreamFrom::Next),
        Request::StartStream(9),
    ];
    fuzz(&samples.map(|request| encoded(|out| request.encode(out))), 20_000, |frame| {
        let Some(request) = borrowing(|| Request::decode(frame)) else { return false };
        let again = encoded(|out| request.encode(out));
        assert_eq!(Request::decode(&again), Ok(request));
        assert!(again.len() == frame.len() || matches!(request, Request::Other(_)));
        true
    });
}

#[test]
fn fuzz_replies() {
    let reply = |data| Reply { command: 0x42, code: 0xA0, system_error: true, program: 3, data };
    fuzz(&[&[][..], &[6, 0, 0, 0], &[0; 24]].map(|data| encoded(|out| reply(data).encode(out))), 20_000, |bytes| {
        let Ok(Some(size)) = frame_length(bytes) else { return false };
        assert!((4..=1 << 20).contains(&size));
        let Some(reply) = bytes.get(..size).and_then(|frame| borrowing(|| Reply::decode(frame))) else { return false };
        assert_eq!((bytes[8], reply.data, reply.word().is_ok()), (0, &bytes[28..size], size >= 32));
        assert_eq!(Reply::decode(&encoded(|out| reply.encode(out))), Ok(reply));
        true
    });
}

#[test]
fn fuzz_stream_preparations() {
    let sample = Prepared { start_code: 77, format: format(800, 10).unwrap() };
    fuzz(&[encoded(|out| sample.encode(out))], 20_000, |data| {
        let Some(prepared) = borrowing(|| Prepared::decode(data)) else { return false };
        assert_eq!(encoded(|out| prepared.encode(out))[16..], data[16..28]);
        assert!((32..=4028).contains(&prepared.format.record_size()));
        true
    });
}

#[test]
fn fuzz_buffered_records() {
    let samples = [(1, 1), (7, 4096), (16, 10), (67, 8)].map(|(columns, unit)| {
        let format = format(columns, unit).unwrap();
        let heights: Vec<_> = (0..67).map(|k| if k % 5 == 4 { i32::MIN + k % 4 } else { (k - 9) * 7919 }).collect();
        let records = encoded(|out| format.encode_record(1, 2, &heights, out)).repeat(2);
        encoded(|out| Buffered { newest: 1, oldest_unread: 2, first: 0, format, records: &records }.encode(out))
    });
    fuzz(&samples, 20_000, |data| {
        let Some(Some(Buffered { format, records, .. })) = borrowing(|| Buffered::decode(data)) else { return false };
        assert_eq!(records.len(), usize::from(data[12]) * format.record_size());
        let unit = i64::from(u16::from_le_bytes([data[26], data[27]]));
        let mut profile = Profile::new(&format.layout());
        for record in records.chunks(format.record_size()) {
            borrowing(|| format.decode_record(record, &mut profile)).unwrap();
            // Bit by bit, in numbers too wide to overflow.
            let bit = |place: usize| i64::from(record[24 + place / 8] >> (place % 8) & 1);
            let height = |column: usize| match (0..19).map(|k| bit(20 * column + k) << k).sum::<i64>() {
                code @ 0..4 if bit(20 * column + 19) == 1 => i64::from(i32::MIN) + code,
                low => (low - (bit(20 * column + 19) << 19)) * unit,
            };
            assert!(profile.heights.iter().map(|&found| i64::from(found)).eq((0..format.layout().columns).map(height)));
        }
        true
    });
}

#[test]
fn records_of_every_width_make_the_round_trip() {
    let mut random = Pcg64::seed_from_u64(1);
    let mut profile = empty_profile();
    for columns in 1..=1600 {
        let unit = random.random_range(1..=4096);
        let trigger = random.random();
        let encoder = random.random();
        let height = |_| {
            let end = if random.random() { 524_288 } else { -524_280 };
            match random.random_range(-524_288..end) {
                code @ ..-524_284 => i32::MIN + (code + 524_288),
                raw => raw * i32::from(unit),
            }
        };
        let format = format(columns, unit).unwrap();
        let heights = (0..columns).map(height).collect::<Vec<_>>();
        let record = encoded(|out| format.encode_record(trigger, encoder, &heights, out));
        assert_eq!(format.record_size(), record.len());
        assert!(format.decode_record(&record[1..], &mut profile).is_err());
        format.decode_record(&record, &mut profile).unwrap();
        assert_eq!((profile.trigger, profile.encoder, &profile.heights), (trigger, encoder, &heights));
    }
}
