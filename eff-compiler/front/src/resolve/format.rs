//! `format "..."`, which comes down to primitives. With holes for arguments, it is a function of them.

use base::source::Span;
use base::typed::{Literal, Primitive, VarId};

use super::Resolver;
use super::tree::*;
use crate::syntax::template::{Hole, Operand, Piece, Template};

/// What all the terms for one string have in common.
struct Site<'a> {
    format: &'a Name,
    span: Span,
    arguments: Vec<VarId>,
}

impl Site<'_> {
    fn term(&self, kind: TermKind) -> Term {
        Term { span: self.span, kind }
    }

    fn literal(&self, literal: Literal) -> Term {
        self.term(TermKind::Literal(literal))
    }
}

impl<'a> Resolver<'a> {
    /// `span` is that of the string.
    pub(super) fn format(
        &mut self,
        format: &'a Name,
        template: &'a Template<Name>,
        span: Span,
    ) -> Term {
        self.mention_primitive(format);
        let argument = Name { text: "_".into(), span, ..*format };
        let arguments = (0..template.arguments).map(|_| self.new_var(&argument, VarKind::Plain));
        let site = Site { format, span, arguments: arguments.collect() };
        let mut whole = None;
        for piece in &template.pieces {
            let part = match piece {
                Piece::Text(text) => site.literal(Literal::String(text.clone())),
                Piece::Hole(hole) => self.hole(&site, hole),
            };
            whole = Some(match whole {
                Some(before) => self.step(&site, Primitive::Concat, [before, part]),
                None => part,
            });
        }
        let whole = whole.unwrap_or_else(|| site.literal(Literal::String(String::new())));
        let function = site.arguments.iter().rfold(whole, |body, &var| {
            let pattern = Pattern { span, kind: PatternKind::Var(var) };
            site.term(TermKind::Function(vec![Arm { pattern, guard: None, body }]))
        });
        Term { span: format.span.to(span), ..function }
    }

    /// As in Rust, a sign and zeros are only for numbers, which go to the right by default.
    fn hole(&mut self, site: &Site, hole: &'a Hole<Name>) -> Term {
        if hole.width.is_none() && !hole.has_plus {
            return self.written(site, hole);
        }
        let (mut number, other) = (self.written(site, hole), self.written(site, hole));
        if hole.has_plus {
            number = self.step(site, Primitive::FormatSigned, [number]);
        }
        let number = match &hole.width {
            Some(width) if hole.has_zeros => {
                let width = self.operand(site, width);
                self.step(site, Primitive::FormatZeros, [number, width])
            }
            _ => self.aligned(site, hole, number, '>'),
        };
        let (other, value) =
            (self.aligned(site, hole, other, '<'), self.operand(site, &hole.value));
        let test = self.step(site, Primitive::FormatIsNumber, [value]);
        site.term(TermKind::If(test.into(), number.into(), Some(other.into())))
    }

    fn aligned(&mut self, site: &Site, hole: &'a Hole<Name>, text: Term, usual: char) -> Term {
        let Some(width) = &hole.width else { return text };
        let [fill, side] = [hole.fill, hole.side.unwrap_or(usual)].map(Literal::Char);
        let arguments = [text, self.operand(site, width), site.literal(fill), site.literal(side)];
        self.step(site, Primitive::FormatAlign, arguments)
    }

    /// The value's text, before any sign or padding is added.
    fn written(&mut self, site: &Site, hole: &'a Hole<Name>) -> Term {
        let value = self.operand(site, &hole.value);
        let precision = match &hole.precision {
            Some(precision) => self.operand(site, precision),
            None => site.literal(Literal::Integer(-1)),
        };
        match hole.style {
            Some('?') if hole.precision.is_none() => self.step(site, Primitive::ToString, [value]),
            None | Some('?') => self.step(site, Primitive::FormatPlain, [value, precision]),
            Some(letter @ ('e' | 'E')) => {
                let letter = site.literal(Literal::Char(letter));
                self.step(site, Primitive::FormatExponent, [value, precision, letter])
            }
            Some(letter) => {
                let digits = self.step(
                    site,
                    Primitive::FormatRadix,
                    [value, site.literal(Literal::Char(letter))],
                );
                if !hole.has_base {
                    return digits;
                }
                let base = Literal::String(format!("0{}", letter.to_ascii_lowercase()));
                self.step(site, Primitive::Concat, [site.literal(base), digits])
            }
        }
    }

    fn operand(&mut self, site: &Site, operand: &'a Operand<Name>) -> Term {
        site.term(match operand {
            Operand::Variable(name) => self.variable_term(name.into(), site.span),
            Operand::Argument(place) => TermKind::Var(site.arguments[*place]),
            Operand::Number(number) => TermKind::Literal(Literal::Integer(*number as i128)),
        })
    }

    fn step<const N: usize>(
        &mut self,
        site: &Site,
        primitive: Primitive,
        arguments: [Term; N],
    ) -> Term {
        self.reach_primitive(primitive);
        site.term(TermKind::Primitive(primitive, site.format.clone(), arguments.into()))
    }
}
