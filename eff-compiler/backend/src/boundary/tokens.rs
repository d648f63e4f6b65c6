//! The Rust tokens of a macro call, which stay on the macro's thread.

use base::diagnostic::Diagnostic;
use base::source::{SourceId, Sources, Span};
use base::table::Table;
use base::typed::{Attributes, ImportId, RustId};
use proc_macro2::{Group, Ident, Literal, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use crate::error::Refusal;

/// Maps what the compiler's trees say of a call back to the user's own tokens.
pub struct RustTokens {
    /// The path to the `eff` library, however the user has named it.
    pub library: TokenStream,
    pub module: Option<ModuleHeader>,
    pub has_std: bool,
    pub is_for_editor: bool,
    pub imports: Table<ImportId, ImportPath>,
    /// The Rust tokens behind each Eff token of the call.
    origins: Vec<Origin>,
    /// For each file, the token of the `#use` in the call that led to it.
    entries: Table<SourceId, u32>,
    /// The braces of each Rust block and type. Those of other modules stay there, and are `None`.
    blocks: Table<RustId, Option<Group>>,
}

/// The Rust tokens that one Eff token came from. Only punctuation and a module's path have several.
pub struct Origin {
    pub first: TokenTree,
    pub last: proc_macro2::Span,
}

/// Where the shared part of another module is.
pub struct ImportPath {
    pub send: bool,
    /// From the scope that holds the program.
    pub path: TokenStream,
    /// From the shared part of the module that holds it.
    pub nested_path: TokenStream,
}

/// What stands before the braces of the module form.
pub struct ModuleHeader {
    /// Each as `#[...]`, the inner ones too, without `#[send]`.
    pub attributes: Vec<TokenStream>,
    pub visibility: TokenStream,
    pub name: Ident,
}

impl RustTokens {
    pub fn new(library: TokenStream, module: Option<ModuleHeader>, origins: Vec<Origin>) -> Self {
        Self {
            library,
            module,
            has_std: true,
            is_for_editor: false,
            imports: Table::default(),
            origins,
            entries: Table::default(),
            blocks: Table::default(),
        }
    }

    pub fn adopt_files(&mut self, sources: &Sources) {
        for (_, source) in sources.iter() {
            self.entries.push(source.used_at.map_or(0, |span| self.index(span.source, span.start)));
        }
    }

    pub fn adopt_blocks(
        &mut self,
        blocks: &Table<RustId, Option<Span>>,
        sources: &Sources,
    ) -> Result<(), Diagnostic> {
        for (_, &span) in blocks.iter() {
            let Some(span) = span else {
                self.blocks.push(None);
                continue;
            };
            let tree = match sources.snippet(span) {
                None => Some(self.origins[span.start as usize].first.clone()),
                Some(text) => text
                    .parse()
                    .ok()
                    .and_then(|code| respan(code, self.span(span)).into_iter().next()),
            };
            let Some(TokenTree::Group(block)) = tree else {
                return Err(Refusal::NotRustTokens.at(span));
            };
            self.blocks.push(Some(block));
        }
        Ok(())
    }

    fn index(&self, source: SourceId, offset: u32) -> u32 {
        if source == SourceId::MAIN { offset } else { self.entries[source] }
    }

    /// The span's first token. For a place in a file, that is the path in the call's `#use`.
    pub fn span(&self, span: Span) -> proc_macro2::Span {
        self.origins[self.index(span.source, span.start) as usize].first.span()
    }

    /// The span for the name of the Rust item that a definition becomes. rustc spares it the lints
    /// for the user's own code, and rust-analyzer would then take it for the whole call.
    pub fn item_span(&self, name: Span) -> proc_macro2::Span {
        if self.is_for_editor { self.span(name) } else { self.at(self.span(name)) }
    }

    /// A span of generated code that rustc reports at one of the user's tokens. In an editor it is
    /// the whole call, since hover would show everything that stands at the token.
    pub fn at(&self, token: proc_macro2::Span) -> proc_macro2::Span {
        let call = proc_macro2::Span::call_site();
        if self.is_for_editor { call } else { call.located_at(token) }
    }

    /// The literal at a span of the call itself, if that is what is there.
    pub fn literal(&self, span: Span) -> Option<&Literal> {
        let TokenTree::Literal(literal) = &self.origins[span.start as usize].first else {
            return None;
        };
        Some(literal)
    }

    /// The keyword, if all that a span covers is one such as `r#loop`.
    pub fn raw_keyword(&self, span: Span) -> Option<String> {
        if span.source != SourceId::MAIN {
            return None;
        }
        let keyword = |offset: u32| match &self.origins[offset as usize].first {
            TokenTree::Ident(word) if word.to_string().starts_with("r#") => Some(unraw(word)),
            _ => None,
        };
        let first = keyword(span.start).filter(|name| super::names::is_keyword(name))?;
        (span.start..span.end).all(|at| keyword(at).as_ref() == Some(&first)).then_some(first)
    }

    /// The span's last token.
    pub fn last_span(&self, span: Span) -> proc_macro2::Span {
        self.origins[self.index(span.source, span.end.saturating_sub(1)) as usize].last
    }

    /// The braces of a Rust block or type, with what is inside.
    pub fn block(&self, id: RustId) -> &Group {
        self.blocks[id].as_ref().expect("the block is the program's own")
    }

    /// The identifiers in all the program's own Rust blocks and types.
    pub fn words(&self) -> impl Iterator<Item = String> {
        let blocks = self.blocks.iter().filter_map(|(_, block)| block.as_ref());
        blocks.flat_map(|block| words(block.stream())).map(|word| unraw(&word))
    }

    /// A definition's attributes as Rust's. If it has no documentation, it gets `otherwise`.
    pub fn attributes(
        &self,
        Attributes { docs, rust }: &Attributes,
        otherwise: &str,
    ) -> TokenStream {
        let rust = rust.iter().map(|span| {
            let brackets = &self.origins[span.start as usize].first;
            let hash = quote_spanned!(brackets.span()=> #);
            quote!(#hash #brackets)
        });
        let otherwise = docs.is_empty().then(|| quote!(#[doc = #otherwise]));
        quote!(#(#[doc = #docs])* #otherwise #(#rust)*)
    }

    /// The words in those of the attributes that have this name, which is one of them.
    pub fn words_in(&self, attributes: &Attributes, name: &str) -> Vec<Ident> {
        let brackets = attributes.rust.iter().map(|span| &self.origins[span.start as usize].first);
        let all = brackets.map(|brackets| words(brackets.clone().into()));
        all.filter(|words| words.last().is_some_and(|first| first == name)).flatten().collect()
    }

    /// What lets generated code name a definition that has these attributes, without a warning.
    pub fn leave_to_name(&self, attributes: &Attributes) -> Option<TokenStream> {
        let is_deprecated = !self.words_in(attributes, "deprecated").is_empty();
        is_deprecated.then(|| quote!(#[allow(deprecated)]))
    }

    /// The Rust variable that `$name` at this span reads.
    pub fn input(&self, name: &str, span: Span) -> Ident {
        match &self.origins[self.index(span.source, span.start) as usize].first {
            TokenTree::Ident(ident) if span.source == SourceId::MAIN => ident.clone(),
            path if matches!(name, "self" | "Self" | "super" | "crate" | "_") => {
                Ident::new(name, path.span())
            }
            path => Ident::new_raw(name, path.span()),
        }
    }
}

pub fn unraw(ident: &Ident) -> String {
    ident.to_string().trim_start_matches("r#").into()
}

/// The identifiers and keywords in some code, at any depth, from the last to the first.
pub fn words(code: TokenStream) -> Vec<Ident> {
    let (mut pending, mut words) = (Vec::from_iter(code), Vec::new());
    while let Some(tree) = pending.pop() {
        match tree {
            TokenTree::Ident(word) => words.push(word),
            TokenTree::Group(group) => pending.extend(group.stream()),
            TokenTree::Punct(_) | TokenTree::Literal(_) => {}
        }
    }
    words
}

/// Gives all of some code one span. A file's code is put at its `#use`, so that it sees the Rust
/// variables that are in scope there.
pub fn respan(code: TokenStream, span: proc_macro2::Span) -> TokenStream {
    let place = |mut tree| {
        if let TokenTree::Group(group) = &tree {
            tree = Group::new(group.delimiter(), respan(group.stream(), span)).into();
        }
        tree.set_span(span);
        tree
    };
    let trees = code.into_iter().map(place);
    quote!(#(#trees)*)
}
