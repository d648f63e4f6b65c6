//! From the typed tree to core terms: every subterm that is not an expression gets a `let`.

mod arms;
mod numbers;
mod patterns;
mod terms;

use std::cell::OnceCell;
use std::collections::HashMap;

use eff_compiler::diagnostic::Diagnostic;
use eff_compiler::source::Span;
use eff_compiler::typed::{self, PatternKind, TermKind, TypeKind};

use self::numbers::Numbers;
use crate::data::Data;
use crate::shared::Shared;
use crate::terms::{
    Abstraction, Binder, Computation, Declaration, Expression, Label, LabelId, New, Operation,
    Pattern, Phrase, Place, PreludeLabels, Primitive, Program, Recursive, Signature, Term, TypeId,
    VarId,
};

/// What `succ e` becomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Succ {
    /// A call of the prelude's function, which can overflow.
    Function,
    /// An expression, as in the paper.
    Expression,
}

/// The core terms of `program`, without its laws.
///
/// # Errors
/// If the program uses Rust, which only the macro can run.
pub fn translate(program: &typed::Program, succ: Succ) -> Result<Program, Diagnostic> {
    let program = &*program.with_unwinding(&[]);
    let signature = signature(program);
    let mut translator = Translator {
        program,
        succ,
        signature,
        numbers: Numbers::new(program),
        inlined: HashMap::new(),
        rust: OnceCell::new(),
    };
    let mut phrases = Vec::new();
    for instance in &program.instances {
        let effect = translator.named(instance.annotation.skeleton);
        let new = New { effect, name: Some(instance.var), top_level: true, resource: None };
        let pattern = Some(Pattern::Bind(Some(instance.var)));
        phrases.push(Phrase { pattern, term: Term::new(Computation::New(new)) });
    }
    for phrase in &program.phrases {
        match phrase {
            typed::Phrase::Let { definition, .. } => translator.phrases(definition, &mut phrases),
            typed::Phrase::Term(term) => {
                phrases.push(Phrase { pattern: None, term: translator.term(term) })
            }
            typed::Phrase::Law(_) | typed::Phrase::TypeOf(_) => {}
        }
    }
    match translator.rust.into_inner() {
        None => Ok(Program { signature: translator.signature, phrases }),
        Some(span) => Err(Diagnostic::error(span, "the reference semantics cannot run Rust")
            .help("run this program through the `eff!` macro")),
    }
}

struct Translator<'p> {
    program: &'p typed::Program,
    succ: Succ,
    signature: Signature,
    numbers: Numbers,
    /// The prelude's functions that only hand their parameters to a primitive, and how many.
    inlined: HashMap<VarId, (Primitive, usize)>,
    /// The first use of Rust.
    rust: OnceCell<Span>,
}

/// What has to happen before a computation, in order.
type Prefix = Vec<Step>;

enum Step {
    Let(Binder, Term),
    LetRec(Shared<[Recursive]>),
    Match(Expression, Pattern, Place),
}

fn after(prefix: Prefix, last: Term) -> Term {
    prefix.into_iter().rfold(last, |body, step| {
        Term::new(match step {
            Step::Let(var, first) => Computation::Let(first, Abstraction { var, body }),
            Step::LetRec(group) => Computation::LetRec(group, body),
            Step::Match(e, pattern, place) => Computation::Match(e, vec![(pattern, body)], place),
        })
    })
}

/// The bindings that are made together: all of a `let rec`, and otherwise each alone.
fn groups(definition: &typed::Definition) -> impl Iterator<Item = &[typed::Binding]> {
    definition.bindings.chunks(if definition.recursive { usize::MAX } else { 1 })
}

fn place(span: Span) -> Place {
    (!span.in_prelude()).then_some(span)
}

impl Translator<'_> {
    /// A top-level definition, as phrases whose values are what it binds.
    fn phrases(&mut self, definition: &typed::Definition, phrases: &mut Vec<Phrase>) {
        for group in groups(definition) {
            self.for_each_copy(&group[0].params, &mut |this| {
                phrases.push(this.phrase(definition.recursive, group))
            });
        }
    }

    fn phrase(&mut self, recursive: bool, group: &[typed::Binding]) -> Phrase {
        if let (false, PatternKind::Var(var)) = (recursive, &group[0].pattern.bare().kind) {
            self.inlined.extend(wrapped_primitive(&group[0].term).map(|found| (*var, found)));
            let var = Some(self.defined(*var));
            let term = self.named_term(var, &group[0].term, true);
            return Phrase { pattern: Some(Pattern::Bind(var)), term };
        }
        let (mut prefix, mut vars) = (Prefix::new(), Vec::new());
        self.group(recursive, group, &mut prefix);
        group
            .iter()
            .for_each(|each| each.pattern.for_each_var(&mut |var| vars.push(self.defined(var))));
        let values = Data::Tuple(vars.iter().map(|var| Expression::Var(*var)).collect());
        let pattern = Data::Tuple(vars.iter().map(|var| Pattern::Bind(Some(*var))).collect());
        Phrase { pattern: Some(pattern.into()), term: after(prefix, Term::val(values.into())) }
    }

    fn fresh(&mut self, name: &str) -> VarId {
        let number = self.signature.vars.len() - self.program.vars.len() + 1;
        self.signature.vars.push(format!("_{name}{number}"))
    }

    /// The declared type that `skeleton` is an application of.
    fn named(&self, skeleton: typed::SkeletonId) -> TypeId {
        match self.program.skeletons[skeleton] {
            typed::Skeleton::Named(ty, _) => ty,
            _ => unreachable!("records and effects have declared types"),
        }
    }
}

/// The primitive that `term` is, if it has the form `fun x1 ... xn -> %primitive x1 ... xn`.
fn wrapped_primitive(term: &typed::Term) -> Option<(Primitive, usize)> {
    let (mut term, mut parameters) = (term.bare(), Vec::new());
    while let TermKind::Function(arms) = &term.kind
        && let Some(arm) = typed::Arm::sole(arms)
        && let PatternKind::Var(var) = arm.pattern.bare().kind
    {
        parameters.push(var);
        term = arm.body.bare();
    }
    let TermKind::Primitive(primitive, arguments) = &term.kind else { return None };
    let passed = arguments.iter().map(|argument| match argument.bare().kind {
        TermKind::Var(var, _) => Some(var),
        _ => None,
    });
    passed.eq(parameters.into_iter().map(Some)).then_some((*primitive, arguments.len()))
}

fn signature(program: &typed::Program) -> Signature {
    let labels = |ty: TypeId| -> [LabelId; 2] {
        match &program.types[ty].kind {
            TypeKind::Variant(labels) => [labels[0], labels[1]],
            _ => unreachable!("lists and options are variants"),
        }
    };
    let ([nil, cons], [none, some]) = (labels(program.list), labels(program.option));
    Signature {
        vars: program.vars.map(|var| var.name.clone()),
        types: program.types.map(|ty| Declaration {
            name: ty.name.clone(),
            fields: match &ty.kind {
                TypeKind::Record(fields) => fields.iter().map(|field| field.name.clone()).collect(),
                _ => Vec::new(),
            },
        }),
        labels: program.labels.map(|label| Label { name: label.name.clone(), index: label.index }),
        operations: program.operations.map(|operation| Operation {
            name: operation.name.clone(),
            effect: operation.effect,
            annotation: None,
        }),
        unanswered: program
            .operations
            .ids()
            .filter_map(|id| Some((id, program.unanswered(id)?)))
            .collect(),
        instances: Default::default(),
        prelude: Some(PreludeLabels { nil, cons, none, some }),
    }
}
