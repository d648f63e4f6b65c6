//! Phrases and definitions.

use base::diagnostic::Diagnostic;
use base::limits;
use base::typed::Attributes;

use super::attributes::Front;
use super::{Parsed, Parser};
use crate::syntax::ast::*;
use crate::syntax::error::{Hint, SyntaxError, blame_layout};
use crate::syntax::habits::Wanted;

use crate::syntax::token::{FilePath, Symbol, Token, TokenKind};

impl Parser<'_> {
    pub(super) fn phrases(&mut self, errors: &mut Vec<Diagnostic>) -> Vec<Phrase> {
        let mut phrases = Vec::new();
        // Whether a term may start here, and whether it may be the rest of a phrase that broke off.
        let (mut set_off, mut is_rest) = (true, false);
        while errors.len() < limits::ERRORS {
            while self.eat(Symbol::DoubleSemicolon) {
                set_off = true;
            }
            if *self.peek() == TokenKind::End {
                break;
            }
            (self.phrase_start, self.brackets, self.depth) = (self.at, 0, 0);
            let is_enabled = self.is_enabled(self.at..=self.at);
            let starts_with_let = self.is(Symbol::Let);
            match self.phrase(set_off) {
                Ok(Phrase { kind: PhraseKind::Term(_), .. }) if is_rest => {
                    phrases.push(self.broken());
                    is_rest = false;
                }
                Ok(phrase) => {
                    (set_off, is_rest) =
                        (matches!(phrase.kind, PhraseKind::Use(_) | PhraseKind::Levels(_)), false);
                    // Before `let ... in`, a `cfg` removes that definition and leaves the term.
                    if is_enabled || (starts_with_let && matches!(phrase.kind, PhraseKind::Term(_)))
                    {
                        phrases.push(phrase);
                    } else {
                        self.claim_all();
                    }
                }
                Err(error) => {
                    let outdented = self.outdented.take();

                    is_rest = self.is(Symbol::DoubleSemicolon) && self.is_left_open();
                    self.skip_phrase();
                    is_rest |= !self.is(Symbol::DoubleSemicolon);
                    let broken = self.broken();
                    let error = match outdented {
                        Some(line) => {
                            let defined = broken.like_definition.as_ref();
                            let defined = defined.filter(|name| name.span == line);
                            blame_layout(*error, line, defined.map(|name| name.text.as_str()))
                        }
                        None => *error,
                    };
                    // The lexer has had its say about a phrase with an invalid token.
                    let taken = &self.tokens[self.phrase_start..self.at];
                    if taken.iter().all(|token| token.kind != TokenKind::Invalid) {
                        errors.push(error);
                    }
                    phrases.push(broken);
                    set_off = true;
                }
            }
        }
        errors.extend(self.unclaimed());
        phrases
    }

    /// What remains of the tokens since the start of the phrase.
    fn broken(&mut self) -> Phrase {
        self.claim_all();
        self.swallowed.clear();
        let kind = PhraseKind::Broken(Remains::of_tokens(&self.tokens[self.phrase_start..self.at]));
        let span = self.since(self.tokens[self.phrase_start].span);
        Phrase {
            span,
            kind,
            export: None,
            outdented: None,
            like_definition: self.like_definition(),
            swallowed: Vec::new(),
        }
    }

    /// Whether the phrase so far has a bracket or an inner `let` that goes on after it.
    fn is_left_open(&self) -> bool {
        let inner = self.tokens[self.phrase_start..self.at].get(2..).unwrap_or_default();
        let count =
            |symbol| inner.iter().filter(|each| each.kind == TokenKind::Symbol(symbol)).count();
        self.brackets > 0 || count(Symbol::Let) > count(Symbol::In)
    }

    /// Moves to a place where a phrase evidently starts.
    fn skip_phrase(&mut self) {
        while *self.peek() != TokenKind::End && !self.is(Symbol::DoubleSemicolon) {
            let is_rust = ["fn", "struct", "enum"].iter().any(|word| self.is_word(word));
            if self.is_outdented() && (is_rust || self.at_declaration()) {
                return;
            }
            self.advance();
        }
    }

    fn at_declaration(&self) -> bool {
        use Symbol::*;
        matches!(self.peek(), TokenKind::Symbol(Let | Type | Use))
            || self.at_directive()
            || self.at_effect_declaration()
            || self.at_contextual_phrase()
    }

    pub(super) fn at_effect_declaration(&self) -> bool {
        self.is(Symbol::Effect) && self.is_ahead(2, Symbol::Colon)
    }

    /// Whether a phrase starts here with a word that is elsewhere an ordinary name.
    pub(super) fn at_contextual_phrase(&self) -> bool {
        let TokenKind::Name(word) = self.peek() else { return false };
        match (word.as_str(), self.ahead(1)) {
            _ if self.brackets > 0 => false,
            ("pub", _) => self.at_export(),
            ("instance", TokenKind::Name(_)) => self.is_ahead(2, Symbol::Colon),
            ("law", TokenKind::Name(_)) => {
                let mut count = 2;
                while self.is_ahead(count, Symbol::OpenParen) {
                    count = self.past_brackets(count);
                }
                self.is_ahead(count, Symbol::Colon)
            }
            _ => false,
        }
    }

    /// `set_off` says whether a term may start here.
    fn phrase(&mut self, set_off: bool) -> Parsed<Phrase> {
        let export = self.export()?;
        let start = self.span();
        let kind = match self.peek() {
            TokenKind::Symbol(Symbol::Type) => {
                self.advance();
                let def = |parser: &mut Self| parser.type_def(export.is_some());
                let group = self.separated(Symbol::And, |p| p.conditional(Symbol::And, def))?;
                PhraseKind::Types(group.into_iter().flatten().collect())
            }
            TokenKind::Symbol(Symbol::Effect) => PhraseKind::Effect(self.effect_declaration()?),
            TokenKind::Symbol(Symbol::Use) => self.directive()?,
            _ if self.at_directive() => {
                self.advance();
                if self.eat(Symbol::Type) {
                    PhraseKind::TypeOf(self.sequence()?)
                } else {
                    self.advance();
                    PhraseKind::Levels(self.levels()?)
                }
            }
            TokenKind::Symbol(Symbol::Let) => self.top_let(export.is_some())?,
            _ if self.at_contextual_phrase() && self.is_word("law") => PhraseKind::Law(self.law()?),
            _ if self.at_contextual_phrase() => self.instance()?,
            _ => PhraseKind::Term(self.sequence()?),
        };
        let (span, swallowed) = (self.since(start), std::mem::take(&mut self.swallowed));
        match (&kind, &export) {
            (PhraseKind::Term(_), Some(export)) => {
                return Err(SyntaxError::PublicTerm.at(export.span).into());
            }
            (PhraseKind::Use(_) | PhraseKind::Levels(_), _) => {
                return Ok(Phrase {
                    span,
                    kind,
                    export,
                    outdented: None,
                    like_definition: None,
                    swallowed,
                });
            }
            (PhraseKind::Term(_), None) if !set_off => {
                return Err(SyntaxError::SeparatorBefore.at(start).into());
            }
            (PhraseKind::Term(term), None) if self.at_declaration() => {
                return Err(SyntaxError::SeparatorAfter.at(term.span).into());
            }
            _ => {}
        }
        self.end_of_phrase()?;
        let (outdented, like_definition) = (self.outdented.take(), self.like_definition());
        Ok(Phrase { span, kind, export, outdented, like_definition, swallowed })
    }

    /// See [`Phrase::like_definition`]. A program of one such line is more likely a comparison.
    fn like_definition(&self) -> Option<Name> {
        let margin = self.tokens[self.phrase_start].indent?;
        let is_alone = self.phrase_start == 0 && *self.peek() == TokenKind::End;
        (self.phrase_start + usize::from(is_alone)..self.at).find_map(|at| {
            let Token { kind: TokenKind::Name(text), span, indent, mark, .. } = &self.tokens[at]
            else {
                return None;
            };
            indent.filter(|&column| column <= margin)?;
            let mut next = at + 1;
            while self.tokens[next].indent.is_none() && is_parameter(&self.tokens[next].kind) {
                next = self.group_ends[next];
            }
            (self.tokens[next].kind == TokenKind::Symbol(Symbol::Equal)).then(|| Name {
                text: text.clone(),
                span: *span,
                mark: *mark,
            })
        })
    }

    fn end_of_phrase(&mut self) -> Parsed<()> {
        if self.is(Symbol::DoubleSemicolon)
            || self.at_declaration()
            || *self.peek() == TokenKind::End
        {
            return Ok(());
        }
        if !self.at_term() {
            return Err(self.expected(Wanted::Other("`;;` or the next definition")));
        }
        let line = self.outdented.take().or(self.is_outdented().then(|| self.span()));
        let wanted = Wanted::Either(Symbol::Semicolon, Symbol::DoubleSemicolon);
        Err(match line {
            Some(line) => SyntaxError::SeparatorBefore.at(line).into(),
            None => self.expected_with(wanted, Hint::MayBeArgument),
        })
    }

    fn directive(&mut self) -> Parsed<PhraseKind> {
        self.advance();
        let path = match self.peek() {
            TokenKind::String(text) => FilePath { real: text.clone(), shown: text.clone() },
            TokenKind::Path(path) => path.clone(),
            _ => return Err(self.expected(Wanted::Other("a path in quotes"))),
        };
        let (mark, span) = (self.tokens[self.at].mark, self.advance());
        if self.is(Symbol::As) {
            return Err(self.expected(Wanted::Other("the next phrase")));
        }
        Ok(PhraseKind::Use(Use { path, span, mark }))
    }

    fn instance(&mut self) -> Parsed<PhraseKind> {
        let attributes = self.attributes(self.phrase_start..=self.at, false);
        self.advance();
        let name = self.name(Wanted::NameOf("an instance"))?;
        self.expect(Symbol::Colon)?;
        Ok(PhraseKind::Instance(Member { name, ty: self.ty()?, attributes }))
    }

    fn law(&mut self) -> Parsed<Law> {
        self.advance();
        let name = self.name(Wanted::NameOf("a law"))?;
        let mut parameters = Vec::new();
        while self.is(Symbol::OpenParen) {
            let opening = self.open();
            let name = self.name(Wanted::NameOf("a parameter"))?;
            self.expect(Symbol::Colon)?;
            parameters.push((name, self.ty()?));
            self.shut(opening, Symbol::CloseParen)?;
        }
        self.expect(Symbol::Colon)?;
        let left = self.sequence()?;
        self.expect(Symbol::Tilde)?;
        Ok(Law { name, parameters, left, right: self.sequence()? })
    }

    /// A definition, or a term that starts with one.
    fn top_let(&mut self, is_exported: bool) -> Parsed<PhraseKind> {
        let (start, keyword) = (self.span(), self.at);
        let definition =
            self.definition(|parser, front| parser.group_attributes(front, is_exported))?;
        if !self.eat(Symbol::In) {
            return Ok(PhraseKind::Let(definition));
        }
        let first = self.is_enabled(keyword..=keyword).then_some(Statement::Let(definition));
        self.sequence_after(start, first.into_iter().collect()).map(PhraseKind::Term)
    }

    /// `let [rec] binding and ...`, up to any `in`.
    pub(super) fn definition(
        &mut self,
        attributes: impl Fn(&mut Self, Front) -> Attributes,
    ) -> Parsed<Definition> {
        self.advance();
        let recursive = self.eat(Symbol::Rec);
        if self.is_word("mut") && matches!(self.ahead(1), TokenKind::Name(_)) {
            return Err(SyntaxError::Mutable.at(self.span()).into());
        }
        let start = self.span();
        let bindings = self.separated(Symbol::And, |parser| {
            let attributes = attributes(parser, parser.front(Symbol::And));
            let binding = parser.conditional(Symbol::And, Self::binding)?;
            Ok(binding.map(|(pattern, term)| Binding { pattern, term, attributes }))
        })?;
        Ok(Definition { recursive, bindings: self.enabled(start, bindings)? })
    }

    fn binding(&mut self) -> Parsed<(Pattern, Term)> {
        self.nested(|parser| {
            let before = parser.at;
            let mut pattern = parser.atomic_pattern()?;
            let mut parameters = Vec::new();
            if matches!(pattern.kind, PatternKind::Var(_)) && parser.at_pattern() {
                parameters = parser.parameters()?;
            } else if !parser.is(Symbol::Equal) {
                parser.at = before;
                pattern = parser.pattern()?;
            }
            let annotation = if parser.eat(Symbol::Colon) { Some(parser.ty()?) } else { None };
            if !parser.eat(Symbol::Equal) {
                return Err(parser.expected_with(Wanted::Sign(Symbol::Equal), Hint::MayBeName));
            }
            let mut body = parser.sequence()?;
            if let Some(annotation) = annotation {
                body = Term { span: body.span, kind: TermKind::Annotated(body.into(), annotation) };
            }
            Ok((pattern, parser.curry(parameters, body)?))
        })
    }
}

fn is_parameter(first: &TokenKind) -> bool {
    matches!(first, TokenKind::Name(_) | TokenKind::Symbol(Symbol::OpenParen | Symbol::Underscore))
}
