//! Patterns and literals.

use base::source::Span;
use base::typed::Literal;

use super::{Parsed, Parser};
use crate::syntax::ast::*;
use crate::syntax::error::Hint;
use crate::syntax::habits::Wanted;
use crate::syntax::token::{Symbol, TokenKind};

type Part<P> = fn(&mut P) -> Parsed<Pattern>;

impl Parser<'_> {
    /// As in ML, `1, 2 | 3, 4` is one of two pairs.
    pub(super) fn pattern(&mut self) -> Parsed<Pattern> {
        self.pattern_of(Self::cons_pattern)
    }

    /// `part` parses what stands between commas.
    fn pattern_of(&mut self, part: Part<Self>) -> Parsed<Pattern> {
        self.nested(|parser| {
            let start = parser.span();
            let mut pattern = part(parser)?;
            loop {
                let kind = if parser.eat(Symbol::Comma) {
                    parser.tuple_pattern(start, pattern, part)?
                } else if parser.eat(Symbol::Bar) {
                    let mut alternatives = parser.separated(Symbol::Bar, Self::alternative)?;
                    alternatives.insert(0, pattern);
                    PatternKind::Or(alternatives)
                } else if parser.eat(Symbol::As) {
                    PatternKind::As(pattern.into(), parser.name(Wanted::Other("a name"))?)
                } else {
                    return Ok(pattern);
                };
                parser.deepen()?;
                pattern = Pattern { span: parser.since(start), kind };
            }
        })
    }

    /// What stands after a `|`, which binds less tightly than `,` and more tightly than `as`.
    fn alternative(&mut self) -> Parsed<Pattern> {
        let (start, first) = (self.span(), self.cons_pattern()?);
        if !self.eat(Symbol::Comma) {
            return Ok(first);
        }
        let kind = self.tuple_pattern(start, first, Self::cons_pattern)?;
        Ok(Pattern { span: self.since(start), kind })
    }

    /// The rest of a tuple, after its first comma.
    fn tuple_pattern(
        &mut self,
        start: Span,
        first: Pattern,
        part: Part<Self>,
    ) -> Parsed<PatternKind> {
        let mut parts = self.separated(Symbol::Comma, part)?;
        parts.insert(0, first);
        Ok(PatternKind::Tuple(self.narrow(start, parts)?))
    }

    fn cons_pattern(&mut self) -> Parsed<Pattern> {
        let head = self.applied_pattern()?;
        if !self.eat(Symbol::Cons) {
            return Ok(head);
        }
        Ok(cons(head, self.nested(Self::cons_pattern)?))
    }

    fn applied_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.span();
        let bare = !self.is(Symbol::OpenParen);
        let head = self.atomic_pattern()?;
        let is_applied = bare && self.at_pattern() && !self.is_guard_ahead(0);
        let kind = match head.kind {
            PatternKind::Label(name, None) if is_applied => {
                PatternKind::Label(name, Some(self.nested(Self::applied_pattern)?.into()))
            }
            PatternKind::Built(path, None) if is_applied => {
                PatternKind::Built(path, Some(self.nested(Self::applied_pattern)?.into()))
            }
            PatternKind::Var(name) if is_applied && name.text == "succ" => {
                PatternKind::Succ(self.nested(Self::applied_pattern)?.into())
            }
            _ => return Ok(head),
        };
        Ok(Pattern { span: self.since(start), kind })
    }

    pub(super) fn at_pattern(&self) -> bool {
        use Symbol::*;
        match self.peek() {
            TokenKind::Symbol(Minus) => {
                matches!(self.ahead(1), TokenKind::Integer(_) | TokenKind::Float(_))
            }
            TokenKind::Symbol(symbol) => {
                matches!(symbol, Underscore | True | False | OpenParen | OpenBracket | OpenBrace)
            }
            TokenKind::Name(_) | TokenKind::Label(_) | TokenKind::String(_) => true,
            kind => {
                matches!(kind, TokenKind::Integer(_) | TokenKind::Float(_) | TokenKind::Char(_))
            }
        }
    }

    /// One atomic pattern or more.
    pub(super) fn parameters(&mut self) -> Parsed<Vec<Pattern>> {
        let mut parameters = vec![self.atomic_pattern()?];
        while self.at_pattern() {
            parameters.push(self.atomic_pattern()?);
        }
        Ok(parameters)
    }

    pub(super) fn atomic_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.span();
        let kind = if let Some(literal) = self.literal() {
            PatternKind::Literal(literal)
        } else if let Some(operator) = self.operator_in_parentheses() {
            PatternKind::Var(operator)
        } else if let Some(path) = self.rust_path() {
            PatternKind::Built(path, self.is(Symbol::OpenBrace).then(|| self.braces()).transpose()?)
        } else if self.is_label_ahead(0) {
            PatternKind::Label(self.label_path("a label")?, None)
        } else {
            match self.peek() {
                TokenKind::Name(name) => PatternKind::Var(self.take_name(name)),

                TokenKind::Symbol(Symbol::Underscore) => {
                    self.advance();
                    PatternKind::Wildcard
                }
                TokenKind::Symbol(Symbol::OpenParen) => return self.pattern_in_parentheses(),
                TokenKind::Symbol(Symbol::OpenBracket) => self.nested(Self::list_pattern)?.kind,
                TokenKind::Symbol(Symbol::OpenBrace) => self.record_pattern()?,
                _ => return Err(self.expected_with(Wanted::Other("a pattern"), Hint::MayBeName)),
            }
        };
        Ok(Pattern { span: self.since(start), kind })
    }

    /// The fields of a Rust struct or variant.
    fn braces(&mut self) -> Parsed<Box<Pattern>> {
        let start = self.span();
        let pun = |name: Name| Pattern { span: name.span, kind: PatternKind::Var(name) };
        let kind = PatternKind::Record(self.rust_fields(Self::field_pattern, pun)?);
        Ok(Pattern { span: self.since(start), kind }.into())
    }

    /// A pattern that ends at a comma.
    fn field_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.span();
        let mut alternatives = self.separated(Symbol::Bar, Self::cons_pattern)?;
        Ok(match alternatives.len() {
            1 => alternatives.remove(0),
            _ => Pattern { span: self.since(start), kind: PatternKind::Or(alternatives) },
        })
    }

    /// As in Rust, `(1 | 2, 3)` is one pair.
    fn pattern_in_parentheses(&mut self) -> Parsed<Pattern> {
        let start = self.span();
        let opening = self.open();
        let mut pattern = self.pattern_of(Self::field_pattern)?;
        if self.eat(Symbol::Colon) {
            pattern =
                Pattern { span: start, kind: PatternKind::Annotated(pattern.into(), self.ty()?) };
        }
        self.shut(opening, Symbol::CloseParen)?;
        if !matches!(pattern.kind, PatternKind::Var(_)) {
            pattern.span = self.since(start);
        }
        Ok(pattern)
    }

    fn list_pattern(&mut self) -> Parsed<Pattern> {
        let elements = self.bracketed(Symbol::Semicolon, Symbol::CloseBracket, Self::pattern)?;
        let mut list = Pattern { span: self.tokens[self.at - 1].span, kind: PatternKind::Nil };
        for element in elements.into_iter().rev() {
            self.deepen()?;
            list = cons(element, list);
        }
        Ok(list)
    }

    fn record_pattern(&mut self) -> Parsed<PatternKind> {
        let fields = self.fields(|parser| {
            if parser.is(Symbol::Underscore) && parser.is_ahead(1, Symbol::CloseBrace) {
                parser.advance();
                return Ok(None);
            }
            let field = parser.name_path(Wanted::Field)?;
            let pattern = match parser.eat(Symbol::Equal) {
                true => parser.pattern()?,
                false => {
                    Pattern { span: field.name.span, kind: PatternKind::Var(field.name.clone()) }
                }
            };
            Ok(Some((field, pattern)))
        })?;
        let fields: Vec<_> = fields.into_iter().flatten().collect();
        Ok(if fields.is_empty() { PatternKind::Wildcard } else { PatternKind::Record(fields) })
    }

    /// Takes a literal, with its minus sign, if one is next.
    pub(super) fn literal(&mut self) -> Option<Literal> {
        use TokenKind::{Float, Integer, Symbol as Is};
        let (literal, length) = match (self.peek(), self.ahead(1)) {
            (Integer(number), _) => (Literal::Integer((*number).into()), 1),
            (Float(number), _) => (Literal::Float(*number), 1),
            (TokenKind::Char(character), _) => (Literal::Char(*character), 1),
            (TokenKind::String(text), _) => (Literal::String(text.clone()), 1),
            (Is(Symbol::True), _) => (Literal::Bool(true), 1),
            (Is(Symbol::False), _) => (Literal::Bool(false), 1),
            (Is(Symbol::Minus), Integer(number)) => (Literal::Integer(-i128::from(*number)), 2),
            (Is(Symbol::Minus), Float(number)) => (Literal::Float(-number), 2),
            (Is(Symbol::OpenParen), Is(Symbol::CloseParen))
            | (Is(Symbol::Begin), Is(Symbol::End)) => (Literal::Unit, 2),
            _ => return None,
        };
        self.at += length;
        Some(literal)
    }
}

fn cons(head: Pattern, tail: Pattern) -> Pattern {
    let span: Span = head.span.to(tail.span);
    Pattern { span, kind: PatternKind::Cons(head.into(), tail.into()) }
}
