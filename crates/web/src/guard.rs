//! What every request must pass, and the headers that every answer gets.

use std::net::{IpAddr, Ipv6Addr};
use std::sync::Arc;
use std::time::Instant;

use axum::Extension;
use axum::extract::{Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use crate::Role;
use crate::limits::Meter;
use crate::login::{Login, User};
use crate::refusal::Refusal;

/// The default headers of every response. A route may set its own value for any of them.
const HEADERS: [(&str, &str); 6] = [
    (
        "content-security-policy",
        "default-src 'self'; img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'self'; \
         frame-ancestors 'self'",
    ),
    ("x-frame-options", "SAMEORIGIN"),
    ("x-content-type-options", "nosniff"),
    ("cross-origin-resource-policy", "same-origin"),
    ("referrer-policy", "same-origin"),
    ("cache-control", "no-store"),
];

pub(crate) struct Guard {
    pub hosts: Vec<String>,
    pub tls: bool,
    pub login: Option<Login>,
}

pub(crate) async fn guard(
    State((guard, meter)): State<(Arc<Guard>, Arc<Meter>)>,
    Extension(from): Extension<IpAddr>,
    request: Request,
    next: Next,
) -> Response {
    let (mut head, body) = request.into_parts();
    let mut response = match guard.admit(from, &mut head, &meter).await {
        Ok(()) => next.run(Request::from_parts(head, body)).await,
        Err(refusal) => refusal.into_response(),
    };
    for (name, value) in HEADERS {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}

impl Guard {
    async fn admit(&self, from: IpAddr, head: &mut Parts, meter: &Meter) -> Result<(), Refusal> {
        let forbidden = |message| Refusal::new(StatusCode::FORBIDDEN, message);
        self.check_site(head).map_err(forbidden)?;
        if head.uri.path() == "/healthz" {
            return Ok(());
        }
        if !meter.admits(from, head.method.is_safe(), Instant::now()) {
            return Err(Refusal::too_often(
                "too many requests came from this address; poll less, or use /api/events",
                1,
            ));
        }
        let user = match &self.login {
            Some(login) => login.user(from, &head.headers).await?,
            None => User { name: "local".into(), role: Role::Operator },
        };
        if !head.method.is_safe() && user.role != Role::Operator {
            return Err(forbidden(format!("{} is a viewer, who changes nothing; sign in as an operator", user.name)));
        }
        head.extensions.insert(user);
        Ok(())
    }

    /// Refuses a request that names a foreign host, or that another website sent. A browser states in its headers which
    /// site a request comes from, and no page can change them. Other clients omit those headers, and pass.
    fn check_site(&self, head: &Parts) -> Result<(), String> {
        let header = |name| head.headers.get(name).map(|value| value.to_str().unwrap_or("?"));
        let host = header("host");
        if let Some(host) = host.filter(|host| !self.is_own(host)) {
            return Err(format!(
                "this service is not known as {host:?}; use its numeric address, or add the name to [service] hosts"
            ));
        }
        let is_same = |origin: &str| {
            // An `https` origin is accepted even without TLS here, because a proxy in front may have added it.
            let rest = origin.strip_prefix("https://").or(origin.strip_prefix("http://").filter(|_| !self.tls));
            rest.zip(host).is_some_and(|(rest, host)| rest.eq_ignore_ascii_case(host))
        };
        let follows_link = head.method.is_safe() && header("sec-fetch-dest") == Some("document");
        let own_site = matches!(header("sec-fetch-site"), None | Some("same-origin" | "none"));
        if header("origin").is_none_or(is_same) && (own_site || follows_link) {
            Ok(())
        } else {
            Err("another website sent this request; use the operator page itself".into())
        }
    }

    /// Whether a `Host` header names this service. Any numeric address is accepted, because an attacker can point a DNS
    /// name at this computer, but not a number. Any port is accepted, since a tunnel may change it.
    fn is_own(&self, host: &str) -> bool {
        let name = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
        let bracketed = name.strip_prefix('[').and_then(|name| name.strip_suffix(']'));
        let mut names = self.hosts.iter().map(String::as_str).chain(["localhost"]);
        name.parse::<IpAddr>().is_ok()
            || bracketed.is_some_and(|address| address.parse::<Ipv6Addr>().is_ok())
            || names.any(|own| own.trim_end_matches('.').eq_ignore_ascii_case(name.trim_end_matches('.')))
    }
}
