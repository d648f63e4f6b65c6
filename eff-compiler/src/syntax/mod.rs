//! From text or Rust tokens to a syntax tree: two lexers, one parser.

pub mod archive;
pub mod ast;
mod decode;
pub mod files;
pub mod parser;
mod rust_code;
pub mod rust_lexer;
pub mod text_lexer;
pub mod token;
