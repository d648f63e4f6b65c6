//! The index of the call that was expanded last.
//!
//! To complete a word, rust-analyzer expands the call and at once expands it again with a cursor. The
//! second time can use what the first found.

use std::sync::{Arc, Mutex, PoisonError};

use base::source::Span;
use front::check::Call;
use front::query::Index;
use front::syntax::archive::Use;
use front::syntax::token::TokenKind;

static LATEST: Mutex<Option<(Key, Arc<Index>)>> = Mutex::new(None);

/// A call's tokens, and the modules that it uses.
#[derive(PartialEq)]
pub struct Key(Vec<(TokenKind, Span)>, Vec<Use>);

impl Key {
    pub fn of(call: &Call) -> Self {
        let tokens = call.tokens.iter().map(|token| (token.kind.clone(), token.span));
        Self(tokens.collect(), call.uses.clone())
    }

    pub fn keep(self, index: Arc<Index>) {
        *LATEST.lock().unwrap_or_else(PoisonError::into_inner) = Some((self, index));
    }

    pub fn find(&self) -> Option<Arc<Index>> {
        let latest = LATEST.lock().unwrap_or_else(PoisonError::into_inner);
        latest.as_ref().filter(|(key, _)| key == self).map(|(_, index)| index.clone())
    }
}
