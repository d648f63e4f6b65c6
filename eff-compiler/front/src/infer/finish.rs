//! The end of inference: settles what is still unknown, and rewrites the tree with final skeletons.

use std::collections::HashSet;
use std::mem::take;

use base::limits;
use base::source::Span;
use base::table::Table;
use base::typed::*;

use super::annotation::{Mentioned, leaf};
use super::class::Class;
use super::error::TypeError;
use super::log::Log;
use super::store::{ERROR, Exhausted, INT, NAT, Node, NodeId, Params, Store, UNIT, for_each_part};
use super::{Infer, Typed};

impl Infer<'_> {
    pub(super) fn finish(mut self) -> (Option<Typed>, Log) {
        let mentioned = self.check_mentions();
        self.settle_foreign();
        self.note_decided();
        let Self { mut program, mut store, schemes, mut log, faulty, visiting, .. } = self;
        let inspected = store.classes.iter().filter(|(_, class)| **class != Class::ANY);
        program.inspected = inspected.map(|(param, _)| param).collect();
        let mut finisher = Finisher {
            done: store.nodes.map(|_| None),
            store: &mut store,
            skeletons: Skeletons::default(),
            schemes: &schemes,
            mentioned,
            log: &mut log,
            place: visiting,
            is_sound: true,
            dropped: HashSet::new(),
        };
        let set_aside = finisher.phrases(&mut program, faulty.phrases);
        finisher.tables(&mut program, &faulty.types);
        let Finisher { skeletons, place, .. } = finisher;
        if let Some(limit) = store.exhausted() {
            log.errors.push(TypeError::TooLarge(limit).at(place, None));
            return (None, log);
        }
        (Some(Typed { program: Program { skeletons, ..program }, set_aside }), log)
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
    done: Table<NodeId, Option<Settled>>,
    schemes: &'a Table<VarId, Params>,
    mentioned: Mentioned,
    log: &'a mut Log,
    /// The user's text that was seen last, or where a limit was reached.
    place: Span,
    /// Whether each instance that the current phrase's types name is as they need it.
    is_sound: bool,
    /// The variables of the phrases in which one was not, and which are set aside only now.
    dropped: HashSet<VarId>,
}

impl Finisher<'_> {
    /// Gives all the phrases that are set aside.
    fn phrases(&mut self, program: &mut Program, mut set_aside: Vec<Phrase>) -> Vec<Phrase> {
        for phrase in &mut set_aside {
            self.is_sound = false;
            self.phrase(phrase);
        }
        for mut phrase in take(&mut program.phrases) {
            self.is_sound = true;
            self.phrase(&mut phrase);
            if self.is_sound {
                program.phrases.push(phrase);
                continue;
            }
            if let Phrase::Let { definition, .. } = &phrase {
                for binding in &definition.bindings {
                    binding.pattern.for_each_var(&mut |var| _ = self.dropped.insert(var));
                }
            }
            set_aside.push(phrase);
        }
        program.assumed.extend(&self.dropped);
        set_aside
    }

    fn phrase(&mut self, phrase: &mut Phrase) {
        match phrase {
            Phrase::Let { definition, .. } => self.definition(definition),
            Phrase::Term(term) | Phrase::TypeOf(term) => self.term(term),
            Phrase::Law(law) => {
                for each in &mut law.parameters {
                    self.dirty(&mut each.annotation);
                }
                self.term(&mut law.left);
                self.term(&mut law.right);
            }
        }
    }

    /// Each member of a `faulty` type gets the type `unit`.
    fn tables(&mut self, program: &mut Program, faulty: &HashSet<TypeId>) {
        let mut member = |owner: TypeId, ty: &mut Type| {
            if faulty.contains(&owner) {
                *ty = leaf(ty.span, UNIT);
            }
            self.ty(ty);
        };
        for id in program.types.ids() {
            if let TypeKind::Record(fields) = &mut program.types[id].kind {
                fields.iter_mut().for_each(|field| member(id, &mut field.ty));
            }
        }
        for label in program.labels.rows_mut() {
            label.payload.iter_mut().for_each(|ty| member(label.owner, ty));
        }
        for operation in program.operations.rows_mut() {
            member(operation.effect, &mut operation.parameter);
            member(operation.effect, &mut operation.result);
        }
        for instance in &mut program.instances {
            self.ty(&mut instance.annotation);
        }
        for &var in &self.dropped {
            program.vars[var].skeleton = ERROR;
        }
        for var in program.vars.rows_mut() {
            self.settle(&mut var.skeleton, var.span);
        }
        for input in program.inputs.rows_mut() {
            self.settle(&mut input.skeleton, input.span);
        }
    }

    /// Whether a region or a dirt names these instances rightly. If not, it is left to inference.
    fn names_instances(&mut self, mut instances: impl Iterator<Item = (VarId, Span)>) -> bool {
        let is_sound = !self.log.has_gaps
            || instances.all(|(var, span)| {
                self.mentioned.sound.contains(&span) && !self.dropped.contains(&var)
            });
        self.is_sound &= is_sound;
        is_sound
    }

    fn settle(&mut self, ty: &mut NodeId, span: Span) {
        if !span.in_prelude() && self.store.exhausted().is_none() {
            self.place = span;
        }
        *ty = self.intern(*ty, 0).skeleton;
    }

    /// `above` counts the levels around `ty`.
    fn intern(&mut self, ty: NodeId, above: usize) -> Settled {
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
        if let TypeForm::Named { region, .. } = &mut ty.form {
            region.take_if(|region| !self.names_instances(region.iter().copied()));
        }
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
        dirty
            .dirt
            .take_if(|dirt| !self.names_instances(dirt.iter().map(|it| (it.instance, it.span))));
        let Some(dirt) = &mut dirty.dirt else { return };
        for item in take(dirt) {
            let operations = &self.mentioned.operations[item.operation.0 as usize];
            if self.store.spend(operations.len()) {
                dirt.extend(operations.iter().map(|&operation| DirtItem { operation, ..item }));
            }
        }
    }

    fn literal(&mut self, literal: &Literal, ty: NodeId, span: Span) {
        let Literal::Integer(number) = *literal else { return };
        let (is_nat, fits) = match self.store.find(ty) {
            NAT => (true, u64::try_from(number).is_ok()),
            // A phrase that is set aside may have been all that decided its type.
            ty if ty != INT && self.log.has_gaps => return,
            _ => (false, i64::try_from(number).is_ok()),
        };
        if !fits && self.is_sound && self.log.has_room() {
            self.log.errors.push(TypeError::OutOfRange { number, is_nat }.at(span, None));
        }
    }

    fn pattern(&mut self, pattern: &mut Pattern) {
        match &mut pattern.kind {
            PatternKind::Wildcard | PatternKind::Var(_) | PatternKind::Label(_, None) => {}
            PatternKind::Literal(literal) => self.literal(literal, pattern.skeleton, pattern.span),
            PatternKind::Succ(inner)
            | PatternKind::Label(_, Some(inner))
            | PatternKind::As(inner, _) => self.pattern(inner),
            PatternKind::Tuple(parts)
            | PatternKind::Record(parts)
            | PatternKind::Or(parts)
            | PatternKind::Built(_, parts) => parts.iter_mut().for_each(|part| self.pattern(part)),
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
            arm.guard.iter_mut().for_each(|guard| self.term(guard));
            self.term(&mut arm.body);
        }
    }

    fn case_arm(&mut self, arm: &mut CaseArm) {
        self.pattern(&mut arm.parameter);
        self.pattern(&mut arm.second);
        arm.guard.iter_mut().for_each(|guard| self.term(guard));
        self.term(&mut arm.body);
    }

    fn terms(&mut self, terms: &mut [Term]) {
        for term in terms {
            self.term(term);
        }
    }

    fn term(&mut self, term: &mut Term) {
        match &mut term.kind {
            TermKind::Var(var, arguments) if self.log.has_gaps && self.dropped.contains(var) => {
                *arguments = vec![term.skeleton];
                self.settle(&mut arguments[0], term.span);
            }
            // Only a use inside its own recursive group lacks the arguments that it needs.
            TermKind::Var(var, arguments) if arguments.is_empty() => {
                let params = self.schemes[*var];
                let params =
                    if self.store.spend(4 * params.len()) { params } else { Params::NONE }.ids();
                arguments.extend(params.map(|param| self.skeletons.intern(Skeleton::Param(param))));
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
                for arm in resource.cases.iter_mut().flat_map(|(_, arms)| arms) {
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
