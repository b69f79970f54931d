//! The minimum-cost Markov chain problem.
