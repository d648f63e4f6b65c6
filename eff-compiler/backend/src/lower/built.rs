//! Patterns on Rust values. The host says whether a constructor matches, and gives each field.

use base::typed::{Constructor, Pattern, PatternKind};

use super::{Lowerer, sharing};
use crate::error::Refusal;
use crate::interface::Callee;
use crate::ir::*;

/// One question about a value: whether it matches the pattern, or what this field of it is.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub pattern: &'a Pattern,
    pub field: Option<usize>,
}

impl<'a> Question<'a> {
    /// All that matching a pattern may ask, apart from what its parts do.
    fn all(pattern: &'a Pattern) -> impl Iterator<Item = Self> {
        let parts = opened(pattern).1.iter().enumerate();
        let fields = parts.filter(|(_, part)| !matches!(part.kind, PatternKind::Wildcard));
        let fields = fields.map(|(field, _)| Some(field));
        [None].into_iter().chain(fields).map(move |field| Self { pattern, field })
    }

    /// Those of every constructor in some patterns.
    pub fn within(mut patterns: Vec<&'a Pattern>) -> Vec<Self> {
        let mut questions = Vec::new();
        while let Some(pattern) = patterns.pop() {
            if let PatternKind::Built(..) = pattern.kind {
                questions.extend(Self::all(pattern));
            }
            patterns.extend(pattern.parts());
        }
        questions
    }

    /// The name under which other modules ask it.
    pub fn accessor(self, source: &base::typed::Program) -> String {
        let name = sharing::accessor(source, opened(self.pattern).0.name().span);
        self.field.map_or(name.clone(), |field| format!("{name}_{field}"))
    }
}

pub fn opened(pattern: &Pattern) -> (&Constructor, &[Pattern]) {
    let PatternKind::Built(constructor, parts) = &pattern.kind else {
        unreachable!("the caller has matched it")
    };
    (constructor, parts)
}

impl<'a> Lowerer<'a> {
    pub(super) fn ask(&mut self, question: Question<'a>, subject: Atom) -> Atom {
        let (span, ty) = (question.pattern.span, self.answer_ty(question));
        let call = match self.source.import_at(span) {
            Some(import) => {
                self.note_opened(subject.ty());
                self.note_found(ty, span);
                self.call_import(import, question.accessor(self.source), vec![subject], ty, span)
            }
            None => Expr::Prim(Prim::Host(self.question_call(question)), vec![subject]),
        };
        self.bind(ty, call)
    }

    /// Reads the fields that a pattern looks at, of a value that matches its constructor.
    pub(super) fn fields_of(
        &mut self,
        pattern: &'a Pattern,
        subject: Atom,
    ) -> Vec<(Atom, &'a Pattern)> {
        // rustc checks a pattern where it is tested, even if nothing runs that.
        if self.source.owns(pattern.span) {
            self.question_call(Question { pattern, field: None });
        }
        let read = |question: Question<'a>| {
            let part = &pattern.parts()[question.field?];
            Some((self.ask(question, subject), part))
        };
        Question::all(pattern).filter_map(read).collect()
    }

    fn answer_ty(&mut self, Question { pattern, field }: Question) -> Ty {
        field.map_or(Ty::BOOL, |field| self.ty(opened(pattern).1[field].skeleton))
    }

    pub(super) fn question_call(&mut self, question: Question) -> HostId {
        let Question { pattern, field } = question;
        let ((constructor, parts), name) = (opened(pattern), opened(pattern).0.name().span);
        if let Some(&host) = self.blocks.questions.get(&(name, field)) {
            return host;
        }
        let (subject, answer) = (self.ty(pattern.skeleton), self.answer_ty(question));
        let span = field.map_or(name, |field| parts[field].span);
        if let Some(what) = self.sealed(subject).or(self.sealed(answer)) {
            self.refuse(Refusal::SealedAccess { what }.at(span));
        }
        self.require_named(subject, pattern.span);
        self.note_opened(subject);
        self.note_found(answer, span);
        let callee = match field {
            Some(field) => Callee::Part(constructor.clone(), field),
            None => {
                let complete = self.source.complete.get(&name).cloned().unwrap_or_default();
                Callee::Test(constructor.clone(), complete)
            }
        };
        let host = self.host_call(callee, &[subject], answer, span);
        self.blocks.questions.insert((name, field), host);
        host
    }
}
