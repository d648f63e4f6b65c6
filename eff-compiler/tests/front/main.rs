//! Tests of the front end: both spellings, names, skeletons, patterns, files, limits and odd input.

mod damage;
mod errors;
mod files;
mod grammar;
mod inference;
mod limits;
mod operators;
mod output;
mod query;
mod random;
mod recovery;
mod rustc;
mod support;
