//! The end of inference: settles what is still unknown, and rewrites the tree with final skeletons.

use std::mem::{replace, take};

use base::collections::*;
use base::diagnostic::Diagnostic;
use base::limits;
use base::source::Span;
use base::table::Table;
use base::typed::*;

use super::class::Class;
use super::phrase::too_large;
use super::store::{Exhausted, INT, NAT, Node, Params, Store, Ty, for_each_part};
use super::{Infer, empty_program};

impl Infer<'_> {
    pub(super) fn finish(&mut self) -> Option<Program> {
        let operations = self.resolve_mentions();
        if self.errors.is_empty() && !self.gaps.has_failed() {
            self.settle_foreign();
        }
        self.errors.push_all(self.store.exhausted().map(|limit| too_large(limit, self.place)));
        if !self.errors.is_empty() || self.gaps.has_failed() {
            return None;
        }
        let mut program = replace(&mut self.program, empty_program());
        let classes = self.store.classes.iter();
        program.inspected = classes
            .filter(|(_, class)| **class != Class::ANY)
            .map(|(param, _)| param)
            .collect_vec();
        program.phrases.prepend(take(&mut self.prelude_phrases));
        let mut finisher = Finisher {
            done: self.store.nodes.map(|_| None),
            store: &mut self.store,
            skeletons: Skeletons::default(),
            schemes: &self.schemes,
            has_gaps: self.gaps.any,
            operations,
            place: self.place,
            errors: &mut self.errors,
        };
        finisher.program(&mut program);
        finisher
            .errors
            .push_all(finisher.store.exhausted().map(|limit| too_large(limit, finisher.place)));
        program.skeletons = finisher.skeletons;
        self.errors.is_empty().then_some(program)
    }

    /// Leaves to rustc each type that comes from Rust and that the program does not decide.
    pub(super) fn settle_foreign(&mut self) {
        for (ty, span, name) in take(&mut self.foreign) {
            let mut unknowns = Vec::new();
            self.store.for_each_open(ty, &mut |_, open| unknowns.push(open));
            for open in unknowns {
                let Node::Open { class, .. } = self.store.nodes[open] else { continue };
                if class.numeric {
                    continue;
                }
                if (class.compared || class.printed) && !self.gaps.any {
                    let verb = if class.compared { "compared" } else { "printed" };
                    let example = self.show(ty).replace("'a", "int");
                    let message =
                        format!("the type of `{name}` must be known, because it is {verb}");
                    let help = format!("annotate it, as in `({name} : {example})`");
                    self.report(Diagnostic::error(span, message).help(help));
                }
                let id = self.new_type("rust", span, Vec::new(), None);
                self.store.nodes[open] = Node::Known(Skeleton::Named(id, Vec::new()));
            }
        }
    }
}

/// A node's final skeleton, measured as a tree.
#[derive(Clone, Copy)]
struct Settled {
    skeleton: SkeletonId,
    size: usize,
    depth: usize,
    /// The levels above the first function or handler.
    data_depth: usize,
}

struct Finisher<'a> {
    store: &'a mut Store,
    skeletons: Skeletons,
    done: Table<Ty, Option<Settled>>,
    schemes: &'a Table<VarId, Params>,
    /// Whether a phrase is set aside, which may have decided what is open.
    has_gaps: bool,
    /// What each mention of an instance in a dirt stands for.
    operations: Vec<Vec<OperationId>>,
    /// The user's text that was seen last, or where a limit was reached.
    place: Span,
    errors: &'a mut Vec<Diagnostic>,
}

impl Finisher<'_> {
    fn program(&mut self, program: &mut Program) {
        for phrase in &mut program.phrases {
            match phrase {
                Phrase::Let { definition, .. } => self.definition(definition),
                Phrase::Term(term) => self.term(term),
                Phrase::Law(law) => {
                    for each in &mut law.parameters {
                        self.dirty(&mut each.annotation);
                    }
                    self.term(&mut law.left);
                    self.term(&mut law.right);
                }
            }
        }
        for def in program.types.rows_mut() {
            if let TypeKind::Record(fields) = &mut def.kind {
                for field in fields.iter_mut() {
                    self.ty(&mut field.ty);
                }
            }
        }
        for ty in program.labels.rows_mut().concat_map(|label| &mut label.payload) {
            self.ty(ty);
        }
        for operation in program.operations.rows_mut() {
            self.ty(&mut operation.parameter);
            self.ty(&mut operation.result);
        }
        for instance in &mut program.instances {
            self.ty(&mut instance.annotation);
        }
        for var in program.vars.rows_mut() {
            self.settle(&mut var.skeleton, var.span);
        }
        for input in program.inputs.rows_mut() {
            self.settle(&mut input.skeleton, input.span);
        }
    }

    fn settle(&mut self, ty: &mut Ty, span: Span) {
        if !span.in_prelude() && self.store.exhausted().is_none() {
            self.place = span;
        }
        *ty = self.intern(*ty, 0).skeleton;
    }

    /// `above` counts the levels around `ty`.
    fn intern(&mut self, ty: Ty, above: usize) -> Settled {
        let ty = self.store.find(ty);
        if let Some(done) = self.done[ty] {
            return done;
        }
        let mut skeleton = match &self.store.nodes[ty] {
            _ if above > limits::TYPE_DEPTH => {
                return Settled { skeleton: INT, size: 1, depth: above, data_depth: 0 };
            }
            Node::Known(skeleton) => skeleton.clone(),
            Node::Open { class, .. } if class.numeric => Skeleton::Ground(Ground::Int),
            _ => Skeleton::Param(self.store.classes.push(Class::ANY)),
        };
        let (mut size, mut depth, mut data_depth) = (1usize, 0, 0);
        let is_data = matches!(skeleton, Skeleton::Tuple(_) | Skeleton::Named(..));
        for_each_part(&mut skeleton, &mut |part| {
            let done = self.intern(*part, above + 1);
            *part = done.skeleton;
            size = size.saturating_add(done.size);
            depth = depth.max(done.depth + 1);
            if is_data {
                data_depth = data_depth.max(done.data_depth + 1);
            }
        });
        if size > limits::TYPE_SIZE {
            self.store.exhaust(Exhausted::Size);
        } else if depth > limits::TYPE_DEPTH {
            self.store.exhaust(Exhausted::Depth(limits::TYPE_DEPTH));
        } else if data_depth > limits::DATA_DEPTH {
            self.store.exhaust(Exhausted::Depth(limits::DATA_DEPTH));
        }
        *self.done[ty].insert(Settled {
            skeleton: self.skeletons.intern(skeleton),
            size,
            depth,
            data_depth,
        })
    }

    fn ty(&mut self, ty: &mut Type) {
        self.settle(&mut ty.skeleton, ty.span);
        match &mut ty.form {
            TypeForm::Leaf => {}
            TypeForm::Tuple(parts) | TypeForm::Named { arguments: parts, .. } => {
                for part in parts.iter_mut() {
                    self.ty(part);
                }
            }
            TypeForm::Function(from, to) => {
                self.ty(from);
                self.dirty(to);
            }
            TypeForm::Handler(from, to) => {
                self.dirty(from);
                self.dirty(to);
            }
        }
    }

    fn dirty(&mut self, dirty: &mut Dirty) {
        self.ty(&mut dirty.ty);
        let Some(dirt) = &mut dirty.dirt else { return };
        for item in take(dirt) {
            let operations = &self.operations[item.operation.0 as usize];
            if self.store.spend(operations.len()) {
                dirt.push_all(operations.iter().map(|&operation| DirtItem { operation, ..item }));
            }
        }
    }

    fn literal(&mut self, literal: &Literal, ty: Ty, span: Span) {
        let Literal::Integer(number) = *literal else { return };
        let (name, fits, range) = match self.store.find(ty) {
            NAT => ("nat", u64::try_from(number).is_ok(), "0 to 2^64 - 1"),
            ty if ty != INT && self.has_gaps => return,
            _ => ("int", i64::try_from(number).is_ok(), "-2^63 to 2^63 - 1"),
        };
        if !fits && self.errors.len() < limits::ERRORS {
            let message =
                format!("`{number}` does not fit in the type `{name}`, which goes from {range}");
            self.errors.push(Diagnostic::error(span, message));
        }
    }

    fn pattern(&mut self, pattern: &mut Pattern) {
        match &mut pattern.kind {
            PatternKind::Wildcard | PatternKind::Var(_) | PatternKind::Label(_, None) => {}
            PatternKind::Literal(literal) => self.literal(literal, pattern.skeleton, pattern.span),
            PatternKind::Succ(inner)
            | PatternKind::Label(_, Some(inner))
            | PatternKind::As(inner, _) => self.pattern(inner),
            PatternKind::Tuple(parts) | PatternKind::Record(parts) => {
                parts.iter_mut().for_each(|part| self.pattern(part))
            }
            PatternKind::Annotated(inner, ty) => {
                self.pattern(inner);
                self.ty(ty);
            }
        }
        self.settle(&mut pattern.skeleton, pattern.span);
    }

    fn definition(&mut self, definition: &mut Definition) {
        for binding in &mut definition.bindings {
            self.pattern(&mut binding.pattern);
            self.term(&mut binding.term);
        }
    }

    fn arms(&mut self, arms: &mut [Arm]) {
        for arm in arms {
            self.pattern(&mut arm.pattern);
            self.term(&mut arm.body);
        }
    }

    fn case_arm(&mut self, arm: &mut CaseArm) {
        self.pattern(&mut arm.parameter);
        self.pattern(&mut arm.second);
        self.term(&mut arm.body);
    }

    fn terms(&mut self, terms: &mut [Term]) {
        for term in terms {
            self.term(term);
        }
    }

    fn term(&mut self, term: &mut Term) {
        match &mut term.kind {
            // Only a use inside its own recursive group lacks the arguments that it needs.
            TermKind::Var(var, arguments) if arguments.is_empty() => {
                let params = self.schemes[*var];
                let params =
                    if self.store.spend(4 * params.len()) { params } else { Params::NONE }.ids();
                arguments
                    .push_all(params.map(|param| self.skeletons.intern(Skeleton::Param(param))));
            }
            TermKind::Var(_, arguments) => {
                arguments.iter_mut().for_each(|ty| self.settle(ty, term.span))
            }
            TermKind::Literal(literal) => self.literal(literal, term.skeleton, term.span),
            TermKind::Input(_) | TermKind::New(None) | TermKind::Label(_, None) => {}
            TermKind::Tuple(parts)
            | TermKind::List(parts)
            | TermKind::Primitive(_, parts)
            | TermKind::Rust(_, parts) => self.terms(parts),
            TermKind::Label(_, Some(inner))
            | TermKind::Field(inner, _)
            | TermKind::Operation(inner, _) => self.term(inner),
            TermKind::Record(fields) => fields.iter_mut().for_each(|(_, term)| self.term(term)),
            TermKind::Function(arms) => self.arms(arms),
            TermKind::Apply(function, arguments) => {
                self.term(function);
                self.terms(arguments);
            }
            TermKind::Block(statements, last) => {
                for statement in statements {
                    match statement {
                        Statement::Let(definition) => self.definition(definition),
                        Statement::Do(term) => self.term(term),
                    }
                }
                self.term(last);
            }
            TermKind::If(test, yes, no) => {
                self.term(test);
                self.term(yes);
                self.term(no);
            }
            TermKind::Match(subject, arms) => {
                self.term(subject);
                self.arms(arms);
            }
            TermKind::While(first, second) | TermKind::With(first, second) => {
                self.term(first);
                self.term(second);
            }
            TermKind::For(each) => {
                self.term(&mut each.from);
                self.term(&mut each.to);
                self.term(&mut each.body);
            }
            TermKind::Handler(handler) => {
                for case in &mut handler.cases {
                    self.term(&mut case.instance);
                    self.case_arm(&mut case.arm);
                }
                self.arms(&mut handler.value);
                self.arms(&mut handler.finally);
                self.settle(&mut handler.answer, term.span);
            }
            TermKind::New(Some(resource)) => {
                self.term(&mut resource.state);
                for arm in resource.cases.iter_mut().concat_map(|(_, arms)| arms) {
                    self.case_arm(arm);
                }
            }
            TermKind::Annotated(inner, dirty) => {
                self.term(inner);
                self.dirty(dirty);
            }
        }
        self.settle(&mut term.skeleton, term.span);
    }
}
