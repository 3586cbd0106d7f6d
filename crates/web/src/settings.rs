//! Where the server listens, and for whom.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;

use serde::Deserialize;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::ServerConfig;
use tokio_rustls::rustls::crypto::{self, CryptoProvider};
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};

use crate::Error;

/// The server's part of `[service]` in the machine file.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The address and port on which to listen. Port 0 takes any free port.
    pub listen: SocketAddr,
    /// The users file. Without one, the server may listen only on a loopback address, and everyone is an operator.
    pub users: Option<PathBuf>,
    /// The names by which browsers know this machine, besides `localhost` and its numeric addresses.
    pub hosts: Vec<String>,
    /// The certificate and key for TLS. If they are given, the server speaks only HTTPS.
    pub tls: Option<Tls>,
}

/// The two PEM files that TLS needs. They are read when the server starts.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tls {
    /// The server's certificate, and then any intermediate ones.
    pub certificate: PathBuf,
    /// The certificate's private key, which must not be encrypted.
    pub key: PathBuf,
}

impl Settings {
    pub(crate) fn is_loopback(&self) -> bool {
        self.listen.ip().to_canonical().is_loopback()
    }

    /// Validates the settings without opening any file or socket.
    pub(crate) fn check(&self) -> Result<(), Error> {
        if !self.is_loopback() && self.users.is_none() {
            return Err(Error::input(format!(
                "{} is open to other computers, and there are no credentials; add users with `recontour user FILE \
                 NAME --role operator` and name that file in [service] users, or listen on 127.0.0.1",
                self.listen
            )));
        }
        let is_name =
            |host: &str| !host.is_empty() && host.chars().all(|c| c.is_ascii_alphanumeric() || "-._".contains(c));
        match self.hosts.iter().find(|host| !is_name(host) && host.parse::<std::net::IpAddr>().is_err()) {
            Some(host) => Err(Error::input(format!(
                "[service] hosts: {host:?} is not a host name; give it without scheme, port or wildcard"
            ))),
            None => Ok(()),
        }
    }
}

impl Tls {
    pub(crate) fn acceptor(&self) -> Result<TlsAcceptor, Error> {
        let remedy = "[service] tls certificate must name a PEM certificate that the service can read";
        let read = |path: &PathBuf, remedy| crate::file::read(path).map_err(|error| Error::file(path, error, remedy));
        let chain = CertificateDer::pem_slice_iter(&read(&self.certificate, remedy)?)
            .collect::<Result<Vec<_>, _>>()
            .map_err(|error| Error::file(&self.certificate, error, remedy))?;
        if chain.is_empty() {
            return Err(Error::file(&self.certificate, "it holds no certificate", remedy));
        }
        let remedy =
            "[service] tls key must name that certificate's PEM key, not encrypted, which the service can read";
        let key = PrivateKeyDer::from_pem_slice(&read(&self.key, remedy)?)
            .map_err(|error| Error::file(&self.key, error, remedy))?;
        let mut config = ServerConfig::builder_with_provider(ciphers())
            .with_safe_default_protocol_versions()
            .and_then(|builder| builder.with_no_client_auth().with_single_cert(chain, key))
            .map_err(|error| Error::file(&self.key, format!("with {}: {error}", self.certificate.display()), remedy))?;
        config.alpn_protocols = vec![b"http/1.1".into()];
        Ok(Arc::new(config).into())
    }
}

#[allow(deprecated, reason = "ring has no post-quantum key exchange, but it builds fast and is linked in anyway")]
pub(crate) fn ciphers() -> Arc<CryptoProvider> {
    crypto::ring::default_provider().into()
}
