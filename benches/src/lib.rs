//! Shared inputs of the kernel benchmarks.
