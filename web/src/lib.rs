//! The operator page and the HTTP API. There is no process logic here: requests go to a [`Cell`].

mod cell;

pub use cell::*;
