//! Which operations each function may call.
//!
//! A closure is taken to be any of those of its type that the program builds.

use crate::backend::hash::{Map, Set};
use crate::backend::ir::*;
use crate::backend::prune::Live;

/// An operation on a fixed instance, or on one that is not known.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Operation {
    pub op: OpId,
    pub instance: Option<Const>,
}

impl Operation {
    pub fn new(op: OpId, instance: Atom) -> Self {
        Self {
            op,
            instance: if let Atom::Const(instance) = instance { Some(instance) } else { None },
        }
    }

    pub fn may_be(self, other: Self) -> bool {
        self.op == other.op && self.instance.zip(other.instance).is_none_or(|(a, b)| a == b)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    Function(FnId),
    Closures(DataId),
    /// The continuations of this closure type, of handlers that are still there. They have no variant yet.
    Continuations(DataId),
}

pub struct Dirt {
    operations: Map<Node, Vec<Operation>>,
    /// The variants that are built of each closure type.
    closures: Map<DataId, Vec<(Tag, FnId)>>,
    /// The continuations of the cases that only their handlers call.
    continuations: Set<Var>,
}

/// For each node, those that get its operations, less the ones that a handler surely takes.
type Callers = Map<Node, Vec<(Node, Vec<Operation>)>>;

impl Dirt {
    pub fn new(program: &Program, live: &Live) -> Self {
        let mut dirt = Self {
            operations: Map::default(),
            closures: Map::default(),
            continuations: Set::default(),
        };
        let mut callers = Callers::default();
        let mut edge =
            |callee, caller, taken| callers.entry(callee).or_default().push((caller, taken));
        let mut pending = Vec::new();
        let mut called = Vec::new();
        for function in live.functions() {
            program.functions[function].body.exprs(&mut |expr| {
                if let Expr::Call(call) = expr {
                    called.extend(program.functions[call.function].params.last());
                }
                let Expr::Handle(handle) = expr else { return };
                dirt.continuations.extend(
                    handle.cases.iter().map(|case| continuation(program, case.call.function)),
                );
                let continuations = handle.cases.iter().map(|case| {
                    Node::Continuations(continuation(program, case.call.function).ty.data())
                });
                for node in continuations.chain([Node::Function(function)]) {
                    parts(handle).for_each(|(part, taken)| edge(Node::Function(part), node, taken));
                }
            });
        }
        called.iter().for_each(|k| _ = dirt.continuations.remove(k));
        for function in live.functions() {
            let node = Node::Function(function);

            program.functions[function].body.exprs(&mut |expr| match expr {
                Expr::Perform(perform) => {
                    pending.push((node, Operation::new(perform.op, perform.instance)))
                }
                Expr::Call(call) => edge(Node::Function(call.function), node, Vec::new()),
                Expr::Apply(closure, _) if !dirt.is_own_continuation(*closure) => {
                    edge(Node::Closures(closure.ty().data()), node, Vec::new())
                }
                _ => {}
            });
        }
        for (id, data) in program.data.iter().filter(|(_, data)| data.signature().is_some()) {
            let built = live
                .variants(program, id)
                .into_iter()
                .filter_map(|tag| Some((tag, data.variants[tag].function?)));
            let built = dirt.closures.entry(id).or_insert(built.collect());
            built.iter().for_each(|&(_, function)| {
                edge(Node::Function(function), Node::Closures(id), Vec::new())
            });
            edge(Node::Continuations(id), Node::Closures(id), Vec::new());
        }
        let mut seen = Set::default();
        while let Some((node, operation)) = pending.pop() {
            if seen.insert((node, operation)) {
                dirt.operations.entry(node).or_default().push(operation);
                let reached = callers
                    .get(&node)
                    .into_iter()
                    .flatten()
                    .filter(|(_, taken)| !taken.contains(&operation));
                pending.extend(reached.map(|&(caller, _)| (caller, operation)));
            }
        }
        dirt
    }

    pub fn of(&self, node: Node) -> &[Operation] {
        self.operations.get(&node).map_or(&[], Vec::as_slice)
    }

    /// The operations that can leave the handler, or that its cases call.
    pub fn of_handle(&self, handle: &Handle) -> impl Iterator<Item = Operation> {
        parts(handle).flat_map(|(part, taken)| {
            self.of(Node::Function(part))
                .iter()
                .copied()
                .filter(move |operation| !taken.contains(operation))
        })
    }

    /// A case's own continuation calls nothing that its handler is not already charged with.
    pub fn is_own_continuation(&self, closure: Atom) -> bool {
        closure.var().is_some_and(|var| self.continuations.contains(&var))
    }

    pub fn closures(&self, data: DataId) -> &[(Tag, FnId)] {
        &self.closures[&data]
    }
}

pub fn continuation(program: &Program, case: FnId) -> Var {
    *program.functions[case].params.last().expect("a case takes its continuation")
}

/// The functions of a handler, each with the operations that the handler surely takes from it.
fn parts(handle: &Handle) -> impl Iterator<Item = (FnId, Vec<Operation>)> {
    let cases = handle.cases.iter().map(|case| Operation::new(case.op, case.instance));
    let taken = cases.filter(|operation| operation.instance.is_some()).collect();
    let outside = handle.cases.iter().map(|case| &case.call).chain([&handle.value]);
    outside.map(|call| (call.function, Vec::new())).chain([(handle.body.function, taken)])
}
