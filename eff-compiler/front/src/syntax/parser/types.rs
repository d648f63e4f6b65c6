//! Types and their declarations.

use super::{Parsed, Parser, Wanted};
use crate::syntax::ast::*;
use crate::syntax::token::{Symbol, TokenKind};

impl Parser<'_> {
    pub(super) fn type_def(&mut self) -> Parsed<TypeDef> {
        let params = match self.peek() {
            TokenKind::TypeVariable(name) => vec![self.take_name(name)],
            TokenKind::Symbol(Symbol::OpenParen) => {
                self.bracketed(Symbol::Comma, Symbol::CloseParen, |parser| match parser.peek() {
                    TokenKind::TypeVariable(name) => Ok(parser.take_name(name)),
                    _ => Err(parser.expected(Wanted::Other("a type variable such as `'a`"))),
                })?
            }
            _ => Vec::new(),
        };
        let name = self.name(Wanted::NameOf("a type"))?;
        self.expect(Symbol::Equal)?;
        let body = match self.peek() {
            TokenKind::Symbol(Symbol::Effect) => TypeBody::Effect(self.signature()?),
            TokenKind::Symbol(Symbol::OpenBrace) => TypeBody::Record(self.fields(|parser| {
                let name = parser.name(Wanted::Field)?;
                parser.expect(Symbol::Colon)?;
                Ok((name, parser.ty()?))
            })?),
            TokenKind::Symbol(Symbol::Bar) | TokenKind::Label(_) => {
                self.eat(Symbol::Bar);
                TypeBody::Variant(self.separated(Symbol::Bar, Self::label_declaration)?)
            }
            TokenKind::Rust(_) => TypeBody::Rust(self.advance()),
            _ => TypeBody::Abbreviation(self.ty()?),
        };
        Ok(TypeDef { params, name, body })
    }

    /// `{ field; ... }`, with one field at least.
    pub(super) fn fields<T>(&mut self, field: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        if self.is_ahead(1, Symbol::CloseBrace) {
            self.advance();
            return Err(self.expected(Wanted::Field));
        }
        let start = self.span();
        let fields = self.bracketed(Symbol::Semicolon, Symbol::CloseBrace, field)?;
        self.narrow(start, fields)
    }

    fn label_declaration(&mut self) -> Parsed<(Name, Option<Type>)> {
        let name = self.label("a label")?;
        if self.at_pattern() && !self.is_outdented() && !self.at_contextual_phrase() {
            let help = format!("a payload is declared as in `{} of int * string`", name.text);
            return Err(self.expected(Wanted::Sign(Symbol::Of)).help(help).into());
        }
        Ok((name, if self.eat(Symbol::Of) { Some(self.ty()?) } else { None }))
    }

    fn signature(&mut self) -> Parsed<Vec<Operation>> {
        let opening = self.at;
        self.advance();
        let mut operations = Vec::new();
        while self.eat(Symbol::Operation) {
            let name = self.name(Wanted::NameOf("an operation"))?;
            let operation = self.operation_type(name)?;
            if operation.parameter.is_none() {
                let help = "an operation that needs no parameter takes `unit`";
                return Err(self.expected(Wanted::Sign(Symbol::Arrow)).help(help).into());
            }
            operations.push(operation);
            self.eat(Symbol::Semicolon);
        }
        if self.is_ahead(1, Symbol::Colon) && !self.is(Symbol::End) {
            return Err(self.expected(Wanted::Other("`operation` or `end`")));
        }
        self.close(opening, Symbol::End)?;
        Ok(operations)
    }

    /// `effect Name : type`.
    pub(super) fn effect_declaration(&mut self) -> Parsed<Operation> {
        self.advance();
        let name = self.label("the name of an effect")?;
        self.operation_type(name)
    }

    fn operation_type(&mut self, name: Name) -> Parsed<Operation> {
        self.expect(Symbol::Colon)?;
        let first = self.nested(Self::product_type)?;
        Ok(if self.eat(Symbol::Arrow) {
            Operation { name, parameter: Some(first), result: self.ty()? }
        } else {
            Operation { name, parameter: None, result: first }
        })
    }

    /// A type, pure or dirty.
    pub(super) fn ty(&mut self) -> Parsed<Type> {
        self.nested(|parser| {
            let start = parser.span();
            let mut left = parser.product_type()?;
            if parser.eat(Symbol::Bang) {
                let kind = TypeKind::Dirty(left.into(), parser.set(Self::dirt_item)?);
                left = Type { span: parser.since(start), kind };
            }
            let arrow = match parser.peek() {
                TokenKind::Symbol(Symbol::Arrow) => TypeKind::Function,
                TokenKind::Symbol(Symbol::DoubleArrow) => TypeKind::Handler,
                _ => return Ok(left),
            };
            parser.advance();
            let kind = arrow(left.into(), parser.ty()?.into());
            Ok(Type { span: parser.since(start), kind })
        })
    }

    fn set<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        if !self.is(Symbol::OpenBrace) {
            return Err(self.expected(Wanted::Sign(Symbol::OpenBrace)));
        }
        self.bracketed(Symbol::Comma, Symbol::CloseBrace, item)
    }

    fn dirt_item(&mut self) -> Parsed<DirtItem> {
        if let TokenKind::Label(effect) = self.peek() {
            return Ok(DirtItem { instance: self.take_name(effect), operation: None });
        }
        let instance = self.name(Wanted::Other("an instance"))?;
        let selects = self.eat(Symbol::Hash) || self.eat(Symbol::Dot);
        let operation =
            if selects { Some(self.name(Wanted::NameOf("an operation"))?) } else { None };
        Ok(DirtItem { instance, operation })
    }

    fn product_type(&mut self) -> Parsed<Type> {
        let start = self.span();
        let mut parts = self.separated(Symbol::Star, |parser| parser.nested(Self::applied_type))?;
        Ok(match parts.len() {
            1 => parts.remove(0),
            _ => {
                Type { span: self.since(start), kind: TypeKind::Tuple(self.narrow(start, parts)?) }
            }
        })
    }

    fn applied_type(&mut self) -> Parsed<Type> {
        let start = self.span();
        let mut ty = self.atomic_type()?;
        loop {
            let kind = match self.peek() {
                TokenKind::Name(name) if !self.at_contextual_phrase() => {
                    self.watch_layout();
                    TypeKind::Named(self.take_name(name), vec![ty])
                }
                TokenKind::Symbol(Symbol::Caret) => {
                    self.advance();
                    TypeKind::Region(
                        ty.into(),
                        self.set(|parser| parser.name(Wanted::Other("an instance")))?,
                    )
                }
                _ => return Ok(ty),
            };
            self.deepen()?;
            ty = Type { span: self.since(start), kind };
        }
    }

    fn atomic_type(&mut self) -> Parsed<Type> {
        let start = self.span();
        let kind = match self.peek() {
            TokenKind::Name(name) => TypeKind::Named(self.take_name(name), Vec::new()),
            TokenKind::TypeVariable(name) => TypeKind::Variable(self.take_name(name).text),
            TokenKind::Symbol(Symbol::Underscore) => {
                self.advance();
                TypeKind::Inferred
            }
            TokenKind::Symbol(Symbol::OpenParen) if self.is_ahead(1, Symbol::CloseParen) => {
                return Err(self
                    .expected(Wanted::Other("a type"))
                    .help("the type of `()` is `unit`")
                    .into());
            }
            TokenKind::Symbol(Symbol::OpenParen) => {
                let mut inside = self.bracketed(Symbol::Comma, Symbol::CloseParen, Self::ty)?;
                match (inside.len(), self.peek()) {
                    (1, _) => inside.remove(0).kind,
                    (_, TokenKind::Name(name)) => TypeKind::Named(self.take_name(name), inside),
                    _ => {
                        let error = self.expected(Wanted::NameOf("a type with several parameters"));
                        return Err(error.help("the type of a pair is written `a * b`").into());
                    }
                }
            }
            TokenKind::Label(_) => {
                let help = "types are in lower case, arguments first: `string`, `int list`";
                let mut error = self.expected(Wanted::Other("a type"));
                error.help.get_or_insert(help.into());
                return Err(error);
            }
            TokenKind::Rust(_) => {
                let help = "give it a name first: `type name = rust { ... }`";
                return Err(self.expected(Wanted::Other("a type")).help(help).into());
            }
            _ => return Err(self.expected(Wanted::Other("a type"))),
        };
        Ok(Type { span: self.since(start), kind })
    }
}
