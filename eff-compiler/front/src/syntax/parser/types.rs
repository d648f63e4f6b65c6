//! Types and their declarations.

use super::{Parsed, Parser};
use crate::syntax::ast::*;
use crate::syntax::error::Hint;
use crate::syntax::habits::Wanted;
use crate::syntax::token::{Symbol, TokenKind};

impl Parser<'_> {
    pub(super) fn type_def(&mut self, is_exported: bool) -> Parsed<TypeDef> {
        let front = self.front(Symbol::And);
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
            TokenKind::Symbol(Symbol::Effect) => TypeBody::Effect(self.operations()?),
            TokenKind::Symbol(Symbol::OpenBrace) => {
                TypeBody::Record(self.fields(|parser| parser.field_declaration(is_exported))?)
            }
            TokenKind::Symbol(Symbol::Bar) | TokenKind::Label(_) if self.past_module(0) == 0 => {
                let start = self.span();
                self.eat(Symbol::Bar);
                let label = |parser: &mut Self| parser.label_declaration(is_exported);
                let labels = self.separated(Symbol::Bar, |p| p.conditional(Symbol::Bar, label))?;
                TypeBody::Variant(self.enabled(start, labels)?)
            }
            TokenKind::Rust(names) => TypeBody::Rust(self.advance(), names.clone()),
            _ => TypeBody::Abbreviation(self.ty()?),
        };
        let is_data = matches!(body, TypeBody::Variant(_) | TypeBody::Record(_));
        let attributes = self.group_attributes(front, is_exported && is_data);
        Ok(TypeDef { params, name, body, attributes })
    }

    /// `{ field; ... }`, with one field at least.
    pub(super) fn fields<T>(&mut self, field: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        if self.is_ahead(1, Symbol::CloseBrace) {
            self.advance();
            return Err(self.expected(Wanted::Field));
        }
        let start = self.span();
        let field = |parser: &mut Self| {
            let is_enabled = parser.is_enabled(parser.at..=parser.at);
            Ok(Some(field(parser)?).filter(|_| is_enabled))
        };
        let fields = self.bracketed(Symbol::Semicolon, Symbol::CloseBrace, field)?;
        self.narrow(start, self.enabled(start, fields)?)
    }

    fn field_declaration(&mut self, is_exported: bool) -> Parsed<Member<Type>> {
        let attributes = self.attributes(self.at..=self.at, is_exported);
        let name = self.name(Wanted::Field)?;
        self.expect(Symbol::Colon)?;
        Ok(Member { name, ty: self.ty()?, attributes })
    }

    fn label_declaration(&mut self, is_exported: bool) -> Parsed<Member<Option<Type>>> {
        let attributes = self.attributes(self.front(Symbol::Bar), is_exported);
        let name = self.label("a label")?;
        if self.at_pattern() && !self.is_outdented() && !self.at_contextual_phrase() {
            let hint = Hint::PayloadLacksOf(&name.text);
            return Err(self.expected_with(Wanted::Sign(Symbol::Of), hint));
        }
        let ty = if self.eat(Symbol::Of) { Some(self.ty()?) } else { None };
        Ok(Member { name, ty, attributes })
    }

    fn operations(&mut self) -> Parsed<Vec<Member<Signature>>> {
        let opening = self.at;
        self.advance();
        let mut operations = Vec::new();
        while self.eat(Symbol::Operation) {
            operations.extend(self.conditional(Symbol::Operation, Self::operation_declaration)?);
            self.eat(Symbol::Semicolon);
        }
        if self.is_ahead(1, Symbol::Colon) && !self.is(Symbol::End) {
            return Err(self.expected(Wanted::Other("`operation` or `end`")));
        }
        self.close(opening, Symbol::End)?;
        Ok(operations)
    }

    fn operation_declaration(&mut self) -> Parsed<Member<Signature>> {
        let attributes = self.attributes(self.front(Symbol::Operation), false);
        let name = self.name(Wanted::NameOf("an operation"))?;
        let ty = self.signature()?;
        if ty.parameter.is_none() {
            let wanted = Wanted::Sign(Symbol::Arrow);
            return Err(self.expected_with(wanted, Hint::OperationLacksParameter));
        }
        Ok(Member { name, ty, attributes })
    }

    /// `effect Name : type`.
    pub(super) fn effect_declaration(&mut self) -> Parsed<Member<Signature>> {
        let attributes = self.attributes(self.phrase_start..=self.at, false);
        self.advance();
        let name = self.label("the name of an effect")?;
        Ok(Member { name, ty: self.signature()?, attributes })
    }

    fn signature(&mut self) -> Parsed<Signature> {
        self.expect(Symbol::Colon)?;
        let first = self.nested(Self::product_type)?;
        Ok(if self.eat(Symbol::Arrow) {
            Signature { parameter: Some(first), result: self.ty()? }
        } else {
            Signature { parameter: None, result: first }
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

    fn set<T>(&mut self, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        if !self.is(Symbol::OpenBrace) {
            return Err(self.expected(Wanted::Sign(Symbol::OpenBrace)));
        }
        self.bracketed(Symbol::Comma, Symbol::CloseBrace, item)
    }

    fn dirt_item(&mut self) -> Parsed<DirtItem> {
        if self.is_label_ahead(0) {
            return Ok(DirtItem { instance: self.label_path("an effect")?, operation: None });
        }
        let instance = self.name_path(Wanted::Other("an instance"))?;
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
                _ if self.at_type_name() && !self.at_contextual_phrase() => {
                    self.watch_layout();
                    TypeKind::Named(self.type_name()?, vec![ty])
                }
                TokenKind::Symbol(Symbol::Caret) => {
                    self.advance();
                    TypeKind::Region(
                        ty.into(),
                        self.set(|parser| parser.name_path(Wanted::Other("an instance")))?,
                    )
                }
                _ => return Ok(ty),
            };
            self.deepen()?;
            ty = Type { span: self.since(start), kind };
        }
    }

    fn at_type_name(&self) -> bool {
        matches!(self.peek(), TokenKind::Name(_)) || self.past_module(0) > 0
    }

    fn type_name(&mut self) -> Parsed<Path> {
        self.name_path(Wanted::NameOf("a type"))
    }

    fn atomic_type(&mut self) -> Parsed<Type> {
        let start = self.span();
        let kind = match self.peek() {
            _ if self.at_type_name() => TypeKind::Named(self.type_name()?, Vec::new()),
            TokenKind::TypeVariable(name) => TypeKind::Variable(self.take_name(name).text),
            TokenKind::Symbol(Symbol::Underscore) => {
                self.advance();
                TypeKind::Inferred
            }
            TokenKind::Symbol(Symbol::OpenParen) if self.is_ahead(1, Symbol::CloseParen) => {
                return Err(self.expected_with(Wanted::Other("a type"), Hint::UnitAsType));
            }
            TokenKind::Symbol(Symbol::OpenParen) => {
                let mut inside = self.bracketed(Symbol::Comma, Symbol::CloseParen, Self::ty)?;
                if inside.len() == 1 {
                    inside.remove(0).kind
                } else if self.at_type_name() {
                    TypeKind::Named(self.type_name()?, inside)
                } else {
                    let wanted = Wanted::NameOf("a type with several parameters");
                    return Err(self.expected_with(wanted, Hint::PairAsType));
                }
            }
            TokenKind::Label(_) => {
                return Err(self.expected_with(Wanted::Other("a type"), Hint::LabelAsType));
            }
            TokenKind::Rust(_) => {
                return Err(self.expected_with(Wanted::Other("a type"), Hint::BlockAsType));
            }
            _ => return Err(self.expected(Wanted::Other("a type"))),
        };
        Ok(Type { span: self.since(start), kind })
    }
}
