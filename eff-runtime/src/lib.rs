//! Handlers, instances, continuations and values for Eff programs.
