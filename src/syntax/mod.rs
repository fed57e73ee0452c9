//! The readers of each grammar form.
