//! Terms and patterns. Subterms are evaluated left to right, in the order of their fields.

use super::access::Constructor;
use super::ids::{InputId, LabelId, OperationId, ParamId, RustId, SkeletonId, VarId};
use super::literal::Literal;
use super::primitive::Primitive;
use super::types::{Dirty, Type};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Term {
    pub span: Span,
    pub skeleton: SkeletonId,
    pub kind: TermKind,
}

#[derive(Clone, Debug)]
pub enum TermKind {
    /// A variable, with one argument for each parameter of its binding. Inside its own recursive
    /// group those arguments are the parameters themselves.
    Var(VarId, Vec<SkeletonId>),
    Literal(Literal),
    Tuple(Vec<Term>),
    List(Vec<Term>),
    Label(LabelId, Option<Box<Term>>),
    /// The fields in the order written, each with its place in the declaration.
    Record(Vec<(usize, Term)>),
    Field(Box<Term>, usize),
    /// A function of one parameter. `fun a b -> c` is two of these.
    Function(Vec<Arm>),
    /// `f a b`: evaluates `f`, then `a`, applies, evaluates `b`, applies. An infix operator is an
    /// application of its variable.
    Apply(Box<Term>, Vec<Term>),
    /// A primitive with all its arguments.
    Primitive(Primitive, Vec<Term>),
    /// `let` and `;`, kept flat.
    Block(Vec<Statement>, Box<Term>),
    /// Also `&&`, `||`, and `if` without `else`.
    If(Box<Term>, Box<Term>, Box<Term>),
    Match(Box<Term>, Vec<Arm>),
    While(Box<Term>, Box<Term>),
    For(Box<For>),
    /// The generic effect `instance#operation`, a function.
    Operation(Box<Term>, OperationId),
    Handler(Box<Handler>),
    /// `with handler handle computation`, and the forms that abbreviate it.
    With(Box<Term>, Box<Term>),
    /// A fresh instance of the effect that is this term's skeleton.
    New(Option<Box<Resource>>),
    Annotated(Box<Term>, Box<Dirty>),
    Input(InputId),
    /// A `rust { }` block, with each variable that a name in it may mean, as a [`TermKind::Var`].
    /// Of those with one name, which differ in hygiene, the outermost is first. Or an
    /// [`Access`](super::Access), with a variable for each operand.
    Rust(RustId, Vec<Term>),
}

#[derive(Clone, Debug)]
pub enum Statement {
    Let(Definition),
    /// `term;`, whose value is dropped.
    Do(Term),
}

/// `let [rec] binding and ...`.
#[derive(Clone, Debug)]
pub struct Definition {
    /// If so, each binding is of a variable to a function, either perhaps annotated, and all
    /// have the same parameters.
    pub recursive: bool,
    pub bindings: Vec<Binding>,
}

#[derive(Clone, Debug)]
pub struct Binding {
    /// What every variable of the pattern is generalised over. Empty unless the term is a value.
    pub params: Vec<ParamId>,
    pub pattern: Pattern,
    pub term: Term,
}

/// If the pattern matches, the guard runs once. If that gives `false`, the next arm is tried.
#[derive(Clone, Debug)]
pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Box<Term>>,
    pub body: Term,
}

#[derive(Clone, Debug)]
pub struct For {
    pub var: VarId,
    pub from: Term,
    pub to: Term,
    pub downwards: bool,
    pub body: Term,
}

/// With no value arms or no `finally` arms, that part is the identity.
#[derive(Clone, Debug)]
pub struct Handler {
    /// Their instances are evaluated in order when the handler is made.
    pub cases: Vec<OperationCase>,
    pub value: Vec<Arm>,
    /// What the cases and the value arms return, and `finally` receives.
    pub answer: SkeletonId,
    pub finally: Vec<Arm>,
}

/// `instance#operation arm`.
///
/// The first case whose instance, operation and parameter all match, and whose guard holds, wins. A
/// handler that has a case for the instance and operation never forwards the call: the match fails.
#[derive(Clone, Debug)]
pub struct OperationCase {
    pub span: Span,
    pub instance: Term,
    pub operation: OperationId,
    pub arm: CaseArm,
}

/// `parameter continuation -> body` in a handler, or `parameter @ state -> body` in a resource.
#[derive(Clone, Debug)]
pub struct CaseArm {
    pub parameter: Pattern,
    pub second: Pattern,
    pub guard: Option<Box<Term>>,
    pub body: Term,
}

/// `@ state with ... end`. An operation without a case is not answered.
#[derive(Clone, Debug)]
pub struct Resource {
    pub state: Term,
    /// At most one entry for each operation. Each body returns the result and the next state.
    pub cases: Vec<(OperationId, Vec<CaseArm>)>,
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub span: Span,
    pub skeleton: SkeletonId,
    pub kind: PatternKind,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Wildcard,
    Var(VarId),
    Literal(Literal),
    Succ(Box<Pattern>),
    Tuple(Vec<Pattern>),
    /// Also `[]`, `::` and `[a; b]`.
    Label(LabelId, Option<Box<Pattern>>),
    /// Every field in the order declared, with a wildcard for each that was left out.
    Record(Vec<Pattern>),
    As(Box<Pattern>, VarId),
    Annotated(Box<Pattern>, Box<Type>),
    /// Two or more, which bind the same variables. The first that matches gives their values.
    Or(Vec<Pattern>),
    /// A constructor of Rust's, with each field that is written.
    Built(Box<Constructor>, Vec<Pattern>),
}

impl Arm {
    pub fn new(pattern: Pattern, body: Term) -> Self {
        Self { pattern, guard: None, body }
    }

    /// The only arm, if nothing runs before its body.
    pub fn sole(arms: &[Self]) -> Option<&Self> {
        if let [arm @ Self { guard: None, .. }] = arms { Some(arm) } else { None }
    }

    /// Any guard, and the body.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.guard.as_deref().into_iter().chain([&self.body])
    }
}

impl CaseArm {
    /// Any guard, and the body.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.guard.as_deref().into_iter().chain([&self.body])
    }
}

impl Term {
    /// The term inside any annotations.
    pub fn bare(&self) -> &Term {
        match &self.kind {
            TermKind::Annotated(term, _) => term.bare(),
            _ => self,
        }
    }

    /// Whether this is an expression in the paper's sense, which `let` generalises.
    pub fn is_value(&self) -> bool {
        match &self.kind {
            TermKind::Var(..) | TermKind::Literal(_) | TermKind::Function(_) => true,
            TermKind::Tuple(terms) | TermKind::List(terms) => terms.iter().all(Term::is_value),
            TermKind::Label(_, payload) => payload.iter().all(|term| term.is_value()),
            // An empty collection.
            TermKind::Primitive(_, arguments) => arguments.is_empty(),
            TermKind::Record(fields) => fields.iter().all(|(_, term)| term.is_value()),
            TermKind::Operation(term, _) | TermKind::Annotated(term, _) => term.is_value(),
            TermKind::Handler(handler) => handler.cases.iter().all(|case| case.instance.is_value()),
            _ => false,
        }
    }

    /// Calls `visit` on each direct subterm.
    pub fn for_each_child<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        match &self.kind {
            TermKind::Var(..) | TermKind::Literal(_) | TermKind::Input(_) | TermKind::New(None) => {
            }
            TermKind::Tuple(terms)
            | TermKind::List(terms)
            | TermKind::Primitive(_, terms)
            | TermKind::Rust(_, terms) => terms.iter().for_each(visit),
            TermKind::Label(_, payload) => payload.iter().for_each(|term| visit(term)),
            TermKind::Record(fields) => fields.iter().for_each(|(_, term)| visit(term)),
            TermKind::Field(term, _)
            | TermKind::Operation(term, _)
            | TermKind::Annotated(term, _) => visit(term),
            TermKind::Function(arms) => arms.iter().flat_map(Arm::terms).for_each(visit),
            TermKind::Apply(function, arguments) => {
                visit(function);
                arguments.iter().for_each(visit);
            }
            TermKind::Block(statements, last) => {
                for statement in statements {
                    match statement {
                        Statement::Let(definition) => {
                            definition.bindings.iter().for_each(|binding| visit(&binding.term))
                        }
                        Statement::Do(term) => visit(term),
                    }
                }
                visit(last);
            }
            TermKind::If(test, yes, no) => [test, yes, no].into_iter().for_each(|term| visit(term)),
            TermKind::Match(subject, arms) => {
                visit(subject);
                arms.iter().flat_map(Arm::terms).for_each(visit);
            }
            TermKind::While(first, second) | TermKind::With(first, second) => {
                visit(first);
                visit(second);
            }
            TermKind::For(each) => [&each.from, &each.to, &each.body].into_iter().for_each(visit),
            TermKind::Handler(handler) => {
                for case in &handler.cases {
                    visit(&case.instance);
                    case.arm.terms().for_each(&mut *visit);
                }
                handler.value.iter().chain(&handler.finally).flat_map(Arm::terms).for_each(visit);
            }
            TermKind::New(Some(resource)) => {
                visit(&resource.state);
                let arms = resource.cases.iter().flat_map(|(_, arms)| arms);
                arms.flat_map(CaseArm::terms).for_each(visit);
            }
        }
    }

    /// The patterns that the term matches by itself, and not in a subterm.
    pub fn patterns(&self) -> Vec<&Pattern> {
        fn of_case(arm: &CaseArm) -> [&Pattern; 2] {
            [&arm.parameter, &arm.second]
        }
        match &self.kind {
            TermKind::Function(arms) | TermKind::Match(_, arms) => {
                arms.iter().map(|arm| &arm.pattern).collect()
            }
            TermKind::Block(statements, _) => {
                let bindings = statements.iter().flat_map(|statement| match statement {
                    Statement::Let(definition) => &definition.bindings[..],
                    Statement::Do(_) => &[],
                });
                bindings.map(|binding| &binding.pattern).collect()
            }
            TermKind::Handler(handler) => {
                let arms = handler.value.iter().chain(&handler.finally).map(|arm| &arm.pattern);
                handler.cases.iter().flat_map(|case| of_case(&case.arm)).chain(arms).collect()
            }
            TermKind::New(Some(resource)) => {
                resource.cases.iter().flat_map(|(_, arms)| arms).flat_map(of_case).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Pattern {
    /// The pattern inside any annotations.
    pub fn bare(&self) -> &Pattern {
        match &self.kind {
            PatternKind::Annotated(pattern, _) => pattern.bare(),
            _ => self,
        }
    }

    /// The patterns directly inside it.
    pub fn parts(&self) -> &[Pattern] {
        match &self.kind {
            PatternKind::Wildcard
            | PatternKind::Var(_)
            | PatternKind::Literal(_)
            | PatternKind::Label(_, None) => &[],
            PatternKind::Succ(inner)
            | PatternKind::Label(_, Some(inner))
            | PatternKind::As(inner, _)
            | PatternKind::Annotated(inner, _) => std::slice::from_ref(inner),
            PatternKind::Tuple(parts)
            | PatternKind::Record(parts)
            | PatternKind::Or(parts)
            | PatternKind::Built(_, parts) => parts,
        }
    }

    /// Calls `visit` on each variable that the pattern binds, left to right.
    pub fn for_each_var(&self, visit: &mut dyn FnMut(VarId)) {
        match &self.kind {
            PatternKind::Var(var) => visit(*var),
            PatternKind::Or(alternatives) => alternatives[0].for_each_var(visit),
            PatternKind::As(inner, var) => {
                inner.for_each_var(visit);
                visit(*var);
            }
            _ => self.parts().iter().for_each(|part| part.for_each_var(visit)),
        }
    }
}
