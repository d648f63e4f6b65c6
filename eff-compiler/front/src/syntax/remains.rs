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
    /// Whether it declares something and leaves out the name.
    pub lacks_name: bool,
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
        use TokenKind::{Label, Name, Operator, Symbol as Is};
        let (mut remains, mut part) = (Self::default(), Part::Term);
        for (at, token) in tokens.iter().enumerate() {
            let around = [tokens[..at].last(), tokens.get(at + 1)];
            remains.lacks_name |= match token.kind {
                Is(Equal) => is(around[0], &[Let, Rec, And, Type]),
                Is(Colon) => around[0].is_some_and(|before| match &before.kind {
                    Name(word) => word == "instance",
                    kind => matches!(kind, Is(Operation | Effect)),
                }),
                _ => false,
            };
            part = match (&token.kind, part) {
                (Is(Type), _) | (Is(And), Part::TypeBody) => Part::TypeHead,
                (Is(Let | And), _) => Part::Pattern,
                (Is(Equal), Part::TypeHead) => Part::TypeBody,
                (Is(Equal), Part::Pattern) if !is(around[1], &[CloseParen]) => Part::Term,
                (Is(operator), Part::Pattern) if is(around[0], &[OpenParen]) => {
                    remains.variables.push(operator.text().into());
                    part
                }
                (Name(word), Part::Term) if word == "instance" => Part::Instance,
                (Name(name) | Operator(name) | Label(name), _) => remains.name(name, part, around),
                _ => part,
            };
        }
        remains
    }

    /// Takes in a name, with the tokens on each side of it, and gives the part that follows.
    fn name(&mut self, name: &str, part: Part, [before, after]: [Option<&Token>; 2]) -> Part {
        use Symbol::*;
        let is_label = name.starts_with(char::is_uppercase);
        let is_member =
            is_label || is(before, &[Operation, OpenBrace, Semicolon]) || is(after, &[Colon]);
        self.mentioned.push(name.into());
        if matches!(part, Part::TypeHead | Part::Instance) || (part == Part::TypeBody && is_member)
        {
            self.declared.push(name.into());
        }
        if matches!(part, Part::Pattern | Part::Instance) {
            self.variables.push(name.into());
        }
        // What follows the name of a function is its parameters.
        let is_function = is(before, &[Let, Rec, And]) && !is_label && !is(after, &[Comma, Cons]);
        if part == Part::Instance || (part == Part::Pattern && is_function) {
            Part::Term
        } else {
            part
        }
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

fn is(token: Option<&Token>, symbols: &[Symbol]) -> bool {
    token.is_some_and(|token| matches!(token.kind, TokenKind::Symbol(it) if symbols.contains(&it)))
}
