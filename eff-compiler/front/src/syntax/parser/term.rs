//! Terms, by precedence climbing.

use base::source::Span;
use base::typed::Literal;

use super::{Parsed, Parser};
use crate::syntax::ast::*;
use crate::syntax::error::Hint;
use crate::syntax::habits::Wanted;
use crate::syntax::template;
use crate::syntax::token::{Mark, Symbol, TokenKind};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Tuple,
    Assignment,
    Or,
    And,
    Comparison,
    Concatenation,
    Cons,
    Sum,
    Product,
    Power,
    Unary,
}

/// An infix operator's name, its level, and the level of its right operand.
fn infix(token: &TokenKind) -> Option<(&str, Level, Level)> {
    use Symbol::{Assign, At, Caret, Equal, Minus, Mod, Star};
    let name = match token {
        TokenKind::Operator(name) => name,
        TokenKind::Name(name) if name == "or" => name,
        TokenKind::Symbol(
            s @ (Assign | At | Caret | Symbol::Cons | Equal | Minus | Mod | Star),
        ) => s.text(),
        _ => return None,
    };
    let (level, right) = match name.as_bytes() {
        b":=" | b"<-" => (Level::Assignment, Level::Assignment),
        b"||" | b"or" => (Level::Or, Level::Or),
        b"&&" | b"&" => (Level::And, Level::And),
        b"!=" | [b'=' | b'<' | b'>' | b'|' | b'&' | b'$', ..] => {
            (Level::Comparison, Level::Concatenation)
        }
        [b'@' | b'^', ..] => (Level::Concatenation, Level::Concatenation),
        b"::" => (Level::Cons, Level::Cons),
        [b'+' | b'-', ..] => (Level::Sum, Level::Product),
        [b'*', b'*', ..] => (Level::Power, Level::Power),
        b"mod" | [b'*' | b'/' | b'%', ..] => (Level::Product, Level::Power),
        _ => return None,
    };
    Some((name, level, right))
}

fn prefix(token: &TokenKind) -> Option<&str> {
    match token {
        TokenKind::Symbol(Symbol::Bang) => Some("!"),
        TokenKind::Operator(name) if name != "!=" && name.starts_with(['!', '~', '?']) => {
            Some(name)
        }
        _ => None,
    }
}

fn call(operator: &str, span: Span, operands: Vec<Term>) -> TermKind {
    let operator = Name { text: operator.into(), span, mark: Mark::NONE };
    TermKind::Apply(Term { span, kind: TermKind::Var(operator.into()) }.into(), operands)
}

impl Parser<'_> {
    /// A term that reaches as far right as it can.
    pub(super) fn sequence(&mut self) -> Parsed<Term> {
        self.sequence_after(self.span(), Vec::new())
    }

    pub(super) fn sequence_after(
        &mut self,
        start: Span,
        mut before: Vec<Statement>,
    ) -> Parsed<Term> {
        let mut first_semicolon = None;
        loop {
            if self.is(Symbol::Let) {
                let opening = self.at;
                let definition =
                    self.definition(|parser, front| parser.attributes(front, false))?;
                if self.is_enabled(opening..=opening) {
                    before.push(Statement::Let(definition));
                }
                self.close(opening, Symbol::In)?;
                continue;
            }
            let term = self.term()?;
            let ends_handled = self.is_ahead(1, Symbol::With) && self.is_ahead(2, Symbol::Bar);
            if self.eat(Symbol::Semicolon) && self.at_term() && !ends_handled {
                first_semicolon.get_or_insert(self.tokens[self.at - 1].span);
                before.push(Statement::Do(term));
            } else if before.is_empty() {
                return Ok(term);
            } else {
                if let Some(semicolon) = first_semicolon {
                    self.last_sequence = Some((semicolon, self.at));
                }
                let span = start.to(term.span);
                return Ok(Term { span, kind: TermKind::Block(before, term.into()) });
            }
        }
    }

    /// A term that ends at `;`.
    pub(super) fn term(&mut self) -> Parsed<Term> {
        self.term_at(Level::Tuple)
    }

    fn term_at(&mut self, least: Level) -> Parsed<Term> {
        self.nested(|parser| {
            let start = parser.span();
            let mut left = parser.operand()?;
            while let Some((name, level, right)) = infix(parser.peek())
                && level >= least
            {
                let span = parser.advance();
                parser.deepen()?;
                let right = parser.term_at(right)?;
                let kind = match name {
                    "&&" | "&" => TermKind::And(left.into(), right.into()),
                    "||" | "or" => TermKind::Or(left.into(), right.into()),
                    "::" => TermKind::Cons(left.into(), right.into()),
                    _ => call(name, span, vec![left, right]),
                };
                left = Term { span: parser.since(start), kind };
            }
            if least > Level::Tuple || !parser.eat(Symbol::Comma) {
                return Ok(left);
            }
            parser.deepen()?;
            let mut parts = parser.separated(Symbol::Comma, |p| p.term_at(Level::Assignment))?;
            parts.insert(0, left);
            let kind = TermKind::Tuple(parser.narrow(start, parts)?);
            Ok(Term { span: parser.since(start), kind })
        })
    }

    pub(super) fn at_term(&self) -> bool {
        use Symbol::*;
        match self.peek() {
            TokenKind::Symbol(
                Let | Fun | Function | Match | If | While | For | Handler | Handle | With | New
                | Val | Minus,
            ) => true,
            TokenKind::Operator(name) if name == "-." => true,
            _ => self.at_argument(),
        }
    }

    fn at_argument(&self) -> bool {
        use Symbol::*;
        match self.peek() {
            TokenKind::Symbol(symbol) => {
                matches!(symbol, True | False | OpenParen | OpenBracket | OpenBrace | Begin | Bang)
            }
            TokenKind::Name(name) => name != "or" && !self.at_contextual_phrase(),
            operator @ TokenKind::Operator(_) => prefix(operator).is_some(),
            TokenKind::TypeVariable(_) | TokenKind::Path(_) | TokenKind::End => false,
            _ => true,
        }
    }

    /// What stands between infix operators.
    fn operand(&mut self) -> Parsed<Term> {
        let (opening, start) = (self.at, self.span());
        let kind = match (self.peek(), self.ahead(1)) {
            (TokenKind::Symbol(Symbol::Val), _) => {
                self.advance();
                return self.term_at(Level::Unary);
            }
            (TokenKind::Symbol(Symbol::Let), _) => return self.sequence(),
            (TokenKind::Symbol(Symbol::Minus), TokenKind::Integer(_) | TokenKind::Float(_)) => {
                return self.atom();
            }
            (TokenKind::Operator(name), _) if name == "-." => {
                call("~-.", self.advance(), vec![self.term_at(Level::Unary)?])
            }
            (TokenKind::Symbol(keyword), _) if !self.at_argument() && self.at_term() => {
                self.advance();
                self.keyword_form(*keyword, opening)?
            }
            _ => return self.application(),
        };
        Ok(Term { span: self.since(start), kind })
    }

    /// The rest of the form whose keyword is at the index `opening`.
    fn keyword_form(&mut self, keyword: Symbol, opening: usize) -> Parsed<TermKind> {
        Ok(match keyword {
            Symbol::Minus => {
                call("~-", self.tokens[opening].span, vec![self.term_at(Level::Unary)?])
            }
            Symbol::Fun => {
                let parameters = self.parameters()?;
                self.expect(Symbol::Arrow)?;
                let body = self.sequence()?;
                self.curry(parameters, body)?.kind
            }
            Symbol::Function => TermKind::Function(self.function_cases()?),
            Symbol::Match => self.match_term(opening)?,
            Symbol::If => self.if_term(opening)?,
            Symbol::While => {
                TermKind::While(self.sequence()?.into(), self.loop_body(opening)?.into())
            }
            Symbol::For => self.for_loop(opening)?,
            Symbol::Handler => TermKind::Handler(self.cases()?.into()),
            Symbol::Handle => {
                let computation = self.sequence()?.into();
                self.close(opening, Symbol::With)?;
                self.handled_by(computation)?
            }
            Symbol::With => {
                let handler = self.sequence()?.into();
                self.close(opening, Symbol::Handle)?;
                TermKind::With(handler, self.sequence()?.into())
            }
            _ => self.new_term(opening)?,
        })
    }

    fn handled_by(&mut self, computation: Box<Term>) -> Parsed<TermKind> {
        let first = self.at;
        let names_handler = matches!(self.peek(), TokenKind::Name(name) if name != "succ");
        match self.cases() {
            Ok(handler) => Ok(TermKind::Handle(computation, handler.into())),
            Err(_) if names_handler && self.at == first + 1 => {
                Err(self.expected_with(Wanted::Sign(Symbol::Arrow), Hint::MayBeHandler))
            }
            Err(error) => Err(error),
        }
    }

    fn for_loop(&mut self, opening: usize) -> Parsed<TermKind> {
        let var = if self.is(Symbol::Underscore) {
            self.take_name("_")
        } else {
            self.name(Wanted::Other("a name"))?
        };
        self.expect(Symbol::Equal)?;
        let from = self.sequence()?;
        let downwards = self.eat(Symbol::Downto);
        if !downwards && !self.eat(Symbol::To) {
            return Err(self.expected(Wanted::Other("`to` or `downto`")));
        }
        let (to, body) = (self.sequence()?, self.loop_body(opening)?);
        Ok(TermKind::For(For { var, from, to, downwards, body }.into()))
    }

    fn loop_body(&mut self, opening: usize) -> Parsed<Term> {
        self.close(opening, Symbol::Do)?;
        let body = self.sequence()?;
        self.close(opening, Symbol::Done)?;
        Ok(body)
    }

    pub(super) fn curry(&mut self, parameters: Vec<Pattern>, mut body: Term) -> Parsed<Term> {
        for pattern in parameters.into_iter().rev() {
            self.deepen()?;
            let span = pattern.span.to(body.span);
            body =
                Term { span, kind: TermKind::Function(vec![Arm { pattern, guard: None, body }]) };
        }
        Ok(body)
    }

    fn application(&mut self) -> Parsed<Term> {
        let start = self.span();
        let head = match self.peek() {
            _ if let Some(path) = self.rust_path() => self.built(path)?,
            TokenKind::Primitive(name) => {
                let kind = TermKind::Primitive(self.take_name(name), self.arguments()?);
                return Ok(Term { span: self.since(start), kind });
            }
            _ if self.is_label_ahead(0) => {
                let name = self.label_path("a label")?;
                let payload = if self.at_argument() { Some(self.argument()?.into()) } else { None };
                Term { span: self.since(start), kind: TermKind::Label(name, payload) }
            }
            _ if self.at_perform() => self.perform()?,
            _ => self.prefixed()?,
        };
        let head = self.chained(head)?;
        if !self.at_argument() {
            return Ok(head);
        }
        let is_doubled = matches!(head.kind, TermKind::Select(..)) && self.at_doubled_parentheses();
        let (mark, mut arguments) = (self.tokens[self.at].mark, self.arguments()?);
        if matches!(&head.kind, TermKind::Var(Path { module: None, name }) if name.text == "format")
        {
            self.read_template(&mut arguments[0], mark)?;
        }
        // A method takes the parts of a tuple as its arguments, but not those of a block.
        if is_doubled
            && let Some(only) = arguments.pop_if(|it| matches!(it.kind, TermKind::Tuple(_)))
        {
            arguments
                .push(Term { span: only.span, kind: TermKind::Block(Vec::new(), only.into()) });
        }
        Ok(Term { span: self.since(start), kind: TermKind::Apply(head.into(), arguments) })
    }

    /// Reads a string as `format` would. The names in it have its hygiene.
    fn read_template(&mut self, term: &mut Term, mark: Mark) -> Parsed<()> {
        let TermKind::Literal(Literal::String(text)) = &term.kind else { return Ok(()) };
        let template =
            template::parse(text, &|name| Name { text: name.into(), span: term.span, mark });
        template.iter().flat_map(|it| &it.pieces).try_for_each(|_| self.deepen())?;
        term.kind = TermKind::Template(text.clone(), template.into());
        Ok(())
    }

    /// `a.f().g()` is `(a.f ()).g ()`, since `()` has no members.
    fn chained(&mut self, mut head: Term) -> Parsed<Term> {
        while matches!(head.kind, TermKind::Select(..))
            && self.is(Symbol::OpenParen)
            && self.is_ahead(1, Symbol::CloseParen)
            && self.is_ahead(2, Symbol::Dot)
        {
            let (start, unit) = (head.span, self.atom()?);
            self.deepen()?;
            let kind = TermKind::Apply(head.into(), vec![unit]);
            head = self.selected(start, Term { span: self.since(start), kind })?;
        }
        Ok(head)
    }

    fn built(&mut self, path: Vec<Name>) -> Parsed<Term> {
        let start = self.span();
        let payload = if self.is(Symbol::OpenBrace) {
            let pun = |name: Name| Term { span: name.span, kind: TermKind::Var(name.into()) };
            let fields = self.rust_fields(|parser| parser.term_at(Level::Assignment), pun)?;
            Some(Term { span: self.since(start), kind: TermKind::Record(fields) }.into())
        } else if self.at_argument() {
            Some(self.argument()?.into())
        } else {
            None
        };
        Ok(Term { span: self.since(path[0].span), kind: TermKind::Built(path, payload) })
    }

    fn arguments(&mut self) -> Parsed<Vec<Term>> {
        let mut arguments = Vec::new();
        while self.at_argument() {
            arguments.push(self.argument()?);
        }
        Ok(arguments)
    }

    fn argument(&mut self) -> Parsed<Term> {
        self.watch_layout();
        self.prefixed()
    }

    fn at_perform(&self) -> bool {
        let parenthesis = usize::from(self.is_ahead(1, Symbol::OpenParen));
        self.is_word("perform") && self.is_label_ahead(1 + parenthesis)
    }

    fn perform(&mut self) -> Parsed<Term> {
        let start = self.advance();
        let opening = self.is(Symbol::OpenParen).then(|| self.open());
        let effect = self.label_path("the name of an effect")?;
        let mut parameter = None;
        if let Some(opening) = opening {
            if self.at_argument() {
                parameter = Some(self.nested(Self::prefixed)?.into());
            }
            self.shut(opening, Symbol::CloseParen)?;
        }
        Ok(Term { span: self.since(start), kind: TermKind::Perform(effect, parameter) })
    }

    fn prefixed(&mut self) -> Parsed<Term> {
        let Some(name) = prefix(self.peek()) else { return self.selection() };
        let start = self.advance();
        let kind = call(name, start, vec![self.nested(Self::prefixed)?]);
        Ok(Term { span: self.since(start), kind })
    }

    /// An atom with any `#operation` and `.name` after it.
    pub(super) fn selection(&mut self) -> Parsed<Term> {
        let start = self.span();
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        let term = self.atom()?;
        let term = self.selected(start, term)?;
        self.deepest = self.deepest.max(outer);
        Ok(term)
    }

    fn selected(&mut self, start: Span, mut term: Term) -> Parsed<Term> {
        loop {
            if !self.at_directive() && self.eat(Symbol::Hash) {
                let kind =
                    TermKind::Operation(term.into(), self.name(Wanted::NameOf("an operation"))?);
                self.deepen()?;
                term = Term { span: self.since(start), kind };
            } else if self.eat(Symbol::Dot) {
                for name in self.selected_names()? {
                    self.deepen()?;
                    term =
                        Term { span: self.since(start), kind: TermKind::Select(term.into(), name) };
                }
            } else {
                return Ok(term);
            }
        }
    }

    fn atom(&mut self) -> Parsed<Term> {
        let start = self.span();
        let kind = if let Some(literal) = self.literal() {
            TermKind::Literal(literal)
        } else if let Some(operator) = self.operator_in_parentheses() {
            TermKind::Var(operator.into())
        } else if let Some(path) = self.rust_path() {
            if self.is(Symbol::OpenBrace) {
                return self.built(path);
            }
            TermKind::Built(path, None)
        } else if self.is_label_ahead(0) {
            TermKind::Label(self.label_path("a label")?, None)
        } else if self.at_qualified_variable() {
            let module = self.module();
            let name = match self.operator_in_parentheses() {
                Some(operator) => operator,
                None => self.name(Wanted::NameOf("a definition"))?,
            };
            TermKind::Var(Path { module, name })
        } else {
            match self.peek() {
                TokenKind::Name(name) => TermKind::Var(self.take_name(name).into()),

                TokenKind::Input(name) => TermKind::Input(self.take_name(name)),
                TokenKind::Rust(names) => {
                    self.advance();
                    TermKind::Rust(names.clone())
                }
                TokenKind::Symbol(Symbol::OpenParen) => return self.group(Symbol::CloseParen),
                TokenKind::Symbol(Symbol::Begin) => return self.group(Symbol::End),
                TokenKind::Symbol(Symbol::OpenBracket) => TermKind::List(self.bracketed(
                    Symbol::Semicolon,
                    Symbol::CloseBracket,
                    Self::item,
                )?),
                TokenKind::Symbol(Symbol::OpenBrace) => self.record()?,
                _ => return Err(self.expected(Wanted::Term)),
            }
        };
        Ok(Term { span: self.since(start), kind })
    }

    /// Whether `Module.name` or `module.(+)` is next. What `name.name` is, the resolver decides.
    fn at_qualified_variable(&self) -> bool {
        self.past_module(0) > 0
            && (matches!(self.peek(), TokenKind::Label(_)) || self.operator_ahead(2).is_some())
    }

    fn group(&mut self, closing: Symbol) -> Parsed<Term> {
        let start = self.span();
        let opening = self.open();
        let mut term = self.sequence()?;
        if self.eat(Symbol::Colon) {
            term = Term { span: start, kind: TermKind::Annotated(term.into(), self.ty()?) };
        }
        self.shut(opening, closing)?;
        if matches!(term.kind, TermKind::Tuple(_) | TermKind::Annotated(..)) {
            term.span = self.since(start);
        }
        Ok(term)
    }

    /// An item of a list. One that ends with a sequence has taken the list's own `;`.
    fn item(&mut self) -> Parsed<Term> {
        let item = self.term()?;
        let open = self.last_sequence.take().filter(|&(_, end)| end == self.at);
        self.swallowed.extend(open.map(|(semicolon, _)| semicolon));
        Ok(item)
    }

    /// `{fields}` or `{record with fields}`.
    fn record(&mut self) -> Parsed<TermKind> {
        use Symbol::{CloseBrace, Equal, Semicolon};
        let (opening, after_name) = (self.open(), self.past_module(0) + 1);
        let is_field =
            [Equal, Semicolon, CloseBrace].iter().any(|&it| self.is_ahead(after_name, it));
        let may_update = !is_field && self.at_argument();
        let record = may_update.then(|| self.nested(Self::application)).transpose()?;
        // `fields` opens the bracket again, at the `with` or the `{`.
        self.brackets -= 1;
        if let Some(record) = record.filter(|_| self.is(Symbol::With)) {
            return Ok(TermKind::Update(record.into(), self.fields(Self::field)?));
        }
        self.at = opening;
        Ok(TermKind::Record(self.fields(Self::field)?))
    }

    fn field(&mut self) -> Parsed<(Path, Term)> {
        let field = self.name_path(Wanted::Field)?;
        if self.is(Symbol::Semicolon) || self.is(Symbol::CloseBrace) {
            let kind = TermKind::Var(field.name.clone().into());
            let term = Term { span: field.name.span, kind };
            return Ok((field, term));
        }
        self.expect(Symbol::Equal)?;
        Ok((field, self.term()?))
    }

    /// The operator, if `(+)` or the like is `count` tokens ahead.
    fn operator_ahead(&self, count: usize) -> Option<&str> {
        if !self.is_ahead(count, Symbol::OpenParen) || !self.is_ahead(count + 2, Symbol::CloseParen)
        {
            return None;
        }
        let token = self.ahead(count + 1);
        infix(token).map(|(name, ..)| name).or(prefix(token))
    }

    /// Takes `(+)` or the like, if that is next.
    pub(super) fn operator_in_parentheses(&mut self) -> Option<Name> {
        let (text, start) = (self.operator_ahead(0)?.into(), self.span());
        self.at += 3;
        Some(Name { text, span: self.since(start), mark: Mark::NONE })
    }
}
