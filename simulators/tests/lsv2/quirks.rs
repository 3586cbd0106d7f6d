//! The ways in which controls differ: the driver copes with each, or names it.

use std::io::{Read, Write};
use std::net::TcpStream;

use recontour_hal::LinkFault;
use recontour_hal::lsv2::Operand;
use recontour_hal::lsv2::telegram::{ABORTED, OK, Request, Telegram, frame_length};
use recontour_simulators::lsv2::{Frames, Spelling};

use super::*;

const POSE: &str = "L X+12.5 Y-7.25 Z-3 A-1.125 C-2 FMAX M91";
const AXES: Axes = Axes { x: 12.5, y: -7.25, z: -3.0, a: -1.125, c: -2.0 };

async fn posed(config: Config) -> (Cell, Lsv2) {
    let cell = cell(config);
    let mut control = start(&cell, &format!("{POSE}\nCYCL DEF 9.1 DWELL 0.01")).await;
    halted(&mut control).await;
    (cell, control)
}

/// Sends `requests` as a client other than our driver would, and returns the last reply.
fn last_reply(cell: &Cell, requests: &[Request]) -> Vec<u8> {
    let mut socket = TcpStream::connect(cell.cnc_address()).unwrap();
    socket.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    let mut bytes = Vec::new();
    for request in ["INSPECT", "FILE"].map(|name| Request::Login(name.into())).iter().chain(requests) {
        bytes.clear();
        request.encode(&mut bytes);
        socket.write_all(&bytes).unwrap();
        socket.read_exact(&mut bytes[..4]).unwrap();
        bytes.resize(frame_length(&bytes).unwrap().unwrap(), 0);
        socket.read_exact(&mut bytes[4..]).unwrap();
    }
    bytes
}

#[tokio::test]
async fn reading_both_selectors_shows_their_frames() {
    let tool = Axes { x: 10.0, y: -5.75, z: 617.0, ..AXES };
    for (frames, expected) in
        [(Frames::Differing, [AXES, tool]), (Frames::Swapped, [tool, AXES]), (Frames::Same, [AXES; 2])]
    {
        let (_cell, mut control) =
            posed(Config { quirks: Quirks { frames, ..Default::default() }, ..Default::default() }).await;
        for (source, expected) in SOURCES.into_iter().zip(expected) {
            assert_eq!(control.positions_like(source).await.unwrap().axes, expected);
        }
    }
}

#[tokio::test]
async fn stale_values_are_passed_on_as_they_are() {
    limited(async {
        let cell = quirky(Quirks { refresh: 0.04, ..Default::default() });
        start(&cell, CREEP).await;
        assert_eq!(source(&cell, PositionSource::Machine).await.refresh_period(), Some(Duration::from_millis(3)));
        let config = lsv2::Config { rate_hz: 250, refresh_us: Some(40_000), ..control_config(&cell) };
        let mut source = Lsv2Axes::connect(&config).await.unwrap();
        assert_eq!(source.refresh_period(), Some(Duration::from_millis(40)));
        let mut repeated = false;
        let mut changed = false;
        while !(repeated && changed) {
            let pair = under_way(&mut source, 2).await;
            let refreshes = (pair[1].axes.x - pair[0].axes.x) / 0.2;
            assert!((refreshes - refreshes.round()).abs() < 0.01, "{refreshes}");
            *(if refreshes == 0.0 { &mut repeated } else { &mut changed }) = true;
        }
    })
    .await;
}

#[tokio::test]
async fn each_sample_s_instants_enclose_its_time_through_jitter_and_stalls() {
    limited(async {
        let quirks =
            Quirks { jitter: 0.004, request_jitter: 0.004, stall_chance: 0.1, age: 0.02, ..Default::default() };
        let cell = quirky(quirks);
        // X is then the time, at 5 mm/s.
        let began = std::time::Instant::now();
        cell.follow(began, [0.0; 5]);
        cell.follow(began + Duration::from_secs(200), [1000.0, 0.0, 0.0, 0.0, 0.0]);
        let samples = under_way(&mut source(&cell, PositionSource::Machine).await, 50).await;
        for AxisSample { axes, sent, arrived, .. } in &samples {
            let [sent, arrived] = [sent, arrived].map(|instant| instant.duration_since(began).as_secs_f64());
            // Up to one refresh before the request, and at least the latency before the reply.
            assert!((sent - 0.0031..arrived - 0.0009).contains(&(axes.x / 5.0 + 0.02)), "{sent} {axes:?} {arrived}");
        }
        assert!(samples.iter().any(|sample| sample.arrived - sample.sent > Duration::from_millis(50)));
    })
    .await;
}

#[tokio::test]
async fn extra_and_reordered_axes_any_spelling_and_a_wrapping_c_are_read() {
    use Spelling::{Comma, Padded, Plain, Signed, ThreeDecimals};
    for spelling in [Plain, Signed, Padded, ThreeDecimals, Comma] {
        let quirks = Quirks { spelling, axes: "CWZYBAX".into(), ..Default::default() };
        let machine = MachineConfig { wrap_c: true, ..Default::default() };
        let (cell, mut control) = posed(Config { quirks, machine, ..Default::default() }).await;
        assert_eq!(control.positions().await.unwrap().axes, Axes { c: 358.0, ..AXES });
        if spelling == Plain {
            let recorded = source(&cell, PositionSource::Scope).await.next_sample().await.unwrap().axes;
            assert_eq!(recorded, Axes { c: 358.0, ..AXES });
        }
    }
}

#[tokio::test]
async fn inches_and_a_missing_axis_never_become_a_position() {
    let cases = [
        (Quirks { inches: true, ..Default::default() }, "inches"),
        (Quirks { axes: "XYZBC".into(), ..Default::default() }, "no axis A"),
    ];
    for (quirks, expected) in cases {
        let cell = quirky(quirks);
        for positions in SOURCES {
            let config = lsv2::Config { positions, ..control_config(&cell) };
            let error = async { Lsv2Axes::connect(&config).await?.next_sample().await }.await.unwrap_err();
            assert!(!error.is_transient() && error.to_string().contains(expected), "{error}");
        }
    }
}

#[tokio::test]
async fn uploads_work_with_either_parameter_length_any_buffer_and_no_secure_send() {
    for (long_parameters, secure_send, max_block) in [(true, false, 4096), (false, true, 4088), (false, false, 256)] {
        let cell = quirky(Quirks { long_parameters, secure_send, max_block, ..Default::default() });
        assert_eq!(last_reply(&cell, &[Request::Parameters]).len() - 8, if long_parameters { 124 } else { 120 });
        let secure = last_reply(&cell, &[Request::System(lsv2::telegram::SystemCommand::SecureSend)]);
        assert_eq!(secure[4..8] == OK, secure_send);
        let mut control = connect(&cell).await;
        let text = b"L X+1\r\n".repeat(2000);
        control.upload(MAIN, &text).await.unwrap();
        assert_eq!(control.download(MAIN).await.unwrap(), text);
    }
}

#[tokio::test]
async fn text_mode_is_aborted_where_the_driver_s_upload_passes() {
    let cell = cell(Config::default());
    let block = b"L X+1\r\n".repeat(30);
    let text_mode =
        [Request::Upload { path: MAIN.into(), binary: false }, Request::Block(&block), Request::Block(&block)];
    assert_eq!(Telegram::decode(&last_reply(&cell, &text_mode)), Ok(Telegram { name: ABORTED, payload: &[1, 103] }));
    connect(&cell).await.upload(MAIN, &block.repeat(100)).await.unwrap();
}

#[tokio::test]
async fn an_aborted_upload_tells_its_code_and_a_smaller_buffer_cures_it() {
    let cell = quirky(Quirks { largest_upload_block: 256, ..Default::default() });
    let mut control = connect(&cell).await;
    let error = control.upload(MAIN, &[1; 525]).await.unwrap_err();
    assert!(error.to_string().contains("code 103") && error.to_string().contains("`buffer_bytes`"), "{error}");
    assert_eq!(refusal(control.download(MAIN).await.unwrap_err()), Some(Refusal::NO_FILE));
    let config = lsv2::Config { buffer_bytes: 256, ..control_config(&cell) };
    Lsv2::connect(&config).await.unwrap().upload(MAIN, &[1; 525]).await.unwrap();
}

#[tokio::test]
async fn a_control_that_hangs_up_in_mid_request_is_not_taken_for_an_empty_file() {
    let cell = quirky(Quirks { hangs_up_on: Some(*b"R_FL"), ..Default::default() });
    let error = connect(&cell).await.upload(MAIN, b"").await.unwrap_err();
    assert!(error.is_transient() && matches!(error.fault, Fault::Link(LinkFault::Lost(_))), "{error}");
    connect(&cell).await.status().await.unwrap();
}

#[tokio::test]
async fn plc_numbers_count_bytes() {
    limited(async {
        let cell = cell(Config::default());
        assert_eq!(connect(&cell).await.read_plc(Operand::Marker(100)).await.unwrap(), 0);
        let mut control = start(&cell, "L X+450 F450 M91").await;
        under_way(&mut source(&cell, PositionSource::Machine).await, 2).await;
        // 450 is 0x01C2.
        use Operand::{Byte, Double, Marker, Word};
        let expected = [(Double(388), 450), (Word(388), 450), (Word(390), 0), (Byte(388), -62), (Byte(389), 1)];
        for (operand, value) in expected.into_iter().chain([(Double(97), 0), (Double(19_996), 0), (Marker(100), 1)]) {
            assert_eq!(control.read_plc(operand).await.unwrap(), value, "{operand:?}");
        }
        for operand in [Double(19_997), Marker(u32::MAX)] {
            let fault = control.read_plc(operand).await.unwrap_err().fault;
            assert!(matches!(fault, Fault::Lsv2(lsv2::Fault::NoOperand { .. })));
        }
    })
    .await;
}

#[tokio::test]
async fn any_number_of_errors_is_listed() {
    for count in [0, 1, 7] {
        let standing_errors: Vec<_> = (0..count).map(|k| format!("Tür {k} offen")).collect();
        let cell = quirky(Quirks { standing_errors: standing_errors.clone(), ..Default::default() });
        let mut control = connect(&cell).await;
        for _again in 0..2 {
            assert!(control.pending_errors().await.unwrap().iter().map(|error| &error.text).eq(&standing_errors));
        }
    }
}

#[tokio::test]
async fn a_refused_dnc_login_costs_only_what_needs_it() {
    let quirks = Quirks { refused_logins: vec!["DNC".into()], model: "iTNC530E".into(), ..Default::default() };
    let (_cell, mut control) = posed(Config { quirks: quirks.clone(), ..Default::default() }).await;
    let identity = control.identity().await.unwrap();
    let status = control.status().await.unwrap();
    assert_eq!((identity.dnc, identity.versions.control.as_str()), (false, "iTNC530E"));
    assert_eq!((status.state, status.overrides, status.block), (RunState::Finished, None, 0));
    assert_eq!(control.positions().await.unwrap().axes, AXES);
    // The driver's own refusal does not pass for the control's.
    assert_eq!(refusal(control.download("A.H").await.unwrap_err()), None);

    let strict = quirky(Quirks { run_info_needs_dnc: true, ..quirks });
    let error = connect(&strict).await.positions().await.unwrap_err();
    assert!(!error.is_transient() && error.to_string().contains("DNC option"), "{error}");
}

#[tokio::test]
async fn an_old_control_may_refuse_the_optional_queries() {
    let cell = quirky(Quirks { optional_queries: false, ..Default::default() });
    let mut control = connect(&cell).await;
    let mut source = source(&cell, PositionSource::Machine).await;
    let identity = control.identity().await.unwrap();
    assert!(identity.dnc && identity.versions.nc_software == "340490 08");
    assert_eq!((source.refresh_period(), source.next_sample().await.unwrap().axes), (None, Axes::default()));
    // No list is not the same as an empty one.
    assert_eq!(refusal(control.pending_errors().await.unwrap_err()), Some(Refusal::WRONG_PARAMETER));
}
