//! Phrases and definitions.

use base::diagnostic::Diagnostic;
use base::limits;
use base::source::Span;
use base::typed::Export;

use super::{Parsed, Parser, Wanted};
use crate::syntax::ast::*;
use crate::syntax::remains::Remains;
use crate::syntax::token::{Symbol, Token, TokenKind};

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
            match self.phrase(set_off) {
                Ok(Phrase { kind: PhraseKind::Term(_), .. }) if is_rest => {
                    phrases.push(self.broken());
                    is_rest = false;
                }
                Ok(phrase) => {
                    (set_off, is_rest) = (matches!(phrase.kind, PhraseKind::Use(_)), false);
                    phrases.push(phrase);
                }
                Err(error) => {
                    let outdented = self.outdented.take();
                    let mut error = error.after_missing_separator(outdented);
                    is_rest = self.is(Symbol::DoubleSemicolon) && self.is_left_open();
                    self.skip_phrase();
                    is_rest |= !self.is(Symbol::DoubleSemicolon);
                    let broken = self.broken();
                    if let Some(Name { text, span }) = &broken.like_definition
                        && outdented == Some(*span)
                    {
                        error.help = Some(format!("if it is a definition, write `let {text} ...`"));
                    }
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
        phrases
    }

    /// What remains of the tokens since the start of the phrase.
    fn broken(&self) -> Phrase {
        let kind = PhraseKind::Broken(Remains::of_tokens(&self.tokens[self.phrase_start..self.at]));
        let span = self.since(self.tokens[self.phrase_start].span);
        Phrase {
            span,
            kind,
            export: None,
            outdented: None,
            like_definition: self.like_definition(),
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
        matches!(self.peek(), TokenKind::Symbol(Let | Type | Use) | TokenKind::Doc(_))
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
            ("pub", TokenKind::Symbol(Symbol::Let | Symbol::Type | Symbol::Effect)) => true,
            ("pub", TokenKind::Name(next)) => next == "instance",
            ("instance", TokenKind::Name(_)) => self.is_ahead(2, Symbol::Colon),
            ("law", TokenKind::Name(_)) => {
                let mut count = 2;
                while self.is_ahead(count, Symbol::OpenParen) {
                    count = self.past_parentheses(count);
                }
                self.is_ahead(count, Symbol::Colon)
            }
            _ => false,
        }
    }

    /// `set_off` says whether a term may start here.
    fn phrase(&mut self, set_off: bool) -> Parsed<Phrase> {
        let export = self.export();
        let start = self.span();
        let kind = match self.peek() {
            TokenKind::Symbol(Symbol::Type) => {
                self.advance();
                PhraseKind::Types(self.separated(Symbol::And, Self::type_def)?)
            }
            TokenKind::Symbol(Symbol::Effect) => PhraseKind::Effect(self.effect_declaration()?),
            TokenKind::Symbol(Symbol::Use) => self.directive()?,
            TokenKind::Symbol(Symbol::Let) => self.top_let()?,
            _ if self.at_contextual_phrase() && self.is_word("law") => PhraseKind::Law(self.law()?),
            _ if self.at_contextual_phrase() => self.instance()?,
            _ => PhraseKind::Term(self.sequence()?),
        };
        let span = self.since(start);
        match (&kind, &export) {
            (PhraseKind::Term(_), Some(export)) => {
                let message = "a term cannot be `pub`";
                return Err(Diagnostic::error(export.span, message).into());
            }
            (PhraseKind::Use(_), _) => {
                return Ok(Phrase { span, kind, export, outdented: None, like_definition: None });
            }
            (PhraseKind::Term(_), None) if !set_off => {
                return Err(missing_separator(start, "before").into());
            }
            (PhraseKind::Term(term), None) if self.at_declaration() => {
                return Err(missing_separator(term.span, "after").into());
            }
            _ => {}
        }
        self.end_of_phrase()?;
        let (outdented, like_definition) = (self.outdented.take(), self.like_definition());
        Ok(Phrase { span, kind, export, outdented, like_definition })
    }

    /// See [`Phrase::like_definition`]. A program of one such line is more likely a comparison.
    fn like_definition(&self) -> Option<Name> {
        let margin = self.tokens[self.phrase_start].indent?;
        let is_alone = self.phrase_start == 0 && *self.peek() == TokenKind::End;
        (self.phrase_start + usize::from(is_alone)..self.at).find_map(|at| {
            let Token { kind: TokenKind::Name(text), span, indent } = &self.tokens[at] else {
                return None;
            };
            indent.filter(|&column| column <= margin)?;
            let mut next = at + 1;
            while self.tokens[next].indent.is_none() && is_parameter(&self.tokens[next].kind) {
                next = self.group_ends[next];
            }
            (self.tokens[next].kind == TokenKind::Symbol(Symbol::Equal))
                .then(|| Name { text: text.clone(), span: *span })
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
        Err(Box::new(match self.outdented.take() {
            Some(span) => missing_separator(span, "before"),
            None if self.is_outdented() => missing_separator(self.span(), "before"),
            None => self
                .expected(Wanted::Either(Symbol::Semicolon, Symbol::DoubleSemicolon))
                .help("if this is an argument, put it in parentheses"),
        }))
    }

    fn export(&mut self) -> Option<Export> {
        let mut docs = Vec::new();
        while let TokenKind::Doc(line) = self.peek() {
            docs.push(line.clone());
            self.advance();
        }
        (self.is_word("pub") && self.at_contextual_phrase())
            .then(|| Export { span: self.advance(), docs })
    }

    fn directive(&mut self) -> Parsed<PhraseKind> {
        self.advance();
        match self.peek() {
            TokenKind::String(path) => Ok(PhraseKind::Use(self.take_name(path))),
            _ => Err(self.expected(Wanted::Other("a path in quotes"))),
        }
    }

    fn instance(&mut self) -> Parsed<PhraseKind> {
        self.advance();
        let name = self.name(Wanted::NameOf("an instance"))?;
        self.expect(Symbol::Colon)?;
        Ok(PhraseKind::Instance(name, self.ty()?))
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
    fn top_let(&mut self) -> Parsed<PhraseKind> {
        let start = self.span();
        let definition = self.definition()?;
        if !self.eat(Symbol::In) {
            return Ok(PhraseKind::Let(definition));
        }
        self.sequence_after(start, vec![Statement::Let(definition)]).map(PhraseKind::Term)
    }

    /// `let [rec] binding and ...`, up to any `in`.
    pub(super) fn definition(&mut self) -> Parsed<Definition> {
        self.advance();
        let recursive = self.eat(Symbol::Rec);
        if self.is_word("mut") && matches!(self.ahead(1), TokenKind::Name(_)) {
            let error = Diagnostic::error(self.span(), "Eff's variables cannot be `mut`");
            let help = "write `let x = ref 0`, read it with `!x` and set it with `x := 1`";
            return Err(error.help(help).into());
        }
        Ok(Definition { recursive, bindings: self.separated(Symbol::And, Self::binding)? })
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
                return Err(parser.expected_name(Wanted::Sign(Symbol::Equal)));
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

fn missing_separator(span: Span, side: &str) -> Diagnostic {
    Diagnostic::error(span, format!("expected `;;` {side} this term"))
        .help("a term at the top level is set off from the other phrases by `;;`")
}
