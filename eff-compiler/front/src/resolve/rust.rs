//! Rust's constructors. Their names are left to rustc, so all that is found here is which they are.

use base::source::Span;
use base::typed::{Constructor, Fields, Word};

use super::Resolver;
use super::error::{NameError, Namespace};
use super::tree::Name;
use crate::syntax::ast::{self, Path};

/// What terms and patterns have in common.
pub enum Form<'a, T> {
    Label(&'a Path, Option<&'a T>),
    Rust(&'a [Name], Option<&'a T>),
    Cons(&'a T, &'a T),
    Tuple(&'a [T]),
    Record(&'a [(Path, T)]),
    Wildcard,
    Other,
}

pub trait Data: Sized {
    fn form(&self) -> Form<'_, Self>;
}

impl Data for ast::Term {
    fn form(&self) -> Form<'_, Self> {
        match &self.kind {
            ast::TermKind::Label(label, payload) => Form::Label(label, payload.as_deref()),
            ast::TermKind::Built(path, payload) => Form::Rust(path, payload.as_deref()),
            ast::TermKind::Cons(head, tail) => Form::Cons(head, tail),
            ast::TermKind::Tuple(parts) => Form::Tuple(parts),
            ast::TermKind::Record(fields) => Form::Record(fields),
            _ => Form::Other,
        }
    }
}

impl Data for ast::Pattern {
    fn form(&self) -> Form<'_, Self> {
        match &self.kind {
            ast::PatternKind::Label(label, payload) => Form::Label(label, payload.as_deref()),
            ast::PatternKind::Built(path, payload) => Form::Rust(path, payload.as_deref()),
            ast::PatternKind::Cons(head, tail) => Form::Cons(head, tail),
            ast::PatternKind::Tuple(parts) => Form::Tuple(parts),
            ast::PatternKind::Record(fields) => Form::Record(fields),
            ast::PatternKind::Wildcard => Form::Wildcard,
            _ => Form::Other,
        }
    }
}

/// A constructor with its fields, and the rest of the list if it heads one.
pub struct Built<'a, T> {
    pub constructor: Constructor,
    pub span: Span,
    pub parts: Vec<&'a T>,
    pub tail: Option<&'a T>,
}

impl<'a> Resolver<'a> {
    /// A path is Rust's. So is a label that Eff lacks, if it has braces, starts a path inside a
    /// list, or is in one of the program's Rust types.
    pub(super) fn built<T: Data>(&mut self, data: &'a T) -> Option<Built<'a, T>> {
        let (path, payload, tail) = match data.form() {
            Form::Rust([name], _) if !self.is_foreign(&name.clone().into()) => {
                self.report(name.span, NameError::RustBraces(&name.text));
                return None;
            }
            Form::Rust(path, payload) => (path.iter().collect(), payload, None),
            Form::Label(label, payload) if self.is_foreign(label) => {
                let has_braces = payload.is_some_and(|it| matches!(it.form(), Form::Record(_)));
                let is_rust =
                    has_braces || self.scope.rust_words.contains(label.name.text.as_str());
                is_rust.then(|| (vec![&label.name], payload, None))?
            }
            Form::Cons(head, rest) => {
                let (Form::Label(owner, None), Form::Cons(next, tail)) = (head.form(), rest.form())
                else {
                    return None;
                };
                let (name, payload) = match next.form() {
                    _ if !self.is_foreign(owner) => return None,
                    Form::Label(Path { module: None, name }, payload)
                    | Form::Rust([name], payload) => (name, payload),
                    _ => return None,
                };
                (vec![&owner.name, name], payload, Some(tail))
            }
            _ => return None,
        };
        let (fields, parts) = match (payload, payload.map(Data::form)) {
            (None, _) => (Fields::None, Vec::new()),
            (_, Some(Form::Wildcard)) => (Fields::Named(Vec::new()), Vec::new()),
            (_, Some(Form::Tuple(parts))) => {
                (Fields::Positional(parts.len()), parts.iter().collect())
            }
            (_, Some(Form::Record(fields))) => {
                let names = fields.iter().map(|(field, _)| word(&field.name)).collect();
                (Fields::Named(names), fields.iter().map(|(_, part)| part).collect())
            }
            (Some(only), _) => (Fields::Positional(1), vec![only]),
        };
        let constructor = Constructor { path: path.into_iter().map(word).collect(), fields };
        let span = constructor.path[0].span.to(constructor.name().span);
        self.definitions.has_constructors = true;
        Some(Built { constructor, span, parts, tail })
    }

    fn is_foreign(&self, label: &Path) -> bool {
        label.module.is_none()
            && !self.log.gaps.has_lost(&label.name.text)
            && self.candidates(Namespace::Label, label.into()).latest.is_none()
    }
}

pub fn word(name: &Name) -> Word {
    Word { text: name.text.clone(), span: name.span }
}
