//! From tokens to a syntax tree. They come from the `text_lexer`, or from the macro's own.
//!
//! `files` splices in what `#use "path"` names, and `archive` carries the source of a used module.

pub mod archive;
pub mod ast;
mod decode;
pub mod error;
pub mod files;
mod habits;
pub mod parser;
mod remains;
pub mod rust_code;
pub mod template;
pub mod text_lexer;
pub mod token;
