//! The LSV2 codec against bytes worked out from the protocol's layouts, and against itself.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use recontour_hal::lsv2::info::{Area, Parameters, Payload, Positions, ProgramPointer, SystemValue, Versions};
use recontour_hal::lsv2::scope::{Block, Channel, Scale, Signal};
use recontour_hal::lsv2::telegram::{Refusal, Request, SystemCommand, Telegram, frame_length};
use recontour_hal::{ControlMessage, Mode, Overrides, RunState};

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
    for bad in [&b"\0\x01NaN\0X\0"[..], b"\0\x01\0X\0", b"\0\x011.0\0X"] {
        assert!(Positions::decode(22, bad).is_err());
    }
}

#[test]
fn status_payloads_have_their_documented_bytes() {
    fn both_ways<T: Payload + PartialEq + std::fmt::Debug>(value: T, bytes: &[u8]) {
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
    for length in [120, 124] {
        let mut payload = vec![0xAA; length];
        payload[98..100].copy_from_slice(&[0x0F, 0xF8]);
        payload[..8].copy_from_slice(&[0, 0, 1, 0, 0, 0, 0, 9]);
        payload[40..48].copy_from_slice(&[0, 0, 0, 64, 0, 1, 0, 0]);
        let (markers, words) = (Area { start: 256, size: 9 }, Area { start: 64, size: 65_536 });
        assert_eq!(Parameters::decode(&payload), Ok(Parameters { markers, words, max_block: 4088 }));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn positions_make_the_round_trip_and_no_prefix_passes(
        axes in prop::collection::vec(("[A-Z]", -999_999_999..999_999_999), 0..9),
        selector in 21..=22_u16,
    ) {
        let axes = axes.into_iter().map(|(name, steps)| (name, f64::from(steps) / 1e4)).collect();
        let (positions, mut payload) = (Positions { inches: false, axes }, Vec::new());
        positions.encode(selector, &mut payload);
        prop_assert!((0..payload.len()).all(|end| Positions::decode(selector, &payload[..end]).is_err()));
        prop_assert_eq!(Positions::decode(selector, &payload), Ok(positions));
    }

    #[test]
    fn blocks_make_the_round_trip_and_none_passes_with_part_of_a_signal(
        counter: u32,
        signals in prop::collection::vec(any::<[i32; 32]>(), 0..4),
    ) {
        let (block, mut payload) = (Block { counter, signals }, Vec::new());
        block.encode(&mut payload);
        prop_assert!((0..payload.len()).all(|end| Block::decode(&payload[..end]).is_ok() == (end % 134 == 4)));
        prop_assert_eq!(Block::decode(&payload), Ok(block));
    }

    #[test]
    fn any_bytes_are_a_description_or_an_error(
        payload in prop::collection::vec(prop_oneof![Just(0), 0..5_u8, any::<u8>()], 0..110),
    ) {
        prop_assert_eq!(Channel::decode(&payload).is_ok(), payload.len() >= 59);
        if let Ok(scales) = Vec::<Scale>::decode(&payload) {
            prop_assert!(payload.len() == 22 * scales.len() && scales.iter().all(|scale| scale.factor.is_normal()));
        }
    }

    #[test]
    fn whatever_decodes_encodes_to_the_same_request(
        name in "A_LG|A_LO|R_VR|R_CI|C_CC|R_RI|C_DC|C_DM|R_FI|C_FD|C_FL|R_FL|S_FL|T_BD|R_MB|R_OP|R_OD|[A-Z_]{4}",
        payload in prop::collection::vec(prop_oneof![0..8_u8, any::<u8>()], 0..20),
    ) {
        if let Ok(request) = Request::decode(Telegram { name: name.as_bytes().try_into().unwrap(), payload: &payload }) {
            let mut frame = Vec::new();
            request.encode(&mut frame);
            prop_assert_eq!(Telegram::decode(&frame).and_then(Request::decode), Ok(request));
        }
    }
}
