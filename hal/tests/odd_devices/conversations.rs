//! Whole drivers against damaged copies of all that a device says in one connection.

use recontour_fuzz::fuzz;
use recontour_hal::linuxcnc::{self, LinuxCnc};
use recontour_hal::{AxisSample, Error};
use tokio::io::AsyncWriteExt;

use super::*;

/// The device says everything at once and then no more, so the driver must end without waiting.
fn fuzz_conversation(script: &[u8], rounds: u64, client: impl AsyncFn(SocketAddr) -> Result<AxisSample, Error>) {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
    let address = listener.local_addr().unwrap();
    fuzz(&[script], rounds, |script| {
        let device = async {
            let (mut socket, _) = listener.accept().await?;
            socket.write_all(script).await?;
            socket.shutdown().await?;
            tokio::io::copy(&mut socket, &mut tokio::io::sink()).await
        };
        let mut outcome = None;
        let both = async { outcome = Some(tokio::join!(client(address), device).0) };
        let most = allocation_counter::measure(|| runtime.block_on(both)).bytes_max;
        assert!(most <= 128_000 + 16 * script.len() as u64, "{most} bytes for {}", script.len());
        match outcome.unwrap() {
            Ok(AxisSample { axes: Axes { x, y, z, a, c }, .. }) => {
                assert!([x, y, z, a, c].iter().all(|axis| axis.is_finite()));
                true
            }
            Err(error) => {
                assert!(!matches!(error.fault, Fault::Link(LinkFault::Timeout(_))), "{error}");
                // The driver's task ends this way only if it has panicked.
                assert!(!matches!(error.fault, Fault::Link(LinkFault::OutOfStep)), "{error}");
                assert!(error.to_string().contains(&address.to_string()));
                false
            }
        }
    });
}

fn script(telegrams: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let mut out = Vec::new();
    for &(&name, payload) in telegrams.iter() {
        telegram::write(&mut out, name, |out| out.extend(payload));
    }
    out
}

fn payload(value: impl Payload) -> Vec<u8> {
    let mut out = Vec::new();
    value.encode(&mut out);
    out
}

const OK: (&[u8; 4], &[u8]) = (b"T_OK", b"");

#[test]
fn fuzz_a_heidenhain_control() {
    let words = lsv2::info::Area { start: 64, size: 1000 };
    let parameters = payload(Parameters { words, max_block: 4096, ..Default::default() });
    let script = script(&[
        // Logins and status.
        OK,
        OK,
        (b"S_RI", b"\0\0"),
        (b"M_CC", b""),
        (b"S_RI", b"\0\x04"),
        (b"S_RI", b"\0\0\0\x07M.H\0S.H\0"),
        (b"T_ER", b"\x01\x17"),
        // Errors.
        (b"S_RI", b"\0\x03\0\x03\x81\0\0\x0aDoor\0"),
        (b"T_ER", b"\x01\x39"),
        // The PLC.
        (b"S_PR", &parameters),
        OK,
        (b"S_MB", b"\xdc\x05\0\0"),
        OK,
        // A download.
        OK,
        (b"S_PR", &parameters),
        OK,
        OK,
        (b"S_FL", b"L X+1\r\n"),
        (b"T_FD", b""),
        (b"S_RI", b"\0\x051.5\0-2\x003\x004\x005\0X\0Y\0Z\0A\0C\0"),
    ]);
    fuzz_conversation(&script, 400, async |address| {
        let mut control = Lsv2::connect(&lsv2::Config { timeout_ms: 60_000, ..lsv2::Config::new(address) }).await?;
        control.status().await?;
        assert!(control.pending_errors().await?.len() <= 100);
        control.read_plc(lsv2::Operand::Double(388)).await?;
        control.download("TNC:\\A.H").await?;
        control.positions_like(lsv2::PositionSource::Workpiece).await
    });
}

#[test]
fn fuzz_a_recording() {
    let axes = ["X", "Y", "Z", "-", "A", "C"].map(String::from).into();
    let block = |counter| payload(Block { counter, signals: vec![[170_000; 32]; 5] });
    let script = script(&[
        OK,
        OK,
        OK,
        (b"S_OC", &payload(Channel { number: 2, interval_us: 3000, name: "s actual".into(), axes })),
        (b"T_FD", b""),
        (b"S_OP", &payload(vec![Scale { unit: "mm".into(), factor: 1e-4, offset: 0 }; 5])),
        (b"S_OD", &block(u32::MAX - 31)),
        (b"S_OD", &block(0)),
    ]);
    fuzz_conversation(&script, 400, async |address| {
        let config = lsv2::Config { positions: lsv2::PositionSource::Scope, ..lsv2::Config::new(address) };
        let mut source = Lsv2Axes::connect(&lsv2::Config { timeout_ms: 60_000, ..config }).await?;
        let mut sample = source.next_sample().await?;
        for _ in 1..64 {
            let due = sample.tick.map(|tick| tick.wrapping_add(1));
            sample = source.next_sample().await?;
            assert_eq!(sample.tick, due);
        }
        Ok(sample)
    });
}

#[test]
fn fuzz_linuxcncrsh() {
    let script = "HELLO ACK EMCNETSVR 1.1\r\nset echo off\r\nSET VERBOSE ACK\n\rJOINT_UNITS MM MM MM DEG DEG MM\r\n\
        PROGRAM_STATUS IDLE\r\nERROR near line 3\nerror in G1\r\nGET ERROR NAK\r\n\r\nERROR OK\r\nMACHINE OFF\r\n\
        ESTOP ON\r\nMODE AUTO\r\nPROGRAM /a.ngc\r\nPROGRAM_LINE 3\r\nJOINT_HOMED YES YES YES YES YES NO\r\n\
        JOINT_POS -5.195308 33.834983 15.106380 -30.000000 40.000000 0.000000\r\n";
    fuzz_conversation(script.as_bytes(), 400, async |address| {
        let config = linuxcnc::Config { timeout_ms: 60_000, ..linuxcnc::Config::new(address) };
        let mut control = LinuxCnc::connect(&config).await?;
        control.status().await?;
        control.next_sample().await
    });
}
