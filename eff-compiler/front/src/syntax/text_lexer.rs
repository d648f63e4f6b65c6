//! The lexer for `.eff` text.

use base::diagnostic::Diagnostic;
use base::limits;
use base::source::{SourceId, Span};

use super::error::SyntaxError;
use super::rust_code;
use super::token::{Symbol, Token, TokenKind, continues_name, starts_name};

/// The tokens of `text` from the line that starts at byte `at`, ending with [`TokenKind::End`].
///
/// `None` after an error that leaves the rest in doubt, such as a string that is never closed.
pub fn lex(
    source: SourceId,
    text: &str,
    at: usize,
    errors: &mut Vec<Diagnostic>,
) -> Option<Vec<Token>> {
    let mut lexer = Lexer { source, text, at, line_start: Some(at), errors, is_lost: false };
    let mut tokens: Vec<Token> = Vec::new();
    while lexer.skip_blanks() {
        let start = lexer.at;
        let indent = lexer.line_start.take().map(|line| (start - line) as u32);
        let (kind, span) = lexer.token().unwrap_or_else(|error| {
            lexer.errors.push(error);
            (TokenKind::Invalid, lexer.since(start))
        });
        if tokens.len() == limits::TOKENS {
            lexer.errors.push(SyntaxError::TooManyTokens.at(span));
            return None;
        } else if lexer.errors.len() >= limits::ERRORS {
            return None;
        }
        tokens.push(Token::plain(kind, span, indent));
    }
    let span = tokens.last().map_or(Span { source, start: 0, end: 0 }, |last| last.span);
    tokens.push(Token::plain(TokenKind::End, span, None));
    (!lexer.is_lost).then_some(tokens)
}

struct Lexer<'a> {
    source: SourceId,
    text: &'a str,
    at: usize,
    /// Where this line starts, until it has a token.
    line_start: Option<usize>,
    errors: &'a mut Vec<Diagnostic>,
    /// Whether something is never closed.
    is_lost: bool,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn span(&self, start: usize, end: usize) -> Span {
        Span { source: self.source, start: start as u32, end: end as u32 }
    }

    fn since(&self, start: usize) -> Span {
        self.span(start, self.at)
    }

    fn next(&mut self) -> Option<char> {
        let character = self.rest().chars().next()?;
        self.at += character.len_utf8();
        Some(character)
    }

    fn take_while(&mut self, wanted: fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|character| !wanted(character)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn name(&mut self) -> &'a str {
        self.take_while(|character| continues_name(character) || character == '\'')
    }

    /// Moves to the next token, if there is one.
    fn skip_blanks(&mut self) -> bool {
        loop {
            match &self.text.as_bytes()[self.at..] {
                [] => return false,
                [b' ' | b'\t' | b'\r' | b'\x0c', ..] => self.at += 1,
                [b'\n', ..] => {
                    self.at += 1;
                    self.line_start = Some(self.at);
                }
                [b'(', b'*', b')', ..] | [b'(', b'*', b'.', b')', ..] => return true,
                [b'(', b'*', ..] => self.skip_comment(),
                [0x80..=0xff, ..] if !self.take_while(is_wide_blank).is_empty() => {}
                _ => return true,
            }
        }
    }

    fn skip_comment(&mut self) {
        let opening = self.span(self.at, self.at + 2);
        self.at += 2;
        let mut depth = 1;
        while depth > 0 {
            let (change, length) = match &self.text.as_bytes()[self.at..] {
                [b'(', b'*', b')', ..] => (0, 3),
                [b'(', b'*', ..] => (1, 2),
                [b'*', b')', ..] => (-1, 2),
                [_, ..] => (0, 1),
                [] => {
                    self.is_lost = true;
                    return self.errors.push(SyntaxError::UnclosedComment.at(opening));
                }
            };
            depth += change;
            self.at += length;
        }
    }

    fn token(&mut self) -> Result<(TokenKind, Span), Diagnostic> {
        let (start, rest) = (self.at, self.rest());
        let first = self.next().expect("a token follows the blanks");
        let before_name = self.rest().starts_with(starts_name);
        let kind = match first {
            '0'..='9' => self.number(start)?,
            '"' => self.string(start)?,
            '\'' => self.quoted(start)?,
            '$' if before_name => TokenKind::Input(self.take_while(continues_name).into()),
            '%' if before_name && self.source == SourceId::PRELUDE => match self.name() {
                name if name.starts_with(char::is_lowercase) => TokenKind::Primitive(name.into()),
                _ => TokenKind::Label(self.text[start..self.at].into()),
            },
            '#' if self.at_directive(start) => {
                self.name();
                TokenKind::Symbol(Symbol::Use)
            }
            _ if starts_name(first) => {
                self.name();
                match &self.text[start..self.at] {
                    "rust" if self.rest().trim_start().starts_with('{') => return self.rust(),
                    _ if self.at_prelude_module(first) => {
                        self.at += 1;
                        self.name();
                        TokenKind::Name(self.text[start..self.at].into())
                    }
                    word => TokenKind::word(word),
                }
            }
            _ => {
                let (kind, length) = TokenKind::punctuation(rest)
                    .ok_or_else(|| SyntaxError::Stray(first).at(self.since(start)))?;
                self.at = start + length;
                kind
            }
        };
        Ok((kind, self.since(start)))
    }

    /// The prelude defines `Array.get` as one name.
    fn at_prelude_module(&self, first: char) -> bool {
        self.source == SourceId::PRELUDE && first.is_uppercase() && self.rest().starts_with('.')
    }

    /// Tells `#use "path"` from `file#use "text"`, just after the `#`.
    fn at_directive(&self, hash: usize) -> bool {
        let selects = |last| continues_name(last) || last == '\'';
        let after = self.rest().strip_prefix("use");
        after.is_some_and(|after| !after.starts_with(continues_name))
            && !self.text[..hash].ends_with(selects)
    }

    fn number(&mut self, start: usize) -> Result<TokenKind, Diagnostic> {
        self.take_while(continues_name);
        if self.rest().starts_with('.') {
            self.at += 1;
            self.take_while(continues_name);
        }
        let so_far = &self.text[start..self.at];
        let in_exponent = so_far.ends_with(['e', 'E']) && !so_far.contains(['x', 'X']);
        if in_exponent && self.rest().starts_with(['+', '-']) {
            self.at += 1;
            self.take_while(continues_name);
        }
        let text = &self.text[start..self.at];
        TokenKind::number(text)
            .map_err(|fault| SyntaxError::Number(text, fault).at(self.since(start)))
    }

    /// A character or a type variable, just after the quote.
    fn quoted(&mut self, start: usize) -> Result<TokenKind, Diagnostic> {
        let mut ahead = self.rest().chars();
        let character = match (ahead.next(), ahead.next()) {
            (Some('\\'), _) => self.next().and_then(|_| self.escape()),
            (Some(_), Some('\'')) => self.next(),
            (Some(first), _) if starts_name(first) => {
                return Ok(TokenKind::TypeVariable(self.name().into()));
            }
            _ => return Err(SyntaxError::Stray('\'').at(self.since(start))),
        };
        let is_closed = self.rest().starts_with('\'');
        self.at += usize::from(is_closed);
        match character {
            Some(character) if is_closed => Ok(TokenKind::Char(character)),
            Some(_) => Err(SyntaxError::Stray('\'').at(self.span(start, start + 1))),
            None => Err(SyntaxError::UnknownEscape.at(self.since(start))),
        }
    }

    fn string(&mut self, start: usize) -> Result<TokenKind, Diagnostic> {
        let mut value = String::new();
        loop {
            let at = self.at;
            match self.next() {
                Some('"') => return Ok(TokenKind::String(value)),
                Some('\\') if self.rest().starts_with('\n') => {
                    self.take_while(|blank| blank.is_ascii_whitespace());
                }
                Some('\\') => match self.escape() {
                    Some(character) => value.push(character),
                    None if self.errors.len() >= limits::ERRORS => {}
                    None => self.errors.push(SyntaxError::UnknownEscape.at(self.since(at))),
                },
                Some(character) => value.push(character),
                None => {
                    self.is_lost = true;
                    let quote = self.span(start, start + 1);
                    return Err(SyntaxError::UnclosedString.at(quote));
                }
            }
        }
    }

    /// What the text after a backslash stands for. OCaml's escapes and Rust's both work.
    fn escape(&mut self) -> Option<char> {
        if let Some(character) = self.code(3, 10) {
            return Some(character);
        }
        match self.next()? {
            'n' => Some('\n'),
            't' => Some('\t'),
            'r' => Some('\r'),
            'b' => Some('\x08'),
            '0' => Some('\0'),
            'x' => self.code(2, 16),
            'u' => {
                let inside = self.rest().strip_prefix('{')?;
                let digits = inside.bytes().take(7).position(|byte| byte == b'}')?;
                self.at += 1;
                let character = self.code(digits, 16)?;
                self.at += 1;
                Some(character)
            }
            same @ ('\\' | '"' | '\'' | ' ') => Some(same),
            _ => None,
        }
    }

    fn code(&mut self, digits: usize, radix: u32) -> Option<char> {
        let text = self.rest().get(..digits).filter(|text| !text.starts_with('+'))?;
        let character = char::from_u32(u32::from_str_radix(text, radix).ok()?)?;
        self.at += digits;
        Some(character)
    }

    fn rust(&mut self) -> Result<(TokenKind, Span), Diagnostic> {
        self.take_while(char::is_whitespace);
        let start = self.at;
        let Some((length, names)) = rust_code::scan_block(self.rest()) else {
            (self.at, self.is_lost) = (self.text.len(), true);
            return Err(SyntaxError::UnclosedBlock.at(self.span(start, start + 1)));
        };
        self.at += length;
        Ok((TokenKind::Rust(names), self.since(start)))
    }
}

/// Includes the byte-order mark, which joining two files leaves in the middle of a text.
fn is_wide_blank(character: char) -> bool {
    !character.is_ascii() && (character.is_whitespace() || character == '\u{feff}')
}
