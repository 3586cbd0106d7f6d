//! The LSV2 codec against bytes worked out from the protocol's layouts, and against itself.

use std::fmt::Debug;

use recontour_fuzz::fuzz;
use recontour_hal::lsv2::info::{Area, Parameters, Payload, Positions, ProgramPointer, SystemValue, Versions};
use recontour_hal::lsv2::scope::{Block, Channel, Scale, Signal};
use recontour_hal::lsv2::telegram::{Refusal, Request, SystemCommand, Telegram, frame_length};
use recontour_hal::{ControlMessage, Malformed, Mode, Overrides, RunState};

#[test]
fn requests_have_their_documented_bytes() {
    let cases: [(Request, &[u8]); 14] = [
        (Request::Login("DNC".into()), b"\0\0\0\x04A_LGDNC\0"),
        (Request::Logout(None), b"\0\0\0\0A_LO"),
        (Request::RunInfo(21), b"\0\0\0\x02R_RI\0\x15"),
        (Request::SystemInfo(3), b"\0\0\0\x04R_CI\0\0\0\x03"),
        (Request::System(SystemCommand::Buffer4096), b"\0\0\0\x02C_CC\0\x07"),
        (Request::System(SystemCommand::SecureSend), b"\0\0\0\x02C_CC\0\x13"),
        (Request::Upload { path: "TNC:\\Q.H".into(), binary: true }, b"\0\0\0\x0aC_FLTNC:\\Q.H\0\x01"),
        (Request::Block(b"\0\r\n"), b"\0\0\0\x03S_FL\0\r\n"),
        (Request::Finished, b"\0\0\0\0T_FD"),
        (Request::Abort(Refusal::CANCELLED), b"\0\0\0\x02T_BD\x01\x6f"),
        (Request::PlcMemory { address: 0x0102, count: 4 }, b"\0\0\0\x05R_MB\0\0\x01\x02\x04"),
        (Request::Channels, b"\0\0\0\0R_OC"),
        (
            Request::ChooseSignals { interval_us: 3000, signals: vec![Signal { channel: 2, index: 1 }] },
            b"\0\0\0\x0cR_OP\0\0\x0b\xb8\0\x02\0\x01\xff\xff\xff\xff",
        ),
        (Request::Record { interval_us: 600 }, b"\0\0\0\x10R_OD\0\x06\xff\xff\0\0\0\0\0\0\0\0\0\0\x02\x58"),
    ];
    for (request, expected) in cases {
        let mut frame = Vec::new();
        request.encode(&mut frame);
        assert_eq!((&frame[..], frame_length(&frame)), (expected, Ok(Some(frame.len()))));
        assert_eq!(Telegram::decode(&frame).and_then(Request::decode), Ok(request));
    }
    // The command that resets a control does not exist here.
    assert!(Request::decode(Telegram { name: *b"C_CC", payload: &[0, 1] }).is_err());
    assert!(frame_length(b"HTTP").is_err());
}

#[test]
fn refusals_may_have_no_payload() {
    let refusal = |frame| Telegram::decode(frame).unwrap().refusal();
    assert_eq!(refusal(b"\0\0\0\x02T_ER\x01\x39"), Some(Refusal::NO_MORE_ERRORS));
    assert_eq!(refusal(b"\0\0\0\x02T_BD\x01\x65"), Some(Refusal::DISK_FULL));
    assert!(refusal(b"\0\0\0\0T_ER").is_some() && refusal(b"\0\0\0\0T_OK").is_none());
}

#[test]
fn positions_are_values_then_names() {
    let expected = Positions { inches: false, axes: vec![("C".into(), -7.25), ("X".into(), 3.0)] };
    assert_eq!(Positions::decode(22, b"\0\x02-  7.25\0+3\0C\0X \0"), Ok(expected.clone()));
    assert_eq!(Positions::decode(21, b"\0\x02\0\x05\0\0-7.2500\x003.0000\0C\0X\0"), Ok(expected));
    for bad in [
        &b"\0\x01NaN\0X\0"[..],
        b"\0\x01\0X\0",
        b"\0\x011.0\0X",
        b"\0\x011e308\0X\0",
        b"\0\x011 2\0X\0",
        b"\0\x011\x002\0X\0Y\0",
    ] {
        assert!(Positions::decode(22, bad).is_err());
    }
}

#[test]
fn status_payloads_have_their_documented_bytes() {
    fn both_ways<T: Payload + PartialEq + Debug>(value: T, bytes: &[u8]) {
        let mut out = Vec::new();
        value.encode(&mut out);
        assert_eq!((&out[..], T::decode(bytes)), (bytes, Ok(value)));
    }
    both_ways(RunState::Stopped, &[0, 1]);
    both_ways(RunState::Idle, &[0, 7]);
    both_ways(Mode::Automatic, &[0, 4]);
    both_ways(SystemValue::Integer(3000), &[0, 0, 0, 2, 0, 0, 0x0B, 0xB8]);
    both_ways(Overrides { feed: 2.56, spindle: 100.0, rapid: 0.0 }, &[0, 0, 1, 0, 0, 0, 0x27, 0x10, 0, 0, 0, 0]);
    both_ways(ProgramPointer { block: 258, selected: "A".into(), running: "B".into() }, b"\0\0\x01\x02A\0B\0");
    let message = ControlMessage { class: 3, group: 1, number: -2, text: "Tür".into() };
    both_ways(message, b"\0\x03\0\x01\xFF\xFF\xFF\xFET\xFCr\0");
    let scale = Scale { unit: "mm".into(), factor: 0.5, offset: 3 };
    both_ways(vec![scale], b"mm\0\0\0\0\0\0\0\0\0\0\0\0\0\0\xe0\x3f\0\0\0\x03");
    let block = [&b"\0\0\x06\0\0\x20\xff\xff\xff\xff"[..], &b"\xff\xff\xff\xfe".repeat(32)].concat();
    both_ways(Block { counter: 1536, signals: vec![[-2; 32]] }, &block);
    let channel =
        [&b"\0\x02\x0b\xb8\0\x01\0\0\x0b\xb8"[..], &[0; 36], b"s actual\0\0\0\0\0X\0-\0C\0", &[0; 25]].concat();
    let axes = ["X", "-", "C"].map(String::from).into();
    both_ways(Channel { number: 2, interval_us: 3000, name: "s actual".into(), axes }, &channel);
    for (payload, options) in [(&b"TNC\0NC\0PLC\0\0"[..], ""), (b"TNC\0NC\0PLC\0SAFE\0%01\0", "%01")] {
        assert_eq!(Versions::decode(payload).unwrap().options, options);
    }
    assert_eq!(RunState::decode(&[0, 99]), Ok(RunState::Undefined));
    assert!(RunState::decode(b"\0\x021\x002\0X\0Y\0").is_err());
    for length in [120, 124] {
        let mut payload = vec![0xAA; length];
        payload[98..100].copy_from_slice(&[0x0F, 0xF8]);
        payload[..8].copy_from_slice(&[0, 0, 1, 0, 0, 0, 0, 9]);
        payload[40..48].copy_from_slice(&[0, 0, 0, 64, 0, 1, 0, 0]);
        let markers = Area { start: 256, size: 9 };
        let words = Area { start: 64, size: 65_536 };
        assert_eq!(Parameters::decode(&payload), Ok(Parameters { markers, words, max_block: 4088 }));
    }
}

fn encoded(encode: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut out = Vec::new();
    encode(&mut out);
    out
}

/// Decodes with memory in proportion to the bytes, whatever their counts say, and with a short error.
fn thrifty<'a, T>(bytes: &'a [u8], decode: impl FnOnce(&'a [u8]) -> Result<T, Malformed>) -> Option<T> {
    let mut outcome = None;
    let most = allocation_counter::measure(|| outcome = Some(decode(bytes))).bytes_max;
    assert!(most <= 24_000 + 16 * bytes.len() as u64, "{most} bytes for {}", bytes.len());
    outcome?.inspect_err(|error| assert!(error.to_string().chars().count() < 200)).ok()
}

/// What is accepted must meet `holds`, and read the same when it is written again.
fn fuzz_payload<T: Payload + PartialEq + Debug>(sample: T, holds: impl Fn(&T, &[u8]) -> bool) {
    fuzz(&[encoded(|out| sample.encode(out))], 10_000, |payload| {
        let Some(value) = thrifty(payload, T::decode) else { return false };
        assert!(holds(&value, payload), "{value:?}");
        assert_eq!(T::decode(&encoded(|out| value.encode(out))), Ok(value));
        true
    });
}

#[test]
fn fuzz_telegrams() {
    let samples = [
        Request::Login("DNC".into()),
        Request::Logout(Some("FILE".into())),
        Request::Version(Some(5)),
        Request::System(SystemCommand::SecureSend),
        Request::Download { path: "TNC:\\Q.H".into(), binary: true },
        Request::Block(b"L X+1\r\n"),
        Request::Abort(Refusal::CANCELLED),
        Request::PlcMemory { address: 452, count: 4 },
        Request::ChooseSignals { interval_us: 3000, signals: vec![Signal { channel: 2, index: 1 }; 2] },
        Request::Record { interval_us: 600 },
    ];
    fuzz(&samples.map(|request| encoded(|out| request.encode(out))), 20_000, |bytes| {
        let Ok(Some(size)) = frame_length(bytes) else { return false };
        assert!((8..=1 << 16).contains(&size));
        let telegram = thrifty(bytes, Telegram::decode);
        assert_eq!(telegram.map(|telegram| telegram.payload), bytes.get(8..size));
        let Some(request) = telegram.and_then(|telegram| thrifty(bytes, |_| Request::decode(telegram))) else {
            return false;
        };
        assert_eq!(Telegram::decode(&encoded(|out| request.encode(out))).and_then(Request::decode), Ok(request));
        true
    });
}

#[test]
fn fuzz_positions() {
    let axes = [("X", 12.3456), ("Y", -78.9), ("Z", 0.0), ("A", -30.0), ("C", 359.999)];
    let sample = Positions { inches: false, axes: axes.map(|(name, value)| (name.into(), value)).into() };
    for selector in [21, 22] {
        let spelled = |positions: &Positions, spell: fn(f64) -> String| {
            encoded(|out| positions.encode_spelled(selector, spell, out))
        };
        let samples =
            [spelled(&sample, |value| format!("{value:.4}")), spelled(&sample, |value| format!("{value:+10}"))];
        fuzz(&samples, 10_000, |payload| {
            let Some(positions) = thrifty(payload, |bytes| Positions::decode(selector, bytes)) else { return false };
            let count = positions.axes.len();
            assert!(count == payload[1].into() && positions.axes.iter().all(|(_, value)| value.abs() < 1e9));
            // No text is left over that could have shifted the names against the values.
            let texts = payload[if selector == 21 { 2 + 2 * count } else { 2 }..].split(|&byte| byte == 0);
            assert!(texts.clone().count() > 2 * count && texts.skip(2 * count).all(<[u8]>::is_empty));
            assert_eq!(Positions::decode(selector, &spelled(&positions, |value| value.to_string())), Ok(positions));
            true
        });
    }
}

#[test]
fn fuzz_run_information() {
    fuzz_payload(RunState::Finished, |_, payload| payload.len() == 2);
    fuzz_payload(Mode::Automatic, |_, payload| payload.len() == 2);
    fuzz_payload(Overrides { feed: 100.0, spindle: 95.0, rapid: 0.5 }, |knobs, _| (0.0..5e7).contains(&knobs.feed));
    let pointer = ProgramPointer { block: 42, selected: "TNC:\\M.H".into(), running: "TNC:\\S.H".into() };
    fuzz_payload(pointer, |pointer, payload| pointer.block.to_be_bytes() == payload[..4]);
    let message = ControlMessage { class: 3, group: 3, number: -2, text: "Tür offen".into() };
    fuzz_payload(message, |message, payload| payload[8 + message.text.chars().count()] == 0);
}

#[test]
fn fuzz_system_information() {
    fuzz_payload(SystemValue::Integer(3000), |_, payload| matches!(payload, [0, 0, 0, 1 | 2, _, _, _, _, ..]));
    let [control, nc_software, plc, options] = ["iTNC530", "340490 08", "A.PLC", "%0011"].map(String::from);
    fuzz_payload(Versions { control, nc_software, plc, options }, |versions, _| !versions.options.contains('\0'));
    let area = Area { start: 64, size: 9000 };
    let parameters = Parameters { markers: area, words: area, max_block: 4096 };
    fuzz_payload(parameters, |parameters, payload| parameters.max_block.to_be_bytes() == payload[98..100]);
}

#[test]
fn fuzz_scope_payloads() {
    let block = Block { counter: 1536, signals: vec![[-2; 32]; 2] };
    fuzz_payload(block, |block, payload| payload.len() == 4 + 134 * block.signals.len());

    let scales = vec![Scale { unit: "mm".into(), factor: 1e-4, offset: 0 }; 2];
    fuzz(&[encoded(|out| scales.encode(out))], 10_000, |payload| {
        let Some(scales) = thrifty(payload, Vec::<Scale>::decode) else { return false };
        assert_eq!(payload.len(), 22 * scales.len());
        assert!(scales.iter().all(|scale| (scale.factor * f64::from(i32::MIN)).is_normal()));
        true
    });

    let axes = ["X", "-", "C"].map(String::from).into();
    let channel = Channel { number: 2, interval_us: 3000, name: "s actual".into(), axes };
    fuzz(&[encoded(|out| channel.encode(out))], 10_000, |payload| {
        let Some(channel) = thrifty(payload, Channel::decode) else { return false };
        assert!(payload.len() >= 59 && channel.name.chars().count() <= 13 && channel.axes.len() <= 256);
        true
    });
}
