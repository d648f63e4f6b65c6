//! `if`, and how far its first branch reaches.
//!
//! A `;` ends the branch, unless an `else` is to come that no other `if` could take. So
//! `if a then b; c` runs `c` either way, and `if a then b; c else d` only when `a` holds.

use std::collections::HashMap;

use super::{Parsed, Parser};
use crate::syntax::ast::TermKind;
use crate::syntax::token::{Symbol, Token, TokenKind};

#[derive(Default)]
pub struct Branches {
    /// Each `then`, by its index.
    thens: HashMap<usize, Then>,
    /// The bracket of the innermost `if` around the cursor that has no `else` of its own.
    unpaired: Option<usize>,
}

#[derive(Clone, Copy)]
struct Then {
    /// The index of the innermost closing bracket after it.
    bracket: usize,
    /// Whether it gets an `else` when each goes with the nearest `then` before it.
    is_paired: bool,
}

impl Branches {
    pub fn new(tokens: &[Token]) -> Self {
        use Symbol::*;
        let mut branches = Self::default();
        let (mut bracket, mut elses, mut outer) = (tokens.len(), 0usize, Vec::new());
        for (index, token) in tokens.iter().enumerate().rev() {
            let TokenKind::Symbol(symbol) = token.kind else { continue };
            match symbol {
                CloseParen | CloseBracket | CloseBrace | Done => {
                    outer.push((bracket, elses));
                    (bracket, elses) = (index, 0);
                }
                OpenParen | OpenBracket | OpenBrace | Do => {
                    (bracket, elses) = outer.pop().unwrap_or((index, 0));
                }
                DoubleSemicolon => elses = 0,
                Else => elses += 1,
                Then => {
                    branches.thens.insert(index, self::Then { bracket, is_paired: elses > 0 });
                    elses = elses.saturating_sub(1);
                }
                _ => {}
            }
        }
        branches
    }
}

impl Parser<'_> {
    /// `test then yes [else no]`, after the `if`.
    pub(super) fn if_term(&mut self, opening: usize) -> Parsed<TermKind> {
        let test = self.sequence()?.into();
        self.close(opening, Symbol::Then)?;
        let Then { bracket, is_paired } = self.branches.thens[&(self.at - 1)];
        let outer = self.branches.unpaired;
        if !is_paired {
            self.branches.unpaired = Some(bracket);
        }
        let is_sure_of_else = self.branches.unpaired != Some(bracket);
        let yes = if is_sure_of_else { self.sequence() } else { self.term() };
        self.branches.unpaired = outer;
        let yes = yes?.into();
        if is_sure_of_else {
            self.close(opening, Symbol::Else)?;
        } else if !self.eat(Symbol::Else) {
            return Ok(TermKind::If(test, yes, None));
        }
        Ok(TermKind::If(test, yes, Some(self.term()?.into())))
    }
}
