//! Where a skeleton has room for regions and dirt.
//!
//! A type is its skeleton and one set for each [`Slot`], so structural subtyping compares two types
//! slot by slot. The slots of a compound are those of its parts from left to right, with the dirt
//! of a dirty type after its value, and the region of an effect last.

use std::ops::Range;

use base::collections::*;
use base::limits;
use base::source::Span;
use base::table::{Id, Table};
use base::typed::{
    DirtItem, Dirty, ParamId, Program, Skeleton, SkeletonId, Type, TypeDef, TypeForm, TypeId,
    TypeKind, VarId,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Slot {
    pub sort: Sort,
    pub variance: Variance,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Region,
    Dirt,
    /// The slots that are read in whatever replaces the parameter. [`Sort::Written`] comes next.
    Read(ParamId),
    /// The slots that are written in whatever replaces the parameter.
    Written(ParamId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Variance {
    Co,
    Contra,
    Invariant,
}

impl Variance {
    pub fn of(self, inner: Self) -> Self {
        match (self, inner) {
            (Self::Invariant, _) | (_, Self::Invariant) => Self::Invariant,
            _ if self == inner => Self::Co,
            _ => Self::Contra,
        }
    }

    pub fn is_read(self) -> bool {
        self != Self::Contra
    }

    pub fn is_written(self) -> bool {
        self != Self::Co
    }
}

/// Where some slots of a label's payload, a field or an operation's type come from.
#[derive(Clone)]
pub enum Piece {
    /// The argument of the declared type with this index.
    Argument(usize),
    /// These hidden parameters.
    Hidden(Range<usize>),
    /// All hidden parameters, which a recursive occurrence passes on unchanged.
    Recursive,
    /// The entry of [`Shapes::stated`] with this index.
    Stated(usize),
}

/// A region or dirt that a declaration spells out.
#[derive(Clone, Copy)]
pub enum Stated<'p> {
    Region(&'p [(VarId, Span)], Span),
    Dirt(&'p [DirtItem], Span),
}

#[derive(Default)]
pub struct Declared {
    variances: Vec<Option<Variance>>,
    /// One for each region and dirt that the declaration leaves out.
    hidden: Vec<Slot>,
    /// Each label's payload, each field, or each operation's parameter and then its result.
    pub members: Vec<Vec<Piece>>,
}

/// A type with more slots than [`limits::TYPE_SLOTS`].
pub enum TooWide {
    Declared(Span),
    Inferred(SkeletonId),
}

pub struct Shapes<'p> {
    pub program: &'p Program,
    slots: Table<SkeletonId, Vec<Slot>>,
    pub declared: Table<TypeId, Declared>,
    pub stated: Vec<Stated<'p>>,
}

impl<'p> Shapes<'p> {
    pub fn new(program: &'p Program) -> Result<Self, TooWide> {
        let declared = program.types.map(|def| Declared {
            variances: vec![
                matches!(def.kind, TypeKind::Effect(_)).then_some(Variance::Invariant);
                def.params.len()
            ],
            ..Declared::default()
        });
        let mut shapes = Self { program, slots: Table::default(), declared, stated: Vec::new() };
        let mut start = 0;
        while start < program.types.len() {
            let group = shapes.group_from(start);
            start = group.end;
            shapes.infer_variances(group.clone());
            shapes.hide_parameters(group)?;
        }
        let mut total = 0;
        for (id, skeleton) in program.skeletons.iter() {
            let slots = shapes.lay_out(skeleton).ok_or(TooWide::Inferred(id))?;
            total += slots.len();
            if total > limits::EFFECT_STEPS {
                return Err(TooWide::Inferred(id));
            }
            shapes.slots.push(slots);
        }
        Ok(shapes)
    }

    pub fn slots(&self, skeleton: SkeletonId) -> &[Slot] {
        &self.slots[skeleton]
    }

    pub fn width(&self, skeleton: SkeletonId) -> usize {
        self.slots[skeleton].len()
    }

    pub fn hidden(&self, id: TypeId) -> &[Slot] {
        &self.declared[id].hidden
    }

    pub fn is_effect(&self, id: TypeId) -> bool {
        matches!(self.program.types[id].kind, TypeKind::Effect(_))
    }

    /// A parameter that is never used may as well be covariant.
    pub fn variance(&self, id: TypeId, argument: usize) -> Variance {
        self.declared[id].variances[argument].unwrap_or(Variance::Co)
    }

    fn lay_out(&self, skeleton: &Skeleton) -> Option<Vec<Slot>> {
        use Variance::{Co, Contra};
        let mut slots = Vec::new();
        let mut add = |outer: Variance, part: &[Slot]| {
            slots.push_all(
                part.iter().map(|slot| Slot { variance: outer.of(slot.variance), ..*slot }),
            );
            (slots.len() <= limits::TYPE_SLOTS).then_some(())
        };
        let one = |sort| [Slot { sort, variance: Co }];
        match skeleton {
            Skeleton::Ground(_) => {}
            Skeleton::Param(param) => {
                add(Co, &one(Sort::Read(*param)))?;
                add(Contra, &one(Sort::Written(*param)))?;
            }
            Skeleton::Tuple(parts) => {
                parts.iter().try_for_each(|&part| add(Co, self.slots(part)))?
            }
            Skeleton::Named(id, arguments) => {
                for (index, &argument) in arguments.iter().enumerate() {
                    add(self.variance(*id, index), self.slots(argument))?;
                }
                add(Co, self.hidden(*id))?;
                if self.is_effect(*id) {
                    add(Co, &one(Sort::Region))?;
                }
            }
            Skeleton::Function(from, to) | Skeleton::Handler(from, to) => {
                add(Contra, self.slots(*from))?;
                if matches!(skeleton, Skeleton::Handler(..)) {
                    add(Contra, &one(Sort::Dirt))?;
                }
                add(Co, self.slots(*to))?;
                add(Co, &one(Sort::Dirt))?;
            }
        }
        Some(slots)
    }

    /// The shortest run of declarations from `start` that mentions no later one.
    fn group_from(&self, start: usize) -> Range<usize> {
        let (mut next, mut end) = (start, start + 1);
        while next < end {
            for ty in members(self.program, &self.program.types[TypeId::from_index(next)])
                .into_iter()
                .concat()
            {
                self.walk(ty, Variance::Co, &mut |part, _| {
                    if let Part::Named(id) = part {
                        end = end.max(id.index() + 1);
                    }
                });
            }
            next += 1;
        }
        start..end
    }

    fn infer_variances(&mut self, group: Range<usize>) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for id in group.clone().map(TypeId::from_index) {
                let def = &self.program.types[id];
                let mut variances = self.declared[id].variances.clone();
                for ty in members(self.program, def).into_iter().concat() {
                    self.walk(ty, Variance::Co, &mut |part, variance| {
                        if let Part::Param(param) = part {
                            let known = &mut variances[argument_index(def, param)];
                            let agrees = known.is_none_or(|known| known == variance);
                            *known = Some(if agrees { variance } else { Variance::Invariant });
                        }
                    });
                }
                changed |= variances != self.declared[id].variances;
                self.declared[id].variances = variances;
            }
        }
    }

    /// The types of a recursive group share their hidden parameters.
    fn hide_parameters(&mut self, group: Range<usize>) -> Result<(), TooWide> {
        let (mut hidden, mut stated) = (Vec::new(), std::mem::take(&mut self.stated));
        let mut invariant = false;
        for id in group.clone().map(TypeId::from_index) {
            let def = &self.program.types[id];
            // Callers and handlers use an operation's types in opposite directions.
            invariant |= self.is_effect(id);
            for ty in members(self.program, def) {
                let mut pieces = Vec::new();
                let mut visit = |part, variance: Variance| {
                    let start = hidden.len();
                    pieces.push(match part {
                        _ if start > limits::TYPE_SLOTS => return,
                        Part::Param(param) => Piece::Argument(argument_index(def, param)),
                        Part::Named(id) if group.contains(&id.index()) => {
                            invariant |= variance != Variance::Co;
                            Piece::Recursive
                        }
                        Part::Named(id) => {
                            let under = |slot: &Slot| Slot {
                                variance: variance.of(slot.variance),
                                ..*slot
                            };
                            hidden.push_all(self.hidden(id).iter().map(under));
                            Piece::Hidden(start..hidden.len())
                        }
                        Part::Missing(sort) => {
                            hidden.push(Slot { sort, variance });
                            Piece::Hidden(start..start + 1)
                        }
                        Part::Stated(set) => {
                            stated.push(set);
                            Piece::Stated(stated.len() - 1)
                        }
                    });
                };
                if let Some(ty) = ty {
                    self.walk(ty, Variance::Co, &mut visit);
                }
                self.declared[id].members.push(pieces);
            }
            if hidden.len() > limits::TYPE_SLOTS {
                return Err(TooWide::Declared(def.span));
            }
        }
        if invariant {
            for slot in &mut hidden {
                slot.variance = Variance::Invariant;
            }
        }
        for index in group {
            self.declared[TypeId::from_index(index)].hidden.clone_from(&hidden);
        }
        self.stated = stated;
        Ok(())
    }

    /// Visits the parts of a declaration's type in the order of their slots.
    fn walk(&self, ty: &'p Type, variance: Variance, visit: &mut dyn FnMut(Part<'p>, Variance)) {
        let flipped = variance.of(Variance::Contra);
        match (&ty.form, &self.program.skeletons[ty.skeleton]) {
            (TypeForm::Leaf, Skeleton::Param(param)) => visit(Part::Param(*param), variance),
            (TypeForm::Leaf, skeleton) => debug_assert!(matches!(skeleton, Skeleton::Ground(_))),
            (TypeForm::Tuple(parts), _) => {
                parts.iter().for_each(|part| self.walk(part, variance, visit))
            }
            (TypeForm::Named { arguments, region }, skeleton) => {
                let &Skeleton::Named(id, _) = skeleton else {
                    unreachable!("a name has a named skeleton")
                };
                for (index, argument) in arguments.iter().enumerate() {
                    self.walk(argument, variance.of(self.variance(id, index)), visit);
                }
                visit(Part::Named(id), variance);
                match region {
                    Some(region) => visit(Part::Stated(Stated::Region(region, ty.span)), variance),
                    None if self.is_effect(id) => visit(Part::Missing(Sort::Region), variance),
                    None => {}
                }
            }
            (TypeForm::Function(from, to), _) => {
                self.walk(from, flipped, visit);
                self.walk_dirty(to, variance, visit);
            }
            (TypeForm::Handler(from, to), _) => {
                self.walk_dirty(from, flipped, visit);
                self.walk_dirty(to, variance, visit);
            }
        }
    }

    fn walk_dirty(
        &self,
        dirty: &'p Dirty,
        variance: Variance,
        visit: &mut dyn FnMut(Part<'p>, Variance),
    ) {
        self.walk(&dirty.ty, variance, visit);
        let stated = |items| Part::Stated(Stated::Dirt(items, dirty.ty.span));
        visit(dirty.dirt.as_deref().map_or(Part::Missing(Sort::Dirt), stated), variance);
    }
}

enum Part<'p> {
    Param(ParamId),
    /// The hidden parameters of a declared type.
    Named(TypeId),
    Missing(Sort),
    Stated(Stated<'p>),
}

fn members<'p>(program: &'p Program, def: &'p TypeDef) -> Vec<Option<&'p Type>> {
    match &def.kind {
        TypeKind::Variant(labels) => labels.mapped(|&id| program.labels[id].payload.as_ref()),
        TypeKind::Record(fields) => fields.mapped(|field| Some(&field.ty)),
        TypeKind::Effect(operations) => {
            let operations = operations.iter().map(|&id| &program.operations[id]);
            operations.concat_map(|op| [Some(&op.parameter), Some(&op.result)]).collect_vec()
        }
        TypeKind::Rust(_) => Vec::new(),
    }
}

fn argument_index(def: &TypeDef, param: ParamId) -> usize {
    def.params.iter().position(|&own| own == param).expect("a declaration binds its parameters")
}
