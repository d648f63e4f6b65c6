//! The slots of declared types, and where each member's slots are among them.
//!
//! A declared type has the slots of its arguments, then a hidden parameter for each region and dirt
//! that its declaration leaves out, and then, for an effect, its region.

use std::ops::Range;

use base::limits;
use base::source::Span;
use base::table::{Id, Table};
use base::typed::{
    DirtItem, Dirty, OperationId, Program, Skeleton, Type, TypeDef, TypeForm, TypeId, TypeKind,
    VarId,
};

use super::slots::Variance::{self, Co, Contra};
use super::slots::{Row, Slots, Sort};

/// Where some slots of a member come from.
#[derive(Clone)]
pub enum Piece {
    /// This copy of the argument with this index.
    Argument(usize, Variance),
    /// These hidden parameters.
    Hidden(Range<usize>),
    /// All hidden parameters, which a recursive occurrence passes on. To the left of an arrow it
    /// swaps their two halves.
    Recursive(Variance),
    /// The entry of [`Declarations::stated`] with this index.
    Stated(usize),
}

/// A region or dirt that an annotation spells out.
#[derive(Clone, Copy)]
pub enum Stated<'p> {
    Region(TypeId, &'p [(VarId, Span)], Span),
    Dirt(&'p [DirtItem], Span),
}

impl Stated<'_> {
    pub fn sort(self) -> Sort {
        match self {
            Self::Region(effect, ..) => Sort::Region(effect),
            Self::Dirt(..) => Sort::Dirt,
        }
    }
}

/// An operation's types, as its callers and its handlers see them. Each is a member of the effect,
/// and `new` ties the callers' to the handlers'.
#[derive(Clone, Copy)]
pub enum View {
    ParameterGiven,
    ParameterReceived,
    ResultGiven,
    ResultReceived,
}

#[derive(Clone, Default)]
pub struct Declared {
    /// For each parameter, the directions in which members use it. Each has a copy of its slots.
    pub copies: Vec<Vec<Variance>>,
    pub hidden: Slots,
    /// Each label's payload, each field, or each [`View`] of each operation.
    pub members: Vec<Vec<Piece>>,
}

pub struct Declarations<'p> {
    pub program: &'p Program,
    pub types: Table<TypeId, Declared>,
    pub stated: Vec<Stated<'p>>,
}

impl<'p> Declarations<'p> {
    /// # Errors
    /// With the name of a type that has more slots than [`limits::TYPE_SLOTS`].
    pub fn new(program: &'p Program) -> Result<Self, Span> {
        let unused = |def: &TypeDef| Declared {
            copies: vec![Vec::new(); def.params.len()],
            ..Declared::default()
        };
        let mut all = Self { program, types: program.types.map(unused), stated: Vec::new() };
        let mut start = 0;
        while start < program.types.len() {
            let group = group_from(program, start);
            start = group.end;
            all.find_copies(group.clone());
            all.hide_parameters(group)?;
        }
        Ok(all)
    }

    /// The operations of a type, which has none unless it is an effect.
    pub fn operations(&self, id: TypeId) -> &'p [OperationId] {
        match &self.program.types[id].kind {
            TypeKind::Effect(operations) => operations,
            _ => &[],
        }
    }

    pub fn is_effect(&self, id: TypeId) -> bool {
        matches!(self.program.types[id].kind, TypeKind::Effect(_))
    }

    /// The index of a view among the members of its effect.
    pub fn view(&self, operation: OperationId, view: View) -> usize {
        let all = self.operations(self.program.operations[operation].effect);
        4 * all.binary_search(&operation).expect("an effect lists its operations") + view as usize
    }

    fn find_copies(&mut self, group: Range<usize>) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for id in group.clone().map(TypeId::from_index) {
                let def = &self.program.types[id];
                let mut copies = self.types[id].copies.clone();
                for (ty, variance) in members(self.program, def).into_iter().flatten() {
                    self.uses(ty, &[variance], def, &mut copies);
                }
                changed |= copies != self.types[id].copies;
                self.types[id].copies = copies;
            }
        }
    }

    /// Adds the directions in which `ty`, which occurs in these, uses the parameters of `def`.
    fn uses(&self, ty: &Type, around: &[Variance], def: &TypeDef, copies: &mut [Vec<Variance>]) {
        let mut visit = |part: &Type, own: &[Variance]| {
            let occurs = |all: &Variance| around.iter().any(|outer| own.contains(&outer.of(*all)));
            let directions: Vec<Variance> = [Co, Contra].into_iter().filter(occurs).collect();
            self.uses(part, &directions, def, copies);
        };
        match (&ty.form, &self.program.skeletons[ty.skeleton]) {
            (TypeForm::Tuple(parts), _) => parts.iter().for_each(|part| visit(part, &[Co])),
            (TypeForm::Named { arguments, .. }, Skeleton::Named(id, _)) => {
                for (argument, own) in arguments.iter().zip(&self.types[*id].copies) {
                    visit(argument, own);
                }
            }
            (TypeForm::Function(from, to), _) => {
                visit(from, &[Contra]);
                visit(&to.ty, &[Co]);
            }
            (TypeForm::Handler(from, to), _) => {
                visit(&from.ty, &[Contra]);
                visit(&to.ty, &[Co]);
            }
            (_, Skeleton::Param(_)) => {
                let known = &mut copies[parameter_index(self.program, def, ty)];
                let occurs = |each: &Variance| known.contains(each) || around.contains(each);
                *known = [Co, Contra].into_iter().filter(occurs).collect();
            }
            _ => {}
        }
    }

    /// The types of a recursive group share their hidden parameters.
    fn hide_parameters(&mut self, group: Range<usize>) -> Result<(), Span> {
        let (mut hidden, mut is_swapped) = (Row::default(), false);
        for id in group.clone().map(TypeId::from_index) {
            let def = &self.program.types[id];
            for member in members(self.program, def) {
                let (group, next) = (group.clone(), hidden.len());
                let mut walk = Walk { all: self, def, group, next, pieces: Vec::new(), parts: 0 };
                if let Some((ty, variance)) = member {
                    hidden.append(variance, &walk.pure(ty, variance).ok_or(def.span)?);
                }
                let pieces = walk.pieces;
                is_swapped |= pieces.iter().any(|piece| matches!(piece, Piece::Recursive(Contra)));
                self.types[id].members.push(pieces);
            }
        }
        let (half, mut hidden) = (hidden.finish(), Row::default());
        hidden.append(Co, &half);
        if is_swapped {
            hidden.append(Contra, &half);
        }
        let hidden = hidden.finish();
        for index in group {
            self.types[TypeId::from_index(index)].hidden = hidden.clone();
        }
        Ok(())
    }
}

/// Splits one member into pieces. Each method gives the hidden parameters of a part, unless there
/// are too many.
struct Walk<'a, 'p> {
    all: &'a mut Declarations<'p>,
    def: &'p TypeDef,
    group: Range<usize>,
    /// The index of the next hidden parameter.
    next: usize,
    pieces: Vec<Piece>,
    parts: usize,
}

impl<'p> Walk<'_, 'p> {
    fn pure(&mut self, ty: &'p Type, variance: Variance) -> Option<Slots> {
        self.parts += 1;
        if self.next > limits::TYPE_SLOTS || self.parts > limits::TYPE_SLOTS {
            return None;
        }
        let mut row = Row::default();
        match (&ty.form, &self.all.program.skeletons[ty.skeleton]) {
            (TypeForm::Tuple(parts), _) => {
                for part in parts {
                    row.append(Co, &self.pure(part, variance)?);
                }
            }
            (TypeForm::Named { arguments, region }, &Skeleton::Named(id, _)) => {
                let Declared { copies, hidden, .. } = &self.all.types[id];
                let (copies, hidden) = (copies.clone(), hidden.clone());
                for (argument, copies) in arguments.iter().zip(copies) {
                    for copy in copies {
                        row.append(copy, &self.pure(argument, variance.of(copy))?);
                    }
                }
                if self.group.contains(&id.index()) {
                    self.pieces.push(Piece::Recursive(variance));
                } else {
                    self.hide(&hidden, &mut row);
                }
                match region {
                    Some(region) => self.state(Stated::Region(id, region, ty.span)),
                    None if self.all.is_effect(id) => {
                        self.hide(&Slots::one(Sort::Region(id)), &mut row);
                    }
                    None => {}
                }
            }
            (TypeForm::Function(from, to), _) => {
                return Some(Slots::arrow(
                    &self.pure(from, !variance)?,
                    &self.dirty(to, variance)?,
                ));
            }
            (TypeForm::Handler(from, to), _) => {
                let from = self.dirty(from, !variance)?;
                return Some(Slots::arrow(&from, &self.dirty(to, variance)?));
            }
            (_, Skeleton::Param(_)) => {
                let index = parameter_index(self.all.program, self.def, ty);
                self.pieces.push(Piece::Argument(index, variance));
            }
            _ => {}
        }
        (self.next <= limits::TYPE_SLOTS).then(|| row.finish())
    }

    fn dirty(&mut self, dirty: &'p Dirty, variance: Variance) -> Option<Slots> {
        let mut row = Row::default();
        row.append(Co, &self.pure(&dirty.ty, variance)?);
        match &dirty.dirt {
            Some(items) => self.state(Stated::Dirt(items, dirty.ty.span)),
            None => self.hide(&Slots::one(Sort::Dirt), &mut row),
        }
        Some(row.finish())
    }

    fn hide(&mut self, slots: &Slots, row: &mut Row) {
        if !slots.is_empty() {
            self.pieces.push(Piece::Hidden(self.next..self.next + slots.len()));
            self.next += slots.len();
            row.append(Co, slots);
        }
    }

    fn state(&mut self, set: Stated<'p>) {
        self.pieces.push(Piece::Stated(self.all.stated.len()));
        self.all.stated.push(set);
    }
}

/// The shortest run of declarations from `start` that mentions no later one.
fn group_from(program: &Program, start: usize) -> Range<usize> {
    let (mut next, mut end) = (start, start + 1);
    while next < end {
        let members = members(program, &program.types[TypeId::from_index(next)]);
        let mut stack: Vec<&Type> = members.into_iter().flatten().map(|(ty, _)| ty).collect();
        while let Some(ty) = stack.pop() {
            if let Skeleton::Named(id, _) = program.skeletons[ty.skeleton] {
                end = end.max(id.index() + 1);
            }
            match &ty.form {
                TypeForm::Leaf => {}
                TypeForm::Tuple(parts) | TypeForm::Named { arguments: parts, .. } => {
                    stack.extend(parts);
                }
                TypeForm::Function(from, to) => stack.extend([&**from, &to.ty]),
                TypeForm::Handler(from, to) => stack.extend([&from.ty, &to.ty]),
            }
        }
        next += 1;
    }
    start..end
}

/// The type of each member, and whether a value of the declared type gives it or takes it.
fn members<'p>(program: &'p Program, def: &'p TypeDef) -> Vec<Option<(&'p Type, Variance)>> {
    match &def.kind {
        TypeKind::Variant(labels) => {
            labels.iter().map(|&id| Some((program.labels[id].payload.as_ref()?, Co))).collect()
        }
        TypeKind::Record(fields) => fields.iter().map(|field| Some((&field.ty, Co))).collect(),
        TypeKind::Effect(operations) => {
            let operations = operations.iter().map(|&id| &program.operations[id]);
            let types = operations.flat_map(|operation| [&operation.parameter, &operation.result]);
            types.flat_map(|ty| [Some((ty, Contra)), Some((ty, Co))]).collect()
        }
        TypeKind::Rust(_) => Vec::new(),
    }
}

fn parameter_index(program: &Program, def: &TypeDef, ty: &Type) -> usize {
    let is_it = |&param| program.skeletons[ty.skeleton] == Skeleton::Param(param);
    def.params.iter().position(is_it).expect("a declaration binds its parameters")
}
