//! What can be told of a phrase that has an error, so that the others can be checked without it.

use super::ast::{Name, Pattern, PatternKind, PhraseKind, TypeBody};
use super::token::{Symbol, Token, TokenKind};

/// Each list may hold too much. That can hide an error, but never makes one.
#[derive(Clone, Default)]
pub struct Remains {
    /// The variables that it defines.
    pub variables: Vec<String>,
    /// The types, labels, fields, operations and instances that it declares.
    pub declared: Vec<String>,
    /// Other names that its writer may have meant to define.
    pub mentioned: Vec<String>,
}

/// Where in a phrase a token seems to be.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Term,
    /// After `let`.
    Pattern,
    /// After `instance`.
    Instance,
    /// From `type` to `=`.
    TypeHead,
    TypeBody,
}

impl Remains {
    /// Guesses from tokens that do not parse.
    pub fn of_tokens(tokens: &[Token]) -> Self {
        use Symbol::*;
        let is = |at: usize, symbols: &[Symbol]| matches!(tokens.get(at), Some(Token { kind: TokenKind::Symbol(found), .. }) if symbols.contains(found));
        let (mut remains, mut part) = (Self::default(), Part::Term);
        for (at, token) in tokens.iter().enumerate() {
            let before = at.wrapping_sub(1);
            part = match (&token.kind, part) {
                (TokenKind::Symbol(Type), _) | (TokenKind::Symbol(And), Part::TypeBody) => {
                    Part::TypeHead
                }
                (TokenKind::Symbol(Let), _) | (TokenKind::Symbol(And), _) => Part::Pattern,
                (TokenKind::Symbol(Equal), Part::TypeHead) => Part::TypeBody,
                (TokenKind::Symbol(Equal), Part::Pattern) if !is(at + 1, &[CloseParen]) => {
                    Part::Term
                }
                (TokenKind::Symbol(symbol), Part::Pattern) if is(before, &[OpenParen]) => {
                    remains.variables.push(symbol.text().into());
                    part
                }
                (TokenKind::Name(word), Part::Term) if word == "instance" => Part::Instance,
                (TokenKind::Name(name) | TokenKind::Operator(name) | TokenKind::Label(name), _) => {
                    let is_label = matches!(token.kind, TokenKind::Label(_));
                    let is_member = is_label
                        || is(before, &[Operation, OpenBrace, Semicolon])
                        || is(at + 1, &[Colon]);
                    remains.mentioned.push(name.clone());
                    if matches!(part, Part::TypeHead | Part::Instance)
                        || (part == Part::TypeBody && is_member)
                    {
                        remains.declared.push(name.clone());
                    }
                    if matches!(part, Part::Pattern | Part::Instance) {
                        remains.variables.push(name.clone());
                    }
                    // What follows the name of a function is its parameters.
                    let is_function =
                        is(before, &[Let, Rec, And]) && !is_label && !is(at + 1, &[Comma, Cons]);
                    match part {
                        Part::Pattern if is_function => Part::Term,
                        Part::Instance => Part::Term,
                        _ => part,
                    }
                }
                _ => part,
            };
        }
        remains
    }

    pub fn of_phrase(phrase: &PhraseKind) -> Self {
        let mut remains = Self::default();
        let mut declare = |name: &Name| remains.declared.push(name.text.clone());
        match phrase {
            PhraseKind::Types(group) => {
                for def in group {
                    declare(&def.name);
                    match &def.body {
                        TypeBody::Variant(labels) => {
                            labels.iter().for_each(|each| declare(&each.0))
                        }
                        TypeBody::Record(fields) => fields.iter().for_each(|each| declare(&each.0)),
                        TypeBody::Effect(all) => all.iter().for_each(|each| declare(&each.name)),
                        TypeBody::Abbreviation(_) | TypeBody::Rust(_) => {}
                    }
                }
            }
            PhraseKind::Instance(name, _) => {
                declare(name);
                remains.variables.push(name.text.clone());
            }
            PhraseKind::Effect(operation) => declare(&operation.name),
            PhraseKind::Let(definition) => {
                for (pattern, _) in &definition.bindings {
                    remains.bind(pattern);
                }
            }
            PhraseKind::Broken(remains) => return remains.clone(),
            PhraseKind::Use(_) | PhraseKind::Term(_) | PhraseKind::Law(_) => {}
        }
        remains
    }

    fn bind(&mut self, pattern: &Pattern) {
        match &pattern.kind {
            PatternKind::Var(name) => self.variables.push(name.clone()),
            PatternKind::As(inner, name) => {
                self.bind(inner);
                self.variables.push(name.text.clone());
            }
            PatternKind::Succ(inner)
            | PatternKind::Label(_, Some(inner))
            | PatternKind::Annotated(inner, _) => self.bind(inner),
            PatternKind::Cons(head, tail) => {
                self.bind(head);
                self.bind(tail);
            }
            PatternKind::Tuple(parts) => parts.iter().for_each(|part| self.bind(part)),
            PatternKind::Record(fields) => fields.iter().for_each(|(_, field)| self.bind(field)),
            PatternKind::Wildcard
            | PatternKind::Literal(_)
            | PatternKind::Nil
            | PatternKind::Label(_, None) => {}
        }
    }
}
