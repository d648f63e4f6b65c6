//! From text or Rust tokens to a syntax tree: two lexers, one parser.
//!
//! `files` splices in what `#use "path"` names, and `archive` carries the source of a used module.

pub mod archive;
pub mod ast;
mod decode;
pub mod files;
pub mod parser;
mod rust_code;
pub mod rust_lexer;
pub mod text_lexer;
pub mod token;
