//! How messages name a place in a program.

/// Names a block or line in a message.
pub(crate) type Place<'a> = &'a (dyn Fn(usize) -> String + Sync);
