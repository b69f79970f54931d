//! The library's promises, checked through its public interface.

mod damage;
mod dependencies;
mod determinism;
mod errors;
mod fork;
mod models;
mod pools;
mod ranges;
mod resources;
mod round_trip;
mod saved_code;
mod streams;
mod support {
    pub mod archive;
    pub mod io;
    #[cfg(target_os = "linux")]
    pub mod process;
    pub mod samples;
}
