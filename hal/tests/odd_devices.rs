//! The drivers against scripted loopback devices that misbehave in ways the simulators do not.

// The helpers are not `#[test]` functions.
#![allow(clippy::unwrap_used)]

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener};
use std::sync::mpsc;
use std::time::Duration;

use recontour_hal::keyence::{self, Keyence, command};
use recontour_hal::lsv2::info::{Parameters, Payload};
use recontour_hal::lsv2::scope::{self, Block, Channel, Scale, Signal};
use recontour_hal::lsv2::telegram::{self, Refusal, Request, Telegram};
use recontour_hal::lsv2::{self, Lsv2, Lsv2Axes};
use recontour_hal::{Axes, AxisSource, Cnc, Fault, LinkFault, Malformed};

type Framing = fn(&[u8]) -> Result<Option<usize>, Malformed>;

/// Serves one client, and sends each reply a byte at a time.
fn device(framing: Framing, mut answer: impl FnMut(&[u8], &mut Vec<u8>) + Send + 'static) -> SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(move || -> std::io::Result<()> {
        let (mut socket, _) = listener.accept()?;
        socket.set_nodelay(true)?;
        loop {
            let (mut frame, mut reply) = (vec![0; 4], Vec::new());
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
    // Mode, reload, stage, apply, read back.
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
async fn a_corrupted_upload_is_caught_even_without_secure_send() {
    let mut stored = Vec::new();
    let config = control(move |request, out| match request {
        Request::Parameters => {
            telegram::write(out, *b"S_PR", |out| Parameters { max_block: 4088, ..Default::default() }.encode(out))
        }
        Request::System(_) => Refusal::WRONG_PARAMETER.encode(telegram::REFUSED, out),
        Request::Finished => stored[300] = 0,
        Request::Download { .. } => telegram::write(out, telegram::FILE_BLOCK, |out| out.extend(&stored)),
        Request::NextBlock => telegram::write(out, telegram::FINISHED, |_| {}),
        request => {
            if let Request::Block(block) = request {
                assert!(block.len() <= 248);
                stored.extend(block);
            }
            telegram::write(out, telegram::OK, |_| {});
        }
    });
    let error = Lsv2::connect(&config).await.unwrap().upload("TNC:\\A.H", &[7; 600]).await.unwrap_err();
    assert!(matches!(error.fault, Fault::Lsv2(lsv2::Fault::ReadBackDiffers { offset: 300, read: 600, .. })), "{error}");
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
