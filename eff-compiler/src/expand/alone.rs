//! The calls in a Rust file, read with no rustc at hand, as the book's playground reads them.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

use backend::boundary::RustTokens;
use base::source::Span;
use front::check::{Call, Checked, check_call};
use front::loader::NoFiles;
use front::syntax::archive;
use proc_macro2::TokenStream;
use quote::quote;

use super::{imports, input, lexer};

/// The modules so far, by name. A `#use` is taken to mean the one whose name ends its path.
#[derive(Default)]
pub struct Calls(HashMap<String, String>);

pub struct Alone {
    pub call: Call,
    pub checked: Checked,
    rust: RustTokens,
}

impl Alone {
    /// The bytes of the Rust file that a span covers.
    pub fn bytes(&self, span: Span) -> Range<usize> {
        let start = self.rust.span(span).byte_range().start;
        start..self.rust.last_span(span).byte_range().end.max(start)
    }
}

impl Calls {
    /// Checks what is between the braces of the next call. The caller provides the large stack.
    ///
    /// Gives nothing if only rustc could read the call, or report what is wrong with it.
    pub fn next(&mut self, file: &str, body: TokenStream) -> Option<Alone> {
        let input::Input { mut conditions, library, module, phrases, .. } =
            input::read(quote!(eff; #body)).ok()?;
        let name = module.as_ref().map(|module| &module.header.name);
        let lexed = lexer::lex(name, phrases.clone(), usize::MAX, &mut conditions, &NoFiles);
        if conditions.question(&library, &body).is_some() {
            return None;
        }
        let (mut call, mut rust, uses) = super::call_of(lexed, module, library, &NoFiles);
        call.source.name = file.into();
        let archive = |used: &lexer::Use| self.0.get(&used.path.last()?.to_string()).cloned();
        let archives: Vec<_> = uses.iter().map(archive).collect::<Option<_>>()?;
        imports::adopt(&uses, &archives, &mut call, &mut rust).ok()?;
        let checked = check_call(&call, Path::new(""), &NoFiles);
        rust.adopt_files(&checked.sources);
        if let Some(module) = &call.module {
            let units = call.clone().into_units(&checked.sources, &phrases.to_string(), &NoFiles);
            self.0.insert(module.name.clone(), archive::write(&units));
        }
        Some(Alone { call, checked, rust })
    }
}
