//! Fields, methods and constructors of Rust values.
//!
//! Eff does not know their types. What comes out has the type that its use asks for, as a block's
//! value does. A chain such as `order.lines.len ()` is one piece of Rust, so nothing on the way
//! enters Eff.

use base::source::Span;
use base::typed::*;

use super::Infer;
use super::class::Class;
use super::error::TypeError;
use super::store::{ERROR, Node, NodeId};
use super::term::Outcome;
use crate::resolve::error::Hint;
use crate::resolve::rust::word;
use crate::resolve::tree::{self, Member};

/// A term of which a member may be selected next.
enum Subject {
    Eff(Term),
    Rust(Chain),
}

struct Chain {
    access: Access,
    operands: Vec<Term>,
}

impl Chain {
    fn new(root: Root, operands: Vec<Term>) -> Self {
        Self { access: Access { root, steps: Vec::new() }, operands }
    }

    /// Its last name, which no other piece of Rust in the program has.
    fn span(&self) -> Span {
        match (self.access.steps.last(), &self.access.root) {
            (Some(step), _) => step.name.span,
            (None, Root::Built(constructor)) => constructor.name().span,
            (None, _) => unreachable!("a variable alone is no chain"),
        }
    }
}

impl<'a> Infer<'a> {
    /// A selection, or a call of one.
    pub(super) fn chain(&mut self, term: &'a tree::Term) -> Outcome {
        let subject = self.subject(term);
        let Term { skeleton, kind, .. } = self.enter(subject, term.span);
        (skeleton, kind)
    }

    fn subject(&mut self, term: &'a tree::Term) -> Subject {
        match &term.kind {
            tree::TermKind::Select(subject, members) => {
                self.member(term.span, subject, members, &[])
            }
            tree::TermKind::Apply(function, arguments)
                if let tree::TermKind::Select(subject, members) = &function.kind =>
            {
                let called = match self.member(function.span, subject, members, arguments) {
                    Subject::Eff(called) => called,
                    Subject::Rust(chain) => return Subject::Rust(self.method(chain, arguments)),
                };
                let (skeleton, kind) = self.call(self.name_of(function), called, arguments);
                Subject::Eff(Term { span: term.span, skeleton, kind })
            }
            _ => Subject::Eff(self.any_term(term)),
        }
    }

    fn member(
        &mut self,
        span: Span,
        written: &'a tree::Term,
        members: &'a [Member; 2],
        arguments: &[tree::Term],
    ) -> Subject {
        let mut subject = match written.kind {
            tree::TermKind::Input(input) if self.is_place(input, &members[0]) => {
                Subject::Rust(Chain::new(Root::Input(input), Vec::new()))
            }
            _ => self.subject(written),
        };
        // A chain's operands are evaluated before all of it, and that must not show.
        if let Subject::Rust(chain) = &subject
            && chain.access.steps.iter().any(|step| step.arguments.is_some())
            && !arguments.iter().all(is_plain)
        {
            subject = Subject::Eff(self.enter(subject, written.span));
        }
        let mut chain = match subject {
            Subject::Rust(chain) => chain,
            Subject::Eff(term) if self.is_rust(term.skeleton, members) => {
                Chain::new(Root::Operand, vec![term])
            }
            Subject::Eff(term) => {
                let (skeleton, kind) = self.select(term, members);
                return Subject::Eff(Term { span, skeleton, kind });
            }
        };
        chain.access.steps.push(Step { name: word(&members[0].name), arguments: None });
        Subject::Rust(chain)
    }

    /// Makes the last step a call. Parentheses around all the arguments mean what they do in Rust.
    fn method(&mut self, mut chain: Chain, arguments: &'a [tree::Term]) -> Chain {
        let arguments = match arguments {
            [tree::Term { kind: tree::TermKind::Literal(Literal::Unit), .. }] => &[],
            [tree::Term { kind: tree::TermKind::Tuple(parts), .. }] => &parts[..],
            arguments => arguments,
        };
        chain.operands.extend(arguments.iter().map(|argument| self.any_term(argument)));
        chain.access.steps.last_mut().expect("it has a member").arguments = Some(arguments.len());
        chain
    }

    /// Whether `$name.field` is Rust's. Rust can hold one of Eff's records only if that is exported.
    fn is_place(&mut self, input: InputId, field: &Member) -> bool {
        let types = &self.program.types;
        let is_record = |id: TypeId| types[id].export.is_some();
        let known = self.store.head(self.program.inputs[input].skeleton);
        match known {
            Some(known) => !matches!(types[known].kind, TypeKind::Record(_)),
            None => !self.definitions.candidates(field).any(|each| is_record(each.owner)),
        }
    }

    /// Whether the member of a value of this type is left to rustc.
    fn is_rust(&mut self, ty: NodeId, members: &'a [Member; 2]) -> bool {
        let ty = self.store.find(ty);
        match self.store.nodes[ty] {
            Node::Known(Skeleton::Named(id, _)) => {
                matches!(self.program.types[id].kind, TypeKind::Rust(_))
            }
            Node::Open { class, .. } if class.from_rust => true,
            Node::Open { .. } => {
                let may_be = (self.definitions.has_rust() || self.undecided.is_in_export)
                    && members.iter().all(|it| it.latest.is_none());
                if may_be {
                    self.fix(ty);
                    self.undecided.subjects.push((ty, members));
                }
                may_be
            }
            _ => false,
        }
    }

    /// Gives an unknown type one meaning in the whole program, since rustc will give it only one.
    fn fix(&mut self, ty: NodeId) {
        let global = self.store.fresh_global();
        _ = self.store.unify(global, ty);
    }

    /// A type that Rust's code decides, unless Eff's does.
    fn out_of_rust(&mut self, span: Span, name: String) -> NodeId {
        let ty = self.store.fresh_global();
        self.store.start_walk();
        _ = self.store.require(ty, Class::FROM_RUST);
        self.undecided.foreign.push((ty, span, name));
        ty
    }

    /// Ends a chain. Each operand gets a variable, which the Rust sees as a block would.
    fn enter(&mut self, subject: Subject, span: Span) -> Term {
        let chain = match subject {
            Subject::Eff(term) => return term,
            Subject::Rust(chain) => chain,
        };
        let (at, name) = (chain.span(), self.describe(&chain));
        let skeleton = self.out_of_rust(span, name);
        let (mut statements, mut seen) = (Vec::new(), Vec::new());
        for term in chain.operands {
            let (span, skeleton) = (term.span, term.skeleton);
            self.store.start_walk();
            _ = self.store.require(skeleton, Class::SEEN);
            let var = self.new_var("_operand", span, skeleton);
            let pattern = Pattern { span, skeleton, kind: PatternKind::Var(var) };
            let bindings = vec![Binding { params: Vec::new(), pattern, term }];
            statements.push(Statement::Let(Definition { recursive: false, bindings }));
            seen.push(Term { span, skeleton, kind: TermKind::Var(var, Vec::new()) });
        }
        let code = self.program.rust.push(at);
        self.program.accesses.insert(code, chain.access);
        let last = Term { span: at, skeleton, kind: TermKind::Rust(code, seen) };
        Term { span, skeleton, kind: TermKind::Block(statements, last.into()) }
    }

    /// A chain as messages quote it.
    fn describe(&self, Chain { access, operands }: &Chain) -> String {
        let mut text = match &access.root {
            Root::Input(input) => format!("${}", self.program.inputs[*input].name),
            Root::Operand => match operands[0].kind {
                TermKind::Var(var, _) => self.program.vars[var].name.clone(),
                _ => "(...)".into(),
            },
            Root::Built(constructor) => {
                let path: Vec<_> = constructor.path.iter().map(|word| word.text.as_str()).collect();
                path.join("::") + if operands.is_empty() { "" } else { " ..." }
            }
        };
        for Step { name, arguments } in &access.steps {
            let arguments = arguments.map_or("", |count| if count == 0 { " ()" } else { " ..." });
            text = format!("{text}.{}{arguments}", name.text);
        }
        text
    }

    pub(super) fn built_term(
        &mut self,
        constructor: &Constructor,
        parts: &'a [tree::Term],
        span: Span,
        expected: NodeId,
    ) -> Outcome {
        let mut constructor = constructor.clone();
        // Without its payload a variant is a function, where one is wanted.
        if let (Fields::None, Some(&Skeleton::Function(from, _))) =
            (&constructor.fields, self.store.shape(expected))
        {
            constructor.fields = Fields::Positional(1);
            let var = self.new_var("payload", span, from);
            let payload = Term { span, skeleton: from, kind: TermKind::Var(var, Vec::new()) };
            let body = self
                .enter(Subject::Rust(Chain::new(Root::Built(constructor), vec![payload])), span);
            let pattern = Pattern { span, skeleton: from, kind: PatternKind::Var(var) };
            return (
                self.store.function(from, body.skeleton),
                TermKind::Function(vec![Arm::new(pattern, body)]),
            );
        }
        let operands = parts.iter().map(|part| self.any_term(part)).collect();
        let built = self.enter(Subject::Rust(Chain::new(Root::Built(constructor), operands)), span);
        (built.skeleton, built.kind)
    }

    pub(super) fn built_pattern(
        &mut self,
        constructor: &Constructor,
        parts: &'a [tree::Pattern],
        span: Span,
        expected: NodeId,
    ) -> (NodeId, PatternKind) {
        let name = &constructor.name().text;
        let ty = self.out_of_rust(span, name.clone());
        _ = self.store.unify(ty, expected);
        let parts = parts.iter().zip(constructor.field_names()).map(|(part, field)| {
            let ty = match part.kind {
                tree::PatternKind::Var(var) => {
                    self.out_of_rust(part.span, self.program.vars[var].name.clone())
                }
                _ => self.field_type(ty, (name.clone(), field), part.span),
            };
            self.pattern(part, ty)
        });
        (ty, PatternKind::Built(constructor.clone().into(), parts.collect()))
    }

    /// Patterns that look into one field see one type, so that together they can cover it.
    fn field_type(&mut self, subject: NodeId, field: (String, String), span: Span) -> NodeId {
        let (subject, fresh) = (self.store.find(subject), self.out_of_rust(span, field.1.clone()));
        let known = self.undecided.fields.entry(field).or_default();
        self.store.spend(known.len());
        if let Some(&(_, ty)) = known.iter().find(|(other, _)| self.store.find(*other) == subject) {
            _ = self.store.unify(fresh, ty);
        } else {
            known.push((subject, fresh));
        }
        fresh
    }

    /// In `map (fun line -> line.price) order.lines`, checks the last argument before the function,
    /// which then knows that `price` is Rust's whatever else has that name.
    pub(super) fn rust_argument_first(
        &mut self,
        mut ty: NodeId,
        arguments: &'a [tree::Term],
    ) -> Option<(usize, Term)> {
        let (last, before) = arguments.split_last().filter(|_| self.definitions.has_rust())?;
        before.iter().find(|it| matches!(it.kind, tree::TermKind::Function(_)))?;
        let mut parameter = ty;
        for _ in arguments {
            let &Skeleton::Function(from, to) = self.store.shape(ty)? else { return None };
            (parameter, ty) = (from, to);
        }
        self.comes_from_rust(last).then(|| (before.len(), self.term(last, parameter)))
    }

    /// Whether the term is evidently a Rust value, a list of them, or a member of one.
    fn comes_from_rust(&mut self, term: &tree::Term) -> bool {
        let ty = match &term.kind {
            tree::TermKind::Select(subject, _)
                if matches!(subject.kind, tree::TermKind::Input(_)) =>
            {
                return true;
            }
            tree::TermKind::Select(inner, _) | tree::TermKind::Apply(inner, _) => {
                return self.comes_from_rust(inner);
            }
            tree::TermKind::Var(var) => self.store.find(self.program.vars[*var].skeleton),
            _ => return false,
        };
        let item = self.store.part(ty, 0).filter(|_| self.store.head(ty).is_some());
        [Some(ty), item].into_iter().flatten().any(|ty| {
            let ty = self.store.find(ty);
            match self.store.nodes[ty] {
                Node::Known(Skeleton::Named(id, _)) => {
                    matches!(self.program.types[id].kind, TypeKind::Rust(_))
                }
                Node::Open { class, .. } => class.from_rust,
                _ => false,
            }
        })
    }

    pub(super) fn is_access(&self, term: &Term) -> bool {
        matches!(term.kind, TermKind::Rust(code, _) if self.program.accesses.contains_key(&code))
    }

    /// Reports each member that was left to rustc, of a value that has turned out to be Eff's own.
    pub(super) fn check_subjects(&mut self) {
        for (ty, [field, operation]) in std::mem::take(&mut self.undecided.subjects) {
            let ty = self.store.find(ty);
            let owner = self.store.head(ty).map(|id| (id, &self.program.types[id].kind));
            match owner {
                _ if ty == ERROR => {}
                Some((_, TypeKind::Rust(_))) => {}
                Some((id, TypeKind::Record(_))) => self.missing_member(field, Some(id)),
                Some((id, TypeKind::Effect(_))) => self.missing_member(operation, Some(id)),
                // A phrase that is set aside may have been all that decided it.
                _ if self.log.has_gaps && self.store.is_global(ty) => {}
                _ if !matches!(
                    operation.hint.as_deref(),
                    Some(Hint::Nearest(_) | Hint::Annotate(_))
                ) && self.store.is_global(ty) =>
                {
                    self.report(
                        field.name.span,
                        TypeError::UnknownSubject(field.name.text.clone()),
                    );
                }
                _ => self.missing_member(operation, None),
            }
        }
        self.log.end_phrase(None);
    }
}

/// Whether evaluating the term surely does nothing.
fn is_plain(term: &tree::Term) -> bool {
    match &term.kind {
        tree::TermKind::Var(_) | tree::TermKind::Literal(_) | tree::TermKind::Input(_) => true,
        tree::TermKind::Tuple(parts) | tree::TermKind::List(parts) => parts.iter().all(is_plain),
        _ => false,
    }
}
