//! Parsing dictionaries and channel codes: they are optimal, and they encode and decode.

mod baseline;
mod channel;
#[cfg(feature = "cli")]
mod command;
mod parsing;
mod support;
