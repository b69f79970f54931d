//! The Unix side of the platform.

mod attributes;
mod descriptors;
mod mapping;
mod signals;

pub use attributes::*;
pub use descriptors::*;
pub use mapping::*;
pub use signals::*;
