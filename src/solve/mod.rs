//! From symbol counts to a code.
