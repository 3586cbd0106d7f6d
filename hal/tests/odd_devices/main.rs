//! The drivers against scripted loopback devices that misbehave in ways the simulators do not.

// The helpers are not `#[test]` functions.
#![allow(clippy::unwrap_used)]

mod conversations;

use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener};
use std::sync::mpsc;
use std::time::Duration;

use recontour_hal::keyence::record::Format;
use recontour_hal::keyence::settings::Item;
use recontour_hal::keyence::{self, Keyence, command};
use recontour_hal::lsv2::info::{Parameters, Payload, SystemValue};
use recontour_hal::lsv2::scope::{self, Block, Channel, Scale, Signal};
use recontour_hal::lsv2::telegram::{self, Refusal, Request, Telegram};
use recontour_hal::lsv2::{self, Lsv2, Lsv2Axes};
use recontour_hal::{Axes, AxisSource, Cnc, Fault, Layout, LinkFault, Malformed, ProfileSensor};

type Framing = fn(&[u8]) -> Result<Option<usize>, Malformed>;

/// Serves one client, and sends each reply a byte at a time.
fn device(framing: Framing, mut answer: impl FnMut(&[u8], &mut Vec<u8>) + Send + 'static) -> SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(move || -> std::io::Result<()> {
        let (mut socket, _) = listener.accept()?;
        socket.set_nodelay(true)?;
        loop {
            let mut frame = vec![0; 4];
            let mut reply = Vec::new();
            socket.read_exact(&mut frame)?;
            frame.resize(framing(&frame).unwrap().unwrap(), 0);
            socket.read_exact(&mut frame[4..])?;
            answer(&frame, &mut reply);
            reply.chunks(1).try_for_each(|byte| socket.write_all(byte))?;
        }
    });
    address
}

/// A control that takes every login but `DNC`, and leaves the rest to `answer`.
fn control(mut answer: impl FnMut(Request, &mut Vec<u8>) + Send + 'static) -> lsv2::Config {
    let address = device(telegram::frame_length, move |frame, out| {
        match Request::decode(Telegram::decode(frame).unwrap()).unwrap() {
            Request::Login(name) if name == "DNC" => Refusal::NO_RIGHT.encode(telegram::REFUSED, out),
            Request::Login(_) => telegram::write(out, telegram::OK, |_| {}),
            request => answer(request, out),
        }
    });
    lsv2::Config { timeout_ms: 60_000, ..lsv2::Config::new(address) }
}

/// A polled controller that keeps its settings, starting from `preset`, and leaves the rest to `answer`.
fn controller(
    preset: &[(Item, u32)],
    program: u8,
    answer: impl Fn(command::Request, &mut Vec<u8>) -> u8 + Send + 'static,
) -> keyence::Config {
    let mut settings: BTreeMap<_, _> = preset.iter().map(|(item, value)| (item.address(program), *value)).collect();
    let address = device(command::frame_length, move |frame, out| {
        let request = command::Request::decode(frame).unwrap();
        let mut data = Vec::new();
        let mut code = 0;
        match request {
            command::Request::GetSetting(_, address) => data.extend(settings.get(&address).unwrap_or(&0).to_le_bytes()),
            command::Request::SetSetting(_, address, value) => settings.extend([(address, value)]),
            command::Request::ReloadStaged { .. } | command::Request::ApplyStaged(_) => {}
            request => code = answer(request, &mut data),
        }
        command::Reply { command: request.command(), code, system_error: false, program, data: &data }.encode(out);
    });
    keyence::Config { transfer: keyence::Transfer::Poll, timeout_ms: 60_000, ..keyence::Config::new(address, 0) }
}

async fn failure(config: keyence::Config) -> recontour_hal::Error {
    async { Keyence::connect(&config).await?.start().await }.await.unwrap_err()
}

#[tokio::test]
async fn a_correction_or_a_program_that_cannot_be_is_refused() {
    for item in Item::CORRECTIONS {
        let error = failure(controller(&[(item, 1)], 5, |_, _| 0)).await;
        assert!(!error.is_transient() && error.to_string().contains(item.name), "{error}");
    }
    assert!(failure(controller(&[], 16, |_, _| 0)).await.to_string().contains("active program: 16"));
}

#[tokio::test]
async fn a_second_head_is_named_and_not_tried_again() {
    let format = Format::new(Layout { first_x: 0, pitch: 5000, columns: 8 }, 10).unwrap();
    for empty in [false, true] {
        let config = controller(&[], 0, move |request, data| {
            match request {
                command::Request::PrepareStream(_) => command::Prepared { start_code: 1, format }.encode(data),
                _ if empty => return command::code::NO_PROFILE,
                _ => {
                    command::Buffered { newest: 0, oldest_unread: 0, first: 0, format, records: &[0; 48] }.encode(data)
                }
            }
            // Head B's info block, and in a record its heights.
            data.resize(data.len() + if empty { 12 } else { 32 }, 0);
            0
        });
        let error = failure(config).await;
        assert!(!error.is_transient() && matches!(error.fault, Fault::Keyence(keyence::Fault::SecondHead)), "{error}");
    }
}

#[tokio::test]
async fn of_the_refusals_only_a_changed_state_or_a_running_stream_passes() {
    for (code, transient, advice) in [(0xA4, true, "connect again"), (0xA1, true, "streaming"), (0x81, false, "batch")]
    {
        let error = failure(controller(&[], 0, move |_, _| code)).await;
        assert!(error.is_transient() == transient && error.to_string().contains(advice), "{error}");
    }
}

#[tokio::test]
async fn a_setting_that_does_not_stick_is_named() {
    let (log, commands) = mpsc::channel();
    let address = device(command::frame_length, move |frame, out| {
        let command = command::Request::decode(frame).unwrap().command();
        log.send(command).unwrap();
        command::Reply { command, code: 0, system_error: false, program: 0, data: &[0; 4] }.encode(out);
    });
    let error = Keyence::connect(&keyence::Config::new(address, 0)).await.err().unwrap();
    let expected = keyence::Fault::SettingMismatch { setting: "sampling_frequency_hz", written: 6, read: 0 };
    assert!(matches!(error.fault, Fault::Keyence(fault) if fault == expected));
    let mut commands: Vec<_> = commands.try_iter().collect();
    commands.dedup();
    // Mode and corrections, reload, stage, apply, read back.
    assert_eq!(commands, [0x31, 0x35, 0x32, 0x33, 0x31]);
}

#[tokio::test]
async fn axes_go_by_name_and_inches_are_refused() {
    let mut replies = [&b"\0\x06"[..], b"\x01\x06"].into_iter();
    let config = control(move |request, out| {
        assert_eq!(request, Request::RunInfo(22));
        telegram::write(out, *b"M_CC", |_| {});
        telegram::write(out, *b"S_RI", |out| match replies.next() {
            Some(head) => out.extend([head, b"1\x002\x003\x004\x005\x006\0C\0W\0Z\0Y\0A\0X\0"].concat()),
            None => out.extend(b"\0\x011\0X\0"),
        });
    });
    let mut control =
        Lsv2::connect(&lsv2::Config { positions: lsv2::PositionSource::Workpiece, ..config }).await.unwrap();
    assert_eq!(control.positions().await.unwrap().axes, Axes { x: 6.0, y: 4.0, z: 3.0, a: 5.0, c: 1.0 });
    assert!(matches!(control.positions().await.unwrap_err().fault, Fault::Lsv2(lsv2::Fault::Inches)));
    let missing = control.positions().await.unwrap_err().fault;
    assert!(matches!(missing, Fault::Lsv2(lsv2::Fault::MissingAxis { axis: "Y", .. })));
}

#[tokio::test]
async fn the_flag_s_meaning_is_a_setting_and_an_impossible_sampling_period_is_none() {
    let config = control(|request, out| match request {
        Request::SystemInfo(_) => telegram::write(out, *b"S_CI", |out| SystemValue::Integer(3).encode(out)),
        _ => telegram::write(out, *b"S_RI", |out| out.extend(b"\x01\x051\x002\x003\x004\x005\0X\0Y\0Z\0A\0C\0")),
    });
    let config = lsv2::Config { positions: lsv2::PositionSource::Workpiece, flag_means_inches: false, ..config };
    let mut source = Lsv2Axes::connect(&config).await.unwrap();
    assert_eq!((source.refresh_period(), source.next_sample().await.unwrap().axes.z), (None, 3.0));
}

#[tokio::test]
async fn an_unasked_telegram_does_not_shift_the_later_replies() {
    let config = control(|_, out| {
        telegram::write(out, *b"X_PC", |_| {});
        telegram::write(out, *b"S_RI", |out| out.extend([0, 2]));
    });
    let mut control = Lsv2::connect(&config).await.unwrap();
    assert!(matches!(control.status().await.unwrap_err().fault, Fault::Malformed(_)));
    assert!(matches!(control.status().await.unwrap_err().fault, Fault::Link(LinkFault::OutOfStep)));
}

#[tokio::test]
async fn a_corrupted_upload_is_caught_even_without_secure_send() {
    let mut stored = Vec::new();
    let (log, deleted) = mpsc::channel();
    let config = control(move |request, out| match request {
        Request::Parameters => {
            telegram::write(out, *b"S_PR", |out| Parameters { max_block: 4088, ..Default::default() }.encode(out))
        }
        Request::System(_) => Refusal::WRONG_PARAMETER.encode(telegram::REFUSED, out),
        Request::Finished => stored[300] = 0,
        Request::Download { .. } => telegram::write(out, telegram::FILE_BLOCK, |out| out.extend(&stored)),
        Request::NextBlock => telegram::write(out, telegram::FINISHED, |_| {}),
        request => {
            if let Request::DeleteFile(_) = request {
                log.send(stored.len()).unwrap();
            }
            if let Request::Block(block) = request {
                assert!(block.len() <= 248);
                stored.extend(block);
            }
            telegram::write(out, telegram::OK, |_| {});
        }
    });
    let error = Lsv2::connect(&config).await.unwrap().upload("TNC:\\A.H", &[7; 600]).await.unwrap_err();
    assert!(matches!(error.fault, Fault::Lsv2(lsv2::Fault::ReadBackDiffers { offset: 300, read: 600, .. })), "{error}");
    // The old file, and then the corrupt one.
    assert_eq!(deleted.try_iter().collect::<Vec<_>>(), [0, 600]);
}

#[tokio::test]
async fn silence_times_out() {
    let config = lsv2::Config { timeout_ms: 300, ..lsv2::Config::new(device(telegram::frame_length, |_, _| {})) };
    let error = Lsv2::connect(&config).await.err().unwrap();
    assert!(matches!(error.fault, Fault::Link(LinkFault::Timeout(_))), "{error}");
}

#[tokio::test]
async fn a_garbled_length_spends_the_connection() {
    let mut control = Lsv2::connect(&control(|_, out| out.extend([0xEE; 8]))).await.unwrap();
    assert!(matches!(control.positions().await.unwrap_err().fault, Fault::Malformed(Malformed::TooLong { .. })));
    assert!(matches!(control.positions().await.unwrap_err().fault, Fault::Link(LinkFault::OutOfStep)));
}

#[tokio::test]
async fn a_recording_is_scaled_and_stopped_even_if_the_stop_gets_no_reply() {
    let (log, stops) = mpsc::channel();
    let mut listed = false;
    let config = control(move |request, out| match request {
        Request::Channels => {
            let axes = ["C", "-", "X", "Y", "Z", "A"].map(String::from).into();
            let channel = Channel { number: 7, interval_us: 3000, name: "S Actual".into(), axes };
            telegram::write(out, scope::CHANNEL, |out| channel.encode(out));
        }
        Request::NextBlock if !std::mem::replace(&mut listed, true) => telegram::write(out, telegram::FINISHED, |_| {}),
        Request::ChooseSignals { interval_us: 3000, signals } => {
            assert_eq!(signals, [2, 3, 4, 5, 0].map(|index| Signal { channel: 7, index }));
            let scales = vec![Scale { unit: "mm".into(), factor: 0.5, offset: -1 }; 5];
            telegram::write(out, scope::SCALES, |out| scales.encode(out));
        }
        Request::Record { interval_us: 3000 } => {
            let block = Block { counter: 1536, signals: (1..=5).map(|count| [count; 32]).collect() };
            telegram::write(out, scope::BLOCK, |out| block.encode(out));
        }
        request => log.send(request == Request::Abort(Refusal(111))).unwrap(),
    });
    let mut axes = Lsv2Axes::connect(&lsv2::Config { positions: lsv2::PositionSource::Scope, ..config }).await.unwrap();
    let sample = axes.next_sample().await.unwrap();
    assert_eq!((sample.axes, sample.tick), (Axes { x: -0.5, y: 0.0, z: 0.5, a: 1.0, c: 1.5 }, Some(1536)));
    axes.stop().await.unwrap();
    assert!(stops.recv_timeout(Duration::from_secs(60)).unwrap());
}

#[tokio::test]
async fn nonsense_in_the_control_s_table_is_refused_by_its_key() {
    let parse =
        |keys: &str| toml::from_str::<lsv2::Config>(&format!("address = '{}'\n{keys}", control(|_, _| {}).address));
    assert!(parse("scope.chanel = 'x'").is_err());
    for keys in [
        "rate_hz = 0",
        "refresh_us = 0",
        "timeout_ms = 0",
        "buffer_bytes = 300",
        "scope.interval_us = 1000",
        "scope.rotary_scale = nan",
        "timeout_ms = 100\npositions = 'scope'",
    ] {
        let error = Lsv2Axes::connect(&parse(keys).unwrap()).await.err().unwrap();
        assert!(!error.is_transient() && error.to_string().contains(keys.split(' ').next().unwrap()), "{error}");
    }
}
