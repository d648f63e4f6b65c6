//! The cases of `match`, `function`, handlers and resources.

use base::typed::Literal;

use super::{Parsed, Parser};
use crate::syntax::ast::*;
use crate::syntax::error::{Hint, SyntaxError};
use crate::syntax::habits::Wanted;
use crate::syntax::token::{Symbol, TokenKind};

impl Parser<'_> {
    pub(super) fn arm(&mut self) -> Parsed<Arm> {
        let pattern = self.pattern()?;
        Ok(Arm { pattern, guard: self.guard()?, body: self.sequence()? })
    }

    /// `[when guard] ->`.
    fn guard(&mut self) -> Parsed<Option<Box<Term>>> {
        let mut guard = None;
        if self.is_word("when") {
            self.advance();
            guard = Some(self.sequence()?.into());
        }
        self.expect(Symbol::Arrow)?;
        Ok(guard)
    }

    /// Whether a guard starts `count` tokens ahead. With no term after it, `when` is a variable.
    pub(super) fn is_guard_ahead(&mut self, count: usize) -> bool {
        if !matches!(self.ahead(count), TokenKind::Name(word) if word == "when") {
            return false;
        }
        self.at += count + 1;
        let has_term = self.at_term();
        self.at -= count + 1;
        has_term
    }

    /// The cases of a handler or a `match`, of which there may be none.
    pub(super) fn cases(&mut self) -> Parsed<Handler> {
        let span = self.tokens[self.at - 1].span;
        let mut handler =
            Handler { span, cases: Vec::new(), value: Vec::new(), finally: Vec::new() };
        let mut more = self.eat(Symbol::Bar) || self.at_case();
        while more {
            let front = self.front(Symbol::Bar);
            if self.eat(Symbol::Finally) {
                handler.finally.extend(Some(self.arm()?).filter(|_| self.is_enabled(front)));
            } else if self.is(Symbol::Effect) {
                handler.cases.extend(self.conditional(Symbol::Bar, Self::effect_case)?);
            } else if self.at_operation_case() {
                handler.cases.extend(self.conditional(Symbol::Bar, Self::operation_case)?);
            } else {
                self.eat(Symbol::Val);
                handler.value.extend(Some(self.arm()?).filter(|_| self.is_enabled(front)));
            }
            more = self.eat(Symbol::Bar);
        }
        handler.span = self.since(span);
        Ok(handler)
    }

    fn at_case(&self) -> bool {
        match self.peek() {
            TokenKind::Symbol(Symbol::Val | Symbol::Finally) => true,
            TokenKind::Symbol(Symbol::Effect) => !self.at_effect_declaration(),
            _ => self.at_pattern() && !self.at_contextual_phrase(),
        }
    }

    fn at_operation_case(&self) -> bool {
        let after = self.past_brackets(0);
        let selects = self.is_ahead(after, Symbol::Hash) || self.is_ahead(after, Symbol::Dot);
        selects && !self.is_label_ahead(0)
    }

    fn operation_case(&mut self) -> Parsed<OperationCase> {
        let head = self.nested(Self::selection)?;
        let (TermKind::Select(instance, operation) | TermKind::Operation(instance, operation)) =
            head.kind
        else {
            return Err(self.expected(Wanted::Other("an operation")));
        };
        let parameter = self.atomic_pattern()?;
        let arm = self.case_arm(operation.into(), parameter)?;
        Ok(OperationCase { instance: Some(*instance), arm })
    }

    /// `effect (Name parameter) k -> body` or `effect Name [parameter] k -> body`.
    fn effect_case(&mut self) -> Parsed<OperationCase> {
        self.advance();
        let opening = self.is(Symbol::OpenParen).then(|| self.open());
        let operation = self.label_path("the name of an effect")?;
        let next = self.past_brackets(0);
        let parameter = match opening {
            Some(_) if !self.is(Symbol::CloseParen) => self.pattern()?,
            None if !self.is_ahead(next, Symbol::Arrow) && !self.is_guard_ahead(next) => {
                self.atomic_pattern()?
            }
            _ => Pattern { span: operation.span(), kind: PatternKind::Literal(Literal::Unit) },
        };
        if let Some(opening) = opening {
            self.shut(opening, Symbol::CloseParen)?;
        }
        Ok(OperationCase { instance: None, arm: self.case_arm(operation, parameter)? })
    }

    fn case_arm(&mut self, operation: Path, parameter: Pattern) -> Parsed<CaseArm> {
        if self.is(Symbol::Arrow) || (self.is_guard_ahead(0) && !self.is_guard_ahead(1)) {
            let wanted = Wanted::Other("a name for the continuation");
            return Err(self.expected_with(wanted, Hint::CaseLacksContinuation));
        }
        let second = self.atomic_pattern()?;
        Ok(CaseArm { operation, parameter, second, guard: self.guard()?, body: self.sequence()? })
    }

    /// `match subject with cases`, after the `match`.
    pub(super) fn match_term(&mut self, opening: usize) -> Parsed<TermKind> {
        let subject = self.sequence()?.into();
        self.close(opening, Symbol::With)?;
        let handler = self.cases()?;
        if handler.cases.is_empty() && handler.finally.is_empty() {
            return Ok(TermKind::Match(subject, handler.value));
        }
        Ok(TermKind::Handle(subject, handler.into()))
    }

    pub(super) fn function_cases(&mut self) -> Parsed<Vec<Arm>> {
        let handler = self.cases()?;
        let operation = handler.cases.first().map(|case| case.arm.operation.span());
        let Some(span) = operation.or(handler.finally.first().map(|arm| arm.pattern.span)) else {
            return Ok(handler.value);
        };
        Err(SyntaxError::OperationInFunction.at(span).into())
    }

    /// `name [@ state with cases end]`, after the `new`.
    pub(super) fn new_term(&mut self, opening: usize) -> Parsed<TermKind> {
        let is_path =
            self.tokens[opening.saturating_sub(1)].kind == TokenKind::Symbol(Symbol::Cons);
        if is_path && self.is(Symbol::OpenParen) {
            return Err(self.expected_with(Wanted::NameOf("an effect"), Hint::RustFunction));
        }
        let effect = self.name_path(Wanted::NameOf("an effect"))?;
        if !self.eat(Symbol::At) {
            return Ok(TermKind::New(effect, None));
        }
        let state = self.sequence()?;
        self.close(opening, Symbol::With)?;
        let mut cases = Vec::new();
        while self.eat(Symbol::Operation) {
            cases.extend(self.conditional(Symbol::Operation, Self::resource_case)?);
        }
        self.close(opening, Symbol::End)?;
        Ok(TermKind::New(effect, Some(Resource { state, cases }.into())))
    }

    fn resource_case(&mut self) -> Parsed<CaseArm> {
        let operation = self.name(Wanted::NameOf("an operation"))?.into();
        let parameter = self.pattern()?;
        self.expect(Symbol::At)?;
        let second = self.pattern()?;
        Ok(CaseArm { operation, parameter, second, guard: self.guard()?, body: self.sequence()? })
    }
}
