//! HTTPS, with a certificate that the test makes, so that the repository holds no key.

use std::path::Path;

use ring::rand::SystemRandom;
use ring::signature::{Ed25519KeyPair, KeyPair};
use tokio_rustls::rustls::pki_types::CertificateDer;
use tokio_rustls::rustls::{ClientConfig, ClientConnection, RootCertStore, StreamOwned};

use super::*;
use crate::Tls;
use crate::settings::ciphers;

fn der(tag: u8, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    let length = match content.len() {
        length @ ..128 => vec![length as u8],
        length @ ..256 => vec![0x81, length as u8],
        length => vec![0x82, (length >> 8) as u8, length as u8],
    };
    [vec![tag], length, content].concat()
}

/// A self-signed X.509 certificate for `localhost` (RFC 5280 and 8410), and its files.
fn certify(folder: &Path, stem: &str) -> (CertificateDer<'static>, Tls) {
    let key = Ed25519KeyPair::generate_pkcs8(&SystemRandom::new()).unwrap();
    let pair = Ed25519KeyPair::from_pkcs8(key.as_ref()).unwrap();
    let list = |parts: &[&[u8]]| der(0x30, parts);
    let bits = |bytes: &[u8]| der(3, &[&[0], bytes]);
    let ed25519 = list(&[&[6, 3, 43, 101, 112]]);
    let version_and_serial = [0xa0, 3, 2, 1, 2, 2, 1, 1];
    let name = list(&[&der(0x31, &[&list(&[&[6, 3, 85, 4, 3], &der(12, &[b"test only"])])])]);
    let validity = list(&[&der(23, &[b"200101000000Z"]), &der(24, &[b"99991231235959Z"])]);
    let public_key = list(&[&ed25519, &bits(pair.public_key().as_ref())]);
    let host = list(&[&[6, 3, 85, 29, 17], &der(4, &[&list(&[&der(0x82, &[b"localhost"])])])]);
    let extensions = der(0xa3, &[&list(&[&host])]);
    let signed = list(&[&version_and_serial, &ed25519, &name, &validity, &name, &public_key, &extensions]);
    let certificate = list(&[&signed, &ed25519, &bits(pair.sign(&signed).as_ref())]);
    let pem = |label: &str, bytes: &[u8]| {
        let path = folder.join(format!("{stem} {label}.pem"));
        let text = BASE64_STANDARD.encode(bytes);
        std::fs::write(&path, format!("-----BEGIN {label}-----\n{text}\n-----END {label}-----\n")).unwrap();
        path
    };
    let files = Tls { certificate: pem("CERTIFICATE", &certificate), key: pem("PRIVATE KEY", key.as_ref()) };
    (certificate.into(), files)
}

#[test]
fn with_a_certificate_it_speaks_only_https() {
    let folder = TempDir::new().unwrap();
    let (certificate, tls) = certify(folder.path(), "own");
    let site = Site::start(folder, &Settings { tls: Some(tls), ..loopback() }, Limits::default());
    let mut roots = RootCertStore::empty();
    roots.add(certificate).unwrap();
    let client = ClientConfig::builder_with_provider(ciphers()).with_safe_default_protocol_versions().unwrap();
    let client = Arc::new(client.with_root_certificates(roots).with_no_client_auth());
    let ask = |origin: &str| {
        let connection = ClientConnection::new(client.clone(), "localhost".try_into().unwrap()).unwrap();
        let mut stream = StreamOwned::new(connection, site.open("").into_inner());
        write!(stream, "GET /api/me HTTP/1.0\r\nHost: localhost\r\nOrigin: {origin}\r\n\r\n").unwrap();
        rest(stream)
    };
    // A handshake that never comes delays no other.
    let _silent = site.open("");
    assert!(site.url.starts_with("https://127.0.0.1:") && ask("https://localhost").contains("\"operator\""));
    assert!(ask("http://localhost").starts_with("HTTP/1.0 403"));
    assert!(!rest(site.open("GET /api/me HTTP/1.0\r\n\r\n")).contains("HTTP"));
}

#[test]
fn a_handshake_that_never_comes_is_given_up() {
    let folder = TempDir::new().unwrap();
    let settings = Settings { tls: Some(certify(folder.path(), "own").1), ..loopback() };
    let site = Site::start(folder, &settings, Limits { patience: Duration::from_millis(50), ..Limits::default() });
    assert_eq!(rest(site.open("")), "");
}

#[test]
fn unusable_files_stop_the_start() {
    let folder = TempDir::new().unwrap();
    let [own, other] = ["own", "other"].map(|stem| certify(folder.path(), stem).1);
    for (tls, words) in [
        (Tls { key: other.key, ..own.clone() }, "other PRIVATE KEY.pem: with"),
        (Tls { certificate: own.key.clone(), ..own.clone() }, "holds no certificate"),
        (Tls { key: own.certificate.clone(), ..own.clone() }, "tls key"),
        (Tls { certificate: folder.path().join("none"), ..own }, "No such file"),
    ] {
        let error = Server::bind(&Settings { tls: Some(tls), ..loopback() }).err().unwrap();
        assert!(error.is_bad_input() && error.to_string().contains(words), "{error}");
    }
}
