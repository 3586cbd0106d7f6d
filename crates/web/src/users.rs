//! The users file: names, roles and salted hashes of passwords.

use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::num::NonZeroU32;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;
use std::str::FromStr;

use base64::prelude::{BASE64_STANDARD, Engine};
use ring::pbkdf2::{self, PBKDF2_HMAC_SHA256};
use ring::rand::{SecureRandom, SystemRandom};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use utoipa::ToSchema;

use crate::Error;

const FORMAT: u32 = 1;
const ITERATIONS: NonZeroU32 = NonZeroU32::new(600_000).unwrap();
const MAX_ITERATIONS: u32 = 10_000_000;
const MIN_PASSWORD: usize = 8;
/// Names that no user may have, because the records show them for jobs that no user ordered.
const RESERVED: [&str; 3] = ["local", "cycle start", "axes"];
const HEADING: &str = "# Written by `recontour user`. To remove a user, delete that table. Changes count at once.\n";

/// What a user may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// Sees everything, and changes nothing.
    Viewer,
    /// Also starts, approves and aborts jobs, and adds parts.
    Operator,
}

impl FromStr for Role {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text {
            "viewer" => Ok(Self::Viewer),
            "operator" => Ok(Self::Operator),
            _ => Err(format!("{text:?} is not a role; give viewer or operator")),
        }
    }
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Users {
    format: u32,
    #[serde(default)]
    pub users: BTreeMap<String, Account>,
}

#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Account {
    pub role: Role,
    iterations: NonZeroU32,
    salt: Base64<16>,
    pbkdf2_sha256: Base64<32>,
}

impl Account {
    /// Checks a password against the stored PBKDF2 hash. This is slow by design.
    pub fn has_password(&self, password: &str) -> bool {
        pbkdf2::verify(PBKDF2_HMAC_SHA256, self.iterations, &self.salt.0, password.as_bytes(), self.hash()).is_ok()
    }

    pub fn hash(&self) -> &[u8] {
        &self.pbkdf2_sha256.0
    }
}

#[derive(Clone)]
struct Base64<const BYTES: usize>([u8; BYTES]);

impl<const BYTES: usize> Serialize for Base64<BYTES> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&BASE64_STANDARD.encode(self.0))
    }
}

impl<'de, const BYTES: usize> Deserialize<'de> for Base64<BYTES> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = BASE64_STANDARD.decode(String::deserialize(deserializer)?).ok();
        let wrong = || serde::de::Error::custom(format!("this is not {BYTES} bytes in base64"));
        bytes.and_then(|bytes| bytes.try_into().ok()).map(Self).ok_or_else(wrong)
    }
}

impl Users {
    pub fn read(file: &Path) -> Result<Self, Error> {
        let text = crate::file::read(file).and_then(|bytes| String::from_utf8(bytes).map_err(io::Error::other));
        let text = text.map_err(|error| {
            Error::file(file, error, "make the users file with `recontour user`, and let the service's user read it")
        })?;
        Self::parse(&text).map_err(|(cause, remedy)| Error::file(file, cause, remedy))
    }

    /// Parses the text of a users file. An error holds the cause and the remedy.
    fn parse(text: &str) -> Result<Self, (String, &'static str)> {
        const REMEDY: &str = "correct the users file, or delete it and add the users with `recontour user`";
        #[derive(Deserialize)]
        struct Version {
            format: u32,
        }
        // The parser's own text would quote the line, and so put a hash in the log.
        let located = |error: toml::de::Error| {
            let before = text.bytes().take(error.span().map_or(0, |span| span.start));
            (format!("line {}: {}", before.filter(|&byte| byte == b'\n').count() + 1, error.message()), REMEDY)
        };
        let users: Self = match toml::from_str(text).map_err(located)? {
            Version { format: FORMAT } => toml::from_str(text).map_err(located)?,
            Version { format } => {
                return Err((format!("it has format {format}, and this release reads {FORMAT}"), "upgrade recontour"));
            }
        };
        match users.users.iter().find(|(_, account)| account.iterations.get() > MAX_ITERATIONS) {
            Some((name, _)) => Err((format!("{name:?} has more than {MAX_ITERATIONS} iterations"), REMEDY)),
            None => Ok(users),
        }
    }

    /// Writes the users file atomically. An existing file keeps its owner and mode. A new file is made readable by its
    /// folder's group, if that group can be set.
    fn write(&self, file: &Path) -> io::Result<()> {
        let file = fs::canonicalize(file).or_else(|_| std::path::absolute(file))?;
        let folder = file.parent().unwrap_or(&file);
        let mut new = tempfile::NamedTempFile::new_in(folder)?;
        write!(new, "{HEADING}{}", toml::to_string(self).map_err(io::Error::other)?)?;
        let mode = match file.metadata() {
            Ok(old) => fchown(&new, Some(old.uid()), Some(old.gid())).map(|()| old.mode())?,
            Err(_) => fchown(&new, None, Some(folder.metadata()?.gid())).map_or(0o600, |()| 0o640),
        };
        new.as_file().set_permissions(Permissions::from_mode(mode))?;
        new.as_file().sync_all()?;
        new.persist(&file)?;
        Ok(())
    }
}

/// Adds a user, or replaces that user's role and password. Makes the file if there is none.
pub fn set_user(file: &Path, name: &str, role: Role, password: &str) -> Result<(), Error> {
    store(file, name, role, password, ITERATIONS)
}

pub(crate) fn store(file: &Path, name: &str, role: Role, password: &str, iterations: NonZeroU32) -> Result<(), Error> {
    if !(1..=64).contains(&name.chars().count())
        || name.trim() != name
        || name.contains(|c| c == ':' || char::is_control(c))
    {
        return Err(Error::input(format!(
            "{name:?} cannot be a user's name; give 1 to 64 characters, with no colon and no space at either end"
        )));
    }
    if RESERVED.contains(&name) {
        return Err(Error::input(format!("records say {name:?} where no user ordered a job; choose another name")));
    }
    if !(MIN_PASSWORD..=256).contains(&password.chars().count()) || password.contains(char::is_control) {
        return Err(Error::input(format!(
            "the password cannot be used; give {MIN_PASSWORD} to 256 characters on one line"
        )));
    }
    let mut users = match file.try_exists() {
        Ok(false) => Users { format: FORMAT, users: BTreeMap::new() },
        _ => Users::read(file)?,
    };
    let salt = random()?;
    let mut hash = [0; 32];
    pbkdf2::derive(PBKDF2_HMAC_SHA256, iterations, &salt, password.as_bytes(), &mut hash);
    users.users.insert(name.into(), Account { role, iterations, salt: Base64(salt), pbkdf2_sha256: Base64(hash) });
    users.write(file).map_err(|error| {
        Error::system(format!(
            "{}: {error}; check that its folder exists, and run this as the file's owner or as root",
            file.display()
        ))
    })
}

pub(crate) fn random<const BYTES: usize>() -> Result<[u8; BYTES], Error> {
    let mut bytes = [0; BYTES];
    let failed = |_| Error::system("the system gives no random numbers; allow the getrandom call");
    SystemRandom::new().fill(&mut bytes).map(|()| bytes).map_err(failed)
}
