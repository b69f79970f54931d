//! Every choice that the encoder makes, as values with their estimated costs.
//!
//! docs/planner.md explains how they are made, and `tuning` holds the numbers. Any of it may change
//! between versions, but a plan depends only on the bytes and the [`Settings`], not on the CPU.

mod coding;
mod estimate;
mod refit;
mod settings;
mod spans;
mod tuning;

pub(crate) use coding::{Candidate, Coding, choose_coding};
pub(crate) use settings::Settings;
pub use settings::{ElementType, Level, Model};
pub(crate) use spans::{SpanPlan, SpanPlanner};
#[cfg(test)]
pub(crate) use tuning::MAX_SEGMENTS_AT_A_LOWER_PRICE;
pub(crate) use tuning::stream_count;
