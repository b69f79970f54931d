//! What an AIFV code is.
