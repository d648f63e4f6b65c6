//! Which symbol each name in the main source stands for.

use std::collections::HashMap;

use base::source::{SourceId, Span};

use super::Round;
use super::index::SymbolId;
use super::symbols::Symbols;
use crate::resolve::notes::Item;
use crate::resolve::tree::TypeName;
use crate::syntax::token::{Symbol, Token, TokenKind};

pub fn mentions(symbols: &mut Symbols, round: &Round, tokens: &[Token]) -> Vec<(Span, SymbolId)> {
    let (definitions, mut mentions) = (&round.resolved.definitions, Vec::new());
    let is_own = |span: Span| span.source == SourceId::MAIN && span.start < span.end;

    // The arguments of a `format` are variables without a name, at its string.
    let named = definitions.vars.iter().filter(|(_, var)| var.name.text != "_");
    for (var, _) in named.filter(|(_, var)| is_own(var.name.span)) {
        let mut first = var;
        while let Some(earlier) = definitions.vars[first].same_as {
            first = earlier;
        }
        // In a later alternative of a pattern, it is a mention of the first.
        mentions.push((definitions.vars[var].name.span, symbols.variable(first)));
    }
    for (id, def) in definitions.types.iter().filter(|(_, def)| is_own(def.name.span)) {
        symbols.item(Item::Type(TypeName::Declared(id)));
        def.members.keys().for_each(|name| _ = symbols.member(id, name));
    }
    for (id, _) in definitions.abbreviations.iter().filter(|(_, it)| is_own(it.name.span)) {
        symbols.item(Item::Type(TypeName::Abbreviation(id)));
    }
    mentions.extend(symbols.table.iter().filter_map(|(id, symbol)| Some((symbol.binder?, id))));

    for &(span, item) in &round.notes.mentions {
        mentions.extend(symbols.item(item).map(|symbol| (span, symbol)));
    }
    for name in &round.notes.primitives {
        let symbol = super::prelude::find(&name.text, symbols.is_inline);
        mentions.extend(symbol.map(|it| (name.span, symbols.copy(it))));
    }
    let owners: HashMap<_, _> = round.inferred.owners.iter().copied().collect();
    for Token { kind, span, .. } in tokens {
        if let (TokenKind::Name(name) | TokenKind::Label(name), Some(&owner)) =
            (kind, owners.get(span))
        {
            mentions.extend(symbols.member(owner, name).map(|symbol| (*span, symbol)));
        }
    }
    // A name is one token, or an operator between two parentheses. The resolver makes up others.
    let token_at = |offset| tokens.partition_point(|token| token.span.end <= offset);
    mentions.retain(|&(span, _)| {
        let first = &tokens[token_at(span.start).min(tokens.len() - 1)];
        is_own(span) && (first.span == span || first.kind == TokenKind::Symbol(Symbol::OpenParen))
    });
    mentions.sort_unstable();
    mentions.dedup();
    mentions
}
