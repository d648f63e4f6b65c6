//! Ways through the typed tree.

use crate::typed::{Arm, CaseArm, Phrase, Program, Statement, Term, TermKind, VarId};

/// The terms of the phrases that run.
pub fn terms(program: &Program) -> impl Iterator<Item = &Term> {
    program.phrases.iter().flat_map(|phrase| match phrase {
        Phrase::Let { definition, .. } => definition.bindings.iter().map(|it| &it.term).collect(),
        Phrase::Term(term) => vec![term],
        Phrase::Law(_) | Phrase::TypeOf(_) => Vec::new(),
    })
}

pub fn terms_mut(phrase: &mut Phrase) -> Vec<&mut Term> {
    match phrase {
        Phrase::Let { definition, .. } => {
            definition.bindings.iter_mut().map(|it| &mut it.term).collect()
        }
        Phrase::Term(term) => vec![term],
        Phrase::Law(_) | Phrase::TypeOf(_) => Vec::new(),
    }
}

/// Visits the term and all that are inside it.
pub fn each<'a>(term: &'a Term, visit: &mut dyn FnMut(&'a Term)) {
    visit(term);
    term.for_each_child(&mut |child| each(child, visit));
}

pub fn mentions(term: &Term, vars: &[VarId]) -> bool {
    let mut is_found = matches!(&term.kind, TermKind::Var(var, _) if vars.contains(var));
    term.for_each_child(&mut |child| is_found = is_found || mentions(child, vars));
    is_found
}

/// The direct subterms, in the order of [`Term::for_each_child`].
pub fn children_mut(term: &mut Term) -> Vec<&mut Term> {
    fn of_arm(arm: &mut Arm) -> impl Iterator<Item = &mut Term> {
        arm.guard.as_deref_mut().into_iter().chain([&mut arm.body])
    }
    fn of_case(arm: &mut CaseArm) -> impl Iterator<Item = &mut Term> {
        arm.guard.as_deref_mut().into_iter().chain([&mut arm.body])
    }
    fn of_statement(statement: &mut Statement) -> Vec<&mut Term> {
        match statement {
            Statement::Let(it) => it.bindings.iter_mut().map(|each| &mut each.term).collect(),
            Statement::Do(term) => vec![term],
        }
    }
    let mut children = Vec::new();
    match &mut term.kind {
        TermKind::Var(..) | TermKind::Literal(_) | TermKind::Input(_) | TermKind::New(None) => {}
        TermKind::Tuple(terms)
        | TermKind::List(terms)
        | TermKind::Primitive(_, terms)
        | TermKind::Rust(_, terms) => children.extend(terms),
        TermKind::Label(_, payload) => children.extend(payload.as_deref_mut()),
        TermKind::Record(fields) => children.extend(fields.iter_mut().map(|(_, term)| term)),
        TermKind::Field(term, _) | TermKind::Operation(term, _) | TermKind::Annotated(term, _) => {
            children.push(&mut **term);
        }
        TermKind::Function(arms) => children.extend(arms.iter_mut().flat_map(of_arm)),
        TermKind::Apply(function, arguments) => {
            children.extend([&mut **function].into_iter().chain(arguments));
        }
        TermKind::Block(statements, last) => {
            children.extend(statements.iter_mut().flat_map(of_statement).chain([&mut **last]));
        }
        TermKind::If(test, yes, no) => children.extend([&mut **test, yes, no]),
        TermKind::Match(subject, arms) => {
            children.push(&mut **subject);
            children.extend(arms.iter_mut().flat_map(of_arm));
        }
        TermKind::While(first, second) | TermKind::With(first, second) => {
            children.extend([&mut **first, second]);
        }
        TermKind::For(each) => children.extend([&mut each.from, &mut each.to, &mut each.body]),
        TermKind::Handler(handler) => {
            for case in &mut handler.cases {
                children.push(&mut case.instance);
                children.extend(of_case(&mut case.arm));
            }
            children.extend(handler.value.iter_mut().chain(&mut handler.finally).flat_map(of_arm));
        }
        TermKind::New(Some(resource)) => {
            children.push(&mut resource.state);
            children.extend(resource.cases.iter_mut().flat_map(|(_, arms)| arms).flat_map(of_case));
        }
    }
    children
}
