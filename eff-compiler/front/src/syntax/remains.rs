//! What can be told of a phrase that does not parse, so that the others can be checked without it.

use super::ast::Remains;
use super::token::{Symbol, Token, TokenKind};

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
}

fn is(token: Option<&Token>, symbols: &[Symbol]) -> bool {
    token.is_some_and(|token| matches!(token.kind, TokenKind::Symbol(it) if symbols.contains(&it)))
}
