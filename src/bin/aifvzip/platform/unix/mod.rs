//! The Unix side of the platform.

mod attributes;
mod descriptors;
mod mapping;
mod memory;
mod termination;

pub use attributes::*;
pub use descriptors::*;
pub use mapping::*;
pub use termination::*;
