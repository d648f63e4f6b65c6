//! Which Rust values a program may hold twice.
//!
//! It follows each path through each function, and marks a value when something keeps it. Any use of
//! it after that is of a second pointer. What a function does with each parameter is found by going
//! over the program until nothing changes.

use std::collections::{HashMap, HashSet};

use base::table::Table;
use indexmap::IndexSet;

use crate::interface::Use;
use crate::ir::*;

/// What the host calls do.
#[derive(Default)]
pub struct Hosts {
    pub uses: HashMap<HostId, Vec<Use>>,
    /// Their results may be parts of other values.
    pub finding: HashSet<HostId>,
}

#[derive(Default)]
pub struct Shared {
    /// One may be used after it is kept.
    pub twice: IndexSet<Foreign>,
    /// One may be kept while a resource or a top-level variable still has it.
    pub stored: IndexSet<Foreign>,
    /// One may be used after it is offered.
    pub reused: IndexSet<Foreign>,
    /// That resource or variable may be a module's, which outlasts the call.
    pub at_top: IndexSet<Foreign>,
    /// One that is a part of another value may be more than lent.
    pub parts: IndexSet<Foreign>,
    /// So may the argument of an export.
    pub arguments: IndexSet<Foreign>,
}

/// `exports` are the functions whose results Rust gets to own.
pub fn shared(
    program: &Program,
    hosts: &Hosts,
    exports: &[FnId],
    watched: &IndexSet<Foreign>,
) -> Shared {
    if watched.is_empty() {
        return Shared::default();
    }
    let mut search = Search::new(program, hosts, watched);
    // A write takes marks away, so all else can be found only once it is known what writes.
    search.settle();
    search.summaries.rows_mut().for_each(|summary| summary.result = Holders::default());
    search.shared = Shared::default();
    search.settle();
    let Search { mut shared, summaries, with_state, contents, .. } = search;
    for &entry in exports.iter().chain(&program.entries[..1]) {
        let (Function { params, result, .. }, summary) =
            (&program.functions[entry], &summaries[entry]);
        shared.parts.extend(contents.of(*result).filter(|_| summary.result.is_part));
        let taken = params.iter().zip(&summary.params).filter(|(_, used)| **used != Use::Lent);
        shared.arguments.extend(taken.flat_map(|(param, _)| contents.of(param.ty)));
    }
    if program.is_module {
        let mut read = shared.stored.clone();
        for &entry in exports.iter().filter(|&&entry| summaries[entry].result.is_stored) {
            read.extend(contents.of(program.functions[entry].result));
        }
        let at_top = program.globals.rows().flat_map(|&ty| with_state.of(ty));
        shared.at_top = at_top.filter(|ty| read.contains(ty)).collect();
    }
    shared
}

/// Whether top-level state can hold any Rust value.
pub fn can_store(program: &Program) -> bool {
    let (mut pending, mut seen): (Vec<_>, HashSet<_>) =
        (program.globals.rows().map(|&ty| (ty, false)).collect(), HashSet::new());
    while let Some((ty, is_state)) = pending.pop() {
        match ty {
            Ty::Opaque(_) if is_state => return true,
            Ty::Data(data) if seen.insert((data, is_state)) => {
                let Data { kind, variants, .. } = &program.data[data];
                // A continuation is a function, and may hold anything.
                if is_state && program.data[data].signature().is_some() {
                    return true;
                }
                let fields = variants.iter().flat_map(|variant| &variant.fields);
                pending.extend(fields.map(|&ty| (ty, is_state || *kind == DataKind::Cell)));
            }
            _ => {}
        }
    }
    false
}

/// The watched types that the values of each type can hold.
struct Contents(HashMap<Ty, Vec<Foreign>>);

impl Contents {
    fn new(program: &Program, watched: &IndexSet<Foreign>, through_cells: bool) -> Self {
        let mut holders = HashMap::<Ty, Vec<Ty>>::new();
        for (id, data) in program.data.iter() {
            let fields = data.variants.iter().flat_map(|variant| &variant.fields);
            for &field in fields.filter(|_| through_cells || data.kind != DataKind::Cell) {
                holders.entry(field).or_default().push(Ty::Data(id));
            }
        }
        let mut contents = HashMap::<Ty, Vec<Foreign>>::new();
        for &foreign in watched {
            let mut pending = vec![Ty::Opaque(foreign)];
            while let Some(ty) = pending.pop() {
                let held = contents.entry(ty).or_default();
                if held.last() != Some(&foreign) {
                    held.push(foreign);
                    pending.extend(holders.get(&ty).into_iter().flatten());
                }
            }
        }
        Self(contents)
    }

    fn of(&self, ty: Ty) -> impl Iterator<Item = Foreign> {
        self.0.get(&ty).into_iter().flatten().copied()
    }

    fn any(&self, ty: Ty) -> bool {
        self.0.contains_key(&ty)
    }
}

/// What a call of a function may do.
#[derive(Clone, Default, PartialEq)]
struct Summary {
    params: Vec<Use>,
    result: Holders,
    /// It replaces the state of a resource that holds such values.
    writes: bool,
    /// It calls an operation that some case resumes twice.
    forks: bool,
}

/// What else may hold a value.
#[derive(Clone, Copy, Default, PartialEq)]
struct Holders {
    /// A resource or a top-level variable.
    is_stored: bool,
    /// The Rust value that it is in.
    is_part: bool,
}

impl Holders {
    fn or(self, other: Self) -> Self {
        Self {
            is_stored: self.is_stored || other.is_stored,
            is_part: self.is_part || other.is_part,
        }
    }
}

/// A value, or the field of one that the path leads to.
#[derive(Clone, PartialEq)]
struct Place {
    root: Root,
    path: Vec<usize>,
    ty: Ty,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Root {
    Var(Var),
    Global(GlobalId),
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Used(Use),
    /// A resource has it too, until that is next written.
    Stored,
    /// So has a continuation that runs again.
    Forked,
    Part,
}

type Marks = HashMap<Root, Vec<(Vec<usize>, Mark)>>;

struct Search<'a> {
    program: &'a Program,
    hosts: &'a Hosts,
    contents: Contents,
    with_state: Contents,
    summaries: Table<FnId, Summary>,
    /// The functions of each operation's cases.
    cases: HashMap<OpId, Vec<FnId>>,
    /// Those that run under a handler or as a part of one.
    handled: HashSet<FnId>,
    continuations: HashSet<Ty>,
    forking: HashSet<OpId>,
    shared: Shared,
    /// Of the current function: its summary so far, and what each variable may be or hold.
    summary: Summary,
    places: HashMap<Var, Vec<Place>>,
    marks: Marks,
}

impl<'a> Search<'a> {
    fn new(program: &'a Program, hosts: &'a Hosts, watched: &IndexSet<Foreign>) -> Self {
        let mut search = Self {
            program,
            hosts,
            contents: Contents::new(program, watched, false),
            with_state: Contents::new(program, watched, true),
            summaries: program.functions.map(|function| Summary {
                params: vec![Use::Lent; function.params.len()],
                ..Summary::default()
            }),
            cases: HashMap::new(),
            handled: HashSet::new(),
            continuations: HashSet::new(),
            forking: HashSet::new(),
            shared: Shared::default(),
            summary: Summary::default(),
            places: HashMap::new(),
            marks: Marks::new(),
        };
        for function in program.functions.rows() {
            function.body.exprs(&mut |expr| {
                let Expr::Handle(handle) = expr else { return };
                search.handled.extend([handle.body.function, handle.value.function]);
                for Case { op, call, .. } in &handle.cases {
                    search.handled.insert(call.function);
                    let Function { params, body, .. } = &program.functions[call.function];
                    let k = params[params.len() - 1];
                    search.cases.entry(*op).or_default().push(call.function);
                    search.continuations.insert(k.ty);
                    search.forking.extend((resumptions(body, k) > 1).then_some(*op));
                }
            });
        }
        search
    }

    fn settle(&mut self) {
        while self.program.functions.ids().rev().filter(|&id| self.function(id)).count() > 0 {}
    }

    /// Goes over a function, and says whether that has changed its summary.
    fn function(&mut self, id: FnId) -> bool {
        let Function { params, body, .. } = &self.program.functions[id];
        (self.summary, self.places, self.marks) = Default::default();
        params.iter().for_each(|&param| self.fresh(param));
        self.summary.result = self.block(body).or(self.summaries[id].result);
        let used = |&param| {
            let marks = self.marks.get(&Root::Var(param)).into_iter().flatten();
            let uses =
                marks.filter_map(|mark| if let Mark::Used(it) = mark.1 { Some(it) } else { None });
            uses.max().unwrap_or(Use::Lent)
        };
        self.summary.params = params.iter().map(used).collect();
        // The result of a case goes to whoever resumed, which is not followed.
        if self.summary.result.is_part && self.handled.contains(&id) {
            self.shared.parts.extend(self.contents.of(self.program.functions[id].result));
        }
        self.summary != std::mem::replace(&mut self.summaries[id], self.summary.clone())
    }

    fn fresh(&mut self, var: Var) {
        if self.contents.any(var.ty) {
            let place = Place { root: Root::Var(var), path: Vec::new(), ty: var.ty };
            self.places.insert(var, vec![place]);
        }
    }

    fn places(&self, atoms: &[Atom]) -> Vec<Place> {
        let vars = atoms.iter().filter_map(|atom| self.places.get(&atom.var()?));
        vars.flatten().cloned().collect()
    }

    /// The fields of a value that has its own place are apart from one another.
    fn open(&mut self, value: Atom, fields: &[Var]) {
        self.touch(value, Use::Lent);
        for (index, &field) in fields.iter().enumerate().filter(|it| self.contents.any(it.1.ty)) {
            let mut places = self.places(&[value]);
            for place in places.iter_mut().filter(|place| place.ty == value.ty()) {
                place.path.push(index);
                place.ty = field.ty;
            }
            self.places.insert(field, places);
        }
    }

    fn block(&mut self, block: &Block) -> Holders {
        for stmt in &block.stmts {
            match stmt {
                Stmt::Unpack(value, _, fields) => self.open(*value, fields),
                Stmt::Let(var, expr) => self.bind(*var, expr),
            }
        }
        self.expr(&block.tail)
    }

    fn bind(&mut self, var: Var, expr: &Expr) {
        let places = match expr {
            Expr::Atom(atom) => self.places(&[*atom]),
            Expr::Construct(_, _, fields) => self.places(fields),
            // What an operation does with the state is judged where it is called.
            Expr::Prim(Prim::ReadCell, _) => Vec::new(),
            &Expr::Prim(Prim::ReadGlobal(global), _) if self.contents.any(var.ty) => {
                vec![Place { root: Root::Global(global), path: Vec::new(), ty: var.ty }]
            }
            _ => {
                let Holders { is_stored, is_part } = self.expr(expr);
                self.fresh(var);
                let marks = [is_stored.then_some(Mark::Stored), is_part.then_some(Mark::Part)];
                for mark in marks.into_iter().flatten() {
                    self.marks.entry(Root::Var(var)).or_default().push((Vec::new(), mark));
                }
                return;
            }
        };
        self.places.insert(var, places);
    }

    fn expr(&mut self, expr: &Expr) -> Holders {
        match expr {
            Expr::Atom(atom) => self.give(&[*atom]),
            Expr::Construct(_, _, fields) => self.give(fields),
            Expr::Prim(prim, args) => {
                for (place, &arg) in args.iter().enumerate() {
                    let used = match prim {
                        Prim::Host(host) => {
                            self.hosts.uses.get(host).map_or(Use::Lent, |it| it[place])
                        }
                        _ if prim.consumes(place) => Use::Kept,
                        // An item of a collection may come out.
                        Prim::Library(_) | Prim::Optional(..) => Use::Offered,
                        _ => Use::Lent,
                    };
                    self.touch(arg, used);
                }
                let is_part = matches!(prim, Prim::Host(host) if self.hosts.finding.contains(host));
                Holders { is_stored: matches!(prim, Prim::ReadGlobal(_)), is_part }
            }
            Expr::Call(call) => self.call(call),
            Expr::Apply(function, argument) => {
                let variants = &self.program.data[function.ty().data()].variants;
                let called = variants.iter().filter_map(|variant| variant.function);
                let is_resumed = self.continuations.contains(&function.ty());
                let (mut held, mut given) =
                    (Use::Lent, if is_resumed { Use::Kept } else { Use::Lent });
                let mut all = Summary::default();
                for summary in called.map(|function| &self.summaries[function]) {
                    let Some((last, fields)) = summary.params.split_last() else { continue };
                    (held, given) = (fields.iter().copied().fold(held, Use::max), given.max(*last));
                    (all.result, all.writes) =
                        (all.result.or(summary.result), all.writes | summary.writes);
                }
                all.params = vec![held, given];
                self.follow(&all, &[*function, *argument])
            }
            Expr::Match(subject, arms) => {
                let (before, mut after, mut holders) =
                    (self.marks.clone(), Marks::new(), Holders::default());
                for arm in arms {
                    self.marks = before.clone();
                    self.open(*subject, &arm.fields);
                    holders = holders.or(self.block(&arm.body));
                    for (root, marks) in std::mem::take(&mut self.marks) {
                        let all = after.entry(root).or_default();
                        marks.into_iter().for_each(|mark| add(all, mark));
                    }
                }
                self.marks = after;
                holders
            }
            Expr::Perform(perform) => {
                let Op { parameter, result, answer, .. } = self.program.ops[perform.op];
                let cases = self.cases.get(&perform.op).into_iter().flatten();
                let used = cases.chain([&answer]).filter_map(|&function| {
                    self.summaries[function].params.iter().rev().nth(1).copied()
                });
                let has_state = self.with_state.any(perform.resource.ty());
                let summary = Summary {
                    params: vec![used.max().unwrap_or(Use::Lent)],
                    result: Holders {
                        is_stored: has_state && self.contents.any(result),
                        is_part: false,
                    },
                    writes: has_state && self.contents.any(parameter),
                    forks: self.forking.contains(&perform.op),
                };
                self.follow(&summary, &[perform.parameter])
            }
            Expr::Handle(handle) => {
                let body = Summary { forks: false, ..self.summaries[handle.body.function].clone() };
                let holders = self.follow(&body, &handle.body.args);
                let calls = handle.cases.iter().map(|case| &case.call).chain([&handle.value]);
                calls.fold(holders, |holders, call| holders.or(self.call(call)))
            }
        }
    }

    fn call(&mut self, call: &Call) -> Holders {
        self.follow(&self.summaries[call.function].clone(), &call.args)
    }

    fn follow(&mut self, callee: &Summary, args: &[Atom]) -> Holders {
        if callee.writes {
            self.summary.writes = true;
            self.marks.values_mut().for_each(|marks| marks.retain(|mark| mark.1 != Mark::Stored));
        }
        for (&arg, &used) in args.iter().zip(&callee.params) {
            self.touch(arg, used);
        }
        if callee.forks {
            self.summary.forks = true;
            for place in self.places.values().flatten() {
                add(self.marks.entry(place.root).or_default(), (Vec::new(), Mark::Forked));
            }
        }
        callee.result
    }

    /// Keeps the atoms in a result.
    fn give(&mut self, atoms: &[Atom]) -> Holders {
        let places = self.places(atoms);
        places.iter().fold(Holders::default(), |all, place| all.or(self.mark(place, Use::Kept)))
    }

    fn touch(&mut self, atom: Atom, used: Use) {
        for place in self.places(&[atom]) {
            let Holders { is_stored, is_part } = self.mark(&place, used);
            if is_part && used != Use::Lent {
                self.shared.parts.extend(self.contents.of(place.ty));
            }
            match (is_stored, used) {
                (true, Use::Kept) => self.shared.stored.extend(self.contents.of(place.ty)),
                (true, Use::Offered) => self.shared.reused.extend(self.contents.of(place.ty)),
                _ => {}
            }
        }
    }

    /// Notes a use of the place.
    fn mark(&mut self, place: &Place, used: Use) -> Holders {
        let marks = self.marks.entry(place.root).or_default();
        let (mut is_stored, mut is_part) = (matches!(place.root, Root::Global(_)), false);
        let overlaps = |path: &[usize]| path.iter().zip(&place.path).all(|(a, b)| a == b);
        for (_, mark) in marks.iter().filter(|(path, _)| overlaps(path)) {
            let types = self.contents.of(place.ty);
            match mark {
                Mark::Used(Use::Kept) => self.shared.twice.extend(types),
                Mark::Forked if used == Use::Kept => self.shared.twice.extend(types),
                Mark::Forked | Mark::Used(_) => self.shared.reused.extend(types),
                Mark::Stored => is_stored = true,
                Mark::Part => is_part = true,
            }
        }
        if used != Use::Lent {
            add(marks, (place.path.clone(), Mark::Used(used)));
        }
        Holders { is_stored, is_part }
    }
}

fn add<T: PartialEq>(marks: &mut Vec<T>, mark: T) {
    if !marks.contains(&mark) {
        marks.push(mark);
    }
}

/// The most times that a path through the block applies the continuation.
fn resumptions(block: &Block, k: Var) -> usize {
    let count = |expr: &Expr| match expr {
        Expr::Apply(function, _) => usize::from(function.var() == Some(k)),
        _ => expr.arms().iter().map(|arm| resumptions(&arm.body, k)).max().unwrap_or(0),
    };
    let bound =
        block.stmts.iter().map(|stmt| if let Stmt::Let(_, expr) = stmt { count(expr) } else { 0 });
    bound.sum::<usize>() + count(&block.tail)
}
