//! The format's promises: its three pages define it fully, the library accepts exactly what they
//! allow, and what an earlier version wrote still decodes.

mod agreement;
mod example;
mod frozen;
mod limits;
mod model_rules;
mod mutations;
#[cfg(target_os = "linux")]
#[path = "../library/support/process.rs"]
mod process;
mod resources;
mod spec;
mod support {
    pub mod blocks;
    pub mod compare;
    pub mod headers;
    #[cfg(target_os = "linux")]
    pub mod hostile;
    pub mod modelled;
    pub mod random;
    pub mod writer;
}
