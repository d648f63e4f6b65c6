//! Splits a type that holds closures into one for each set of its values that ever meet.
//!
//! The stages of a pipeline of generators all have one type, which therefore contains itself, and one
//! function applies them all. Once they are told apart, each holds the one before it inline, and
//! calls it directly.
//!
//! Each variable, constant and result gets a type of its own, and those between which a value passes
//! are unified. What reaches a primitive, a handler or Rust is unified with the original type.

use base::table::Table;
use indexmap::{IndexMap, IndexSet};

use crate::graph::{reached, reversed};
use crate::ir::*;
use crate::rewrite::prune::{Live, prune};

/// The most types that are made from one, since rustc has to compile each.
const MOST_COPIES: usize = 16;
/// The largest function that each of its closures gets a copy of.
const SMALL: usize = 3;

pub fn distinguish(program: &mut Program, live: &Live) {
    unshare_closures(program, live);
    let live = prune(program);
    let splits = holders_of_closures(program);
    let mut classes = Classes::new(program, &splits);
    for function in live.functions() {
        let mut vars = IndexMap::new();
        program.functions[function].retype(&mut |ty, var| match var {
            Some(var) => *vars.entry(var).or_insert_with(|| classes.fresh(ty)),
            None => classes.fresh(ty),
        });
    }
    for function in live.functions() {
        let Function { body, result, .. } = &program.functions[function];
        classes.block(program, body, *result);
    }
    for function in program.roots().chain(program.ops.iter().map(|(_, op)| op.answer)) {
        classes.keep_signature(&program.functions[function]);
    }
    let types = classes.declare(program);
    for function in live.functions() {
        program.functions[function].retype(&mut |ty, _| types.resolve(ty));
    }
}

/// A function such as `val () -> Done` would otherwise unify all the handlers that it is a case of.
fn unshare_closures(program: &mut Program, live: &Live) {
    let mut taken = IndexSet::new();
    for data in program.data.ids() {
        for tag in live.variants(program, data) {
            if let Some(function) = program.data[data].variants[tag].function
                && program.functions[function].body.size() <= SMALL
                && !taken.insert(function)
            {
                let copy = program.functions.push(program.functions[function].clone());
                program.data[data].variants[tag].function = Some(copy);
            }
        }
    }
}

/// Only primitives open a cell or a collection, so those stay as they are.
fn holders_of_closures(program: &Program) -> Table<DataId, bool> {
    let mut contents = program.contents();
    for (id, _) in program.data.iter().filter(|(_, data)| data.is_pointer()) {
        contents[id].clear();
    }
    let closures = program.data.iter().filter(|(_, data)| data.signature().is_some());
    reached(&reversed(&contents), closures.map(|(id, _)| id))
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Field(Tag, usize),
    Parameter,
    Result,
}

struct Class {
    /// Itself, if it stands for its class. An original type always does.
    parent: DataId,
    original: DataId,
    /// Those of an original type are original, and are not listed.
    parts: IndexMap<Part, Ty>,
}

/// The program's own types, and after them those that are being unified.
struct Classes<'a> {
    splits: &'a Table<DataId, bool>,
    all: Table<DataId, Class>,
}

impl<'a> Classes<'a> {
    fn new(program: &Program, splits: &'a Table<DataId, bool>) -> Self {
        let class = |id| Class { parent: id, original: id, parts: IndexMap::new() };
        Self { splits, all: program.data.ids().map(class).collect() }
    }

    fn fresh(&mut self, original: Ty) -> Ty {
        match original {
            Ty::Data(original) if self.splits[original] => {
                let parent = self.all.next_id();
                Ty::Data(self.all.push(Class { parent, original, parts: IndexMap::new() }))
            }
            _ => original,
        }
    }

    fn original(&self, ty: Ty) -> Ty {
        if let Ty::Data(data) = ty { Ty::Data(self.all[data].original) } else { ty }
    }

    fn root(&mut self, mut data: DataId) -> DataId {
        while self.all[data].parent != data {
            self.all[data].parent = self.all[self.all[data].parent].parent;
            data = self.all[data].parent;
        }
        data
    }

    fn unify(&mut self, a: Ty, b: Ty) {
        let mut pending = vec![(a, b)];
        while let Some(pair) = pending.pop() {
            let (Ty::Data(a), Ty::Data(b)) = pair else { continue };
            let (a, b) = (self.root(a), self.root(b));
            debug_assert_eq!(self.all[a].original, self.all[b].original);
            let (kept, merged) = if a.0 < b.0 { (a, b) } else { (b, a) };
            if kept != merged {
                self.all[merged].parent = kept;
                for (part, ty) in std::mem::take(&mut self.all[merged].parts) {
                    pending.push((self.part(kept, part, ty), ty));
                }
            }
        }
    }

    /// The type of a part of a class, which becomes `ty` if it has none yet.
    fn part(&mut self, root: DataId, part: Part, ty: Ty) -> Ty {
        if self.all[root].original == root {
            return self.original(ty);
        }
        *self.all[root].parts.entry(part).or_insert(ty)
    }

    fn has(&mut self, whole: Ty, part: Part, ty: Ty) {
        let root = self.root(whole.data());
        let known = self.part(root, part, ty);
        self.unify(known, ty);
    }

    fn has_fields(&mut self, whole: Ty, tag: Tag, fields: &[Atom]) {
        for (place, field) in fields.iter().enumerate() {
            self.has(whole, Part::Field(tag, place), field.ty());
        }
    }

    /// For a value that is built. The fields of a closure are the first parameters of its function.
    fn builds(&mut self, program: &Program, whole: DataId, tag: Tag) {
        let variant = &program.data[self.all[whole].original].variants[tag];
        let Some(Function { params, result, .. }) =
            variant.function.map(|id| &program.functions[id])
        else {
            return;
        };
        let (whole, (last, fields)) =
            (Ty::Data(whole), params.split_last().expect("it awaits one"));
        self.has_fields(whole, tag, &atoms(fields));
        self.has(whole, Part::Parameter, last.ty);
        self.has(whole, Part::Result, *result);
    }

    fn keep(&mut self, ty: Ty) {
        self.unify(ty, self.original(ty));
    }

    fn keep_signature(&mut self, function: &Function) {
        function.params.iter().for_each(|param| self.keep(param.ty));
        self.keep(function.result);
    }

    fn block(&mut self, program: &Program, block: &Block, ty: Ty) {
        for stmt in &block.stmts {
            match stmt {
                Stmt::Let(var, expr) => self.expr(program, expr, var.ty),
                Stmt::Unpack(value, tag, fields) => {
                    self.has_fields(value.ty(), *tag, &atoms(fields))
                }
            }
        }
        self.expr(program, &block.tail, ty);
    }

    fn expr(&mut self, program: &Program, expr: &Expr, ty: Ty) {
        expr.atoms(&mut |atom| {
            if let Atom::Const(Const::Tag(data, tag)) = *atom {
                self.builds(program, data, tag);
            }
        });
        match expr {
            Expr::Atom(atom) => self.unify(atom.ty(), ty),
            Expr::Construct(data, tag, fields) => {
                self.unify(Ty::Data(*data), ty);
                self.has_fields(ty, *tag, fields);
                self.builds(program, *data, *tag);
            }
            Expr::Call(Call { function, args }) => {
                let Function { params, result, .. } = &program.functions[*function];
                params.iter().zip(args).for_each(|(param, arg)| self.unify(param.ty, arg.ty()));
                self.unify(*result, ty);
            }
            Expr::Apply(closure, argument) => {
                self.has(closure.ty(), Part::Parameter, argument.ty());
                self.has(closure.ty(), Part::Result, ty);
            }
            Expr::Match(subject, arms) => {
                for arm in arms {
                    arm.tag.inspect(|&tag| self.has_fields(subject.ty(), tag, &atoms(&arm.fields)));
                    self.block(program, &arm.body, ty);
                }
            }
            Expr::Prim(prim, _) if prim.diverges() => {}
            Expr::Prim(..) | Expr::Perform(_) | Expr::Handle(_) => {
                expr.atoms(&mut |atom| self.keep(atom.ty()));
                expr.calls(&mut |call| self.keep_signature(&program.functions[call.function]));
                self.keep(ty);
            }
        }
    }

    /// Adds a type to the program for each class.
    fn declare(mut self, program: &mut Program) -> Types {
        let (ids, mut copies) = (Vec::from_iter(self.all.ids()), program.data.map(|_| 0));
        let is_new = |class: &Class, id| class.parent == id && class.original != id;
        for &id in &ids {
            if is_new(&self.all[id], id) {
                copies[self.all[id].original] += 1;
                if copies[self.all[id].original] > MOST_COPIES {
                    self.keep(Ty::Data(id));
                }
            }
        }
        let mut types = Types(Table::default());
        for &id in &ids {
            // A root comes before the others of its class.
            let data = match self.root(id) {
                root if root != id => types.0[root],
                _ if self.all[id].original == id => id,
                _ => program.data.push(program.data[self.all[id].original].clone()),
            };
            types.0.push(data);
        }
        for (id, class) in self.all.iter().filter(|&(id, class)| is_new(class, id)) {
            let data = &mut program.data[types.0[id]];
            if data.kind == DataKind::Plain {
                data.kind = DataKind::Private;
            }
            for (&part, &ty) in &class.parts {
                *match part {
                    Part::Field(tag, place) => &mut data.variants[tag].fields[place],
                    Part::Parameter => &mut data.signature_mut().parameter,
                    Part::Result => &mut data.signature_mut().result,
                } = types.resolve(ty);
            }
        }
        types
    }
}

/// What each of the types that were unified has become.
struct Types(Table<DataId, DataId>);

impl Types {
    fn resolve(&self, ty: Ty) -> Ty {
        if let Ty::Data(data) = ty { Ty::Data(self.0[data]) } else { ty }
    }
}
