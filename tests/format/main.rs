//! The format's promises: its three pages define it fully, the library accepts exactly what they
//! allow, and what an earlier version wrote still decodes.

mod agreement;
mod example;
mod frozen;
mod limits;
mod model_rules;
mod mutations;
mod spec;
mod support {
    pub mod blocks;
    pub mod compare;
    pub mod headers;
    pub mod modelled;
    pub mod random;
    pub mod writer;
}
