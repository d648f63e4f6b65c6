//! Rust's constructors. Their names are left to rustc, so all that is found here is which they are.

use base::source::Span;
use base::typed::{Constructor, Fields, Word};

use super::Resolver;
use super::error::{NameError, Namespace};
use super::tree::{Name, Term, TermKind};
use crate::prelude::PRELUDE;
use crate::syntax::ast::{self, Path};
use crate::syntax::token::starts_name;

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

    /// `x :: Leaf` is no path if Eff has both names. It is a list, with a mistake for its tail.
    pub(super) fn list_of_two(&mut self, term: &'a ast::Term) -> Option<TermKind> {
        let ast::TermKind::Built(path, None) = &term.kind else { return None };
        let [head, tail] = &path[..] else { return None };
        let (var, label) =
            (self.peek_variable(head)?, self.candidates(Namespace::Label, tail.into()));
        label.latest?;
        let head = Term { span: head.span, kind: TermKind::Var(var) };
        Some(TermKind::Cons(
            head.into(),
            Term { span: tail.span, kind: TermKind::Label(label, None) }.into(),
        ))
    }

    /// Reports `module::function`, which the parser takes for a list.
    pub(super) fn is_function_path(
        &mut self,
        head: &'a ast::Term,
        mut tail: &'a ast::Term,
    ) -> bool {
        let owner = match &head.kind {
            ast::TermKind::Label(path, None) if self.is_foreign(path) => &path.name,
            ast::TermKind::Var(Path { module: None, name }) if !self.is_variable(name) => name,
            _ => return false,
        };
        while let ast::TermKind::Apply(first, _) | ast::TermKind::Cons(first, _) = &tail.kind {
            tail = first;
        }
        let ast::TermKind::Var(Path { module: None, name }) = &tail.kind else { return false };
        let is_used = self.scope.qualifiers.contains_key(owner.text.as_str())
            || PRELUDE.qualified(&owner.text, &name.text).is_some();
        let is_path = is_used || name.text.starts_with(starts_name) && !self.is_variable(name);
        if is_path && !self.log.gaps.excuses(&owner.text) {
            let error = NameError::RustFunction { owner: &owner.text, name: &name.text, is_used };
            self.report(owner.span.to(name.span), error);
            return true;
        }
        false
    }

    fn is_variable(&self, name: &Name) -> bool {
        self.peek_variable(name).is_some() || PRELUDE.definition(&name.text).is_some()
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
