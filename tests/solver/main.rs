//! The solver's promises: its codes are the cheapest, and it says so only when it has proved it.

mod budget;
mod chains;
mod exhaustive;
mod known;
mod levels;
mod limits;
mod solvers;
mod support;
mod ties;
