//! Which operations each function may call.

use indexmap::{IndexMap, IndexSet};

use super::covered::Covered;
use super::flow::{Closure, Flow};
use crate::ir::*;
use crate::rewrite::prune::Live;

/// An operation on a fixed instance, or on one that is not known.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Operation {
    pub op: OpId,
    pub instance: Option<Const>,
    /// Whether it is on a local instance that the nearest handler has a case for.
    is_covered: bool,
}

impl Operation {
    pub fn new(op: OpId, instance: Atom) -> Self {
        let instance = if let Atom::Const(instance) = instance { Some(instance) } else { None };
        Self { instance, ..Self::on_any(op) }
    }

    pub fn on_any(op: OpId) -> Self {
        Self { op, instance: None, is_covered: false }
    }

    pub fn may_be(self, other: Self) -> bool {
        self.op == other.op && self.instance.zip(other.instance).is_none_or(|(a, b)| a == b)
    }
}

#[derive(Clone, Copy)]
pub enum Node {
    Function(FnId),
    /// Of this case of a handler that is still there.
    Continuation(FnId),
}

impl Node {
    fn index(self) -> usize {
        match self {
            Self::Function(function) => 2 * function.0 as usize,
            Self::Continuation(case) => 2 * case.0 as usize + 1,
        }
    }
}

impl From<Closure> for Node {
    fn from(closure: Closure) -> Self {
        match closure {
            Closure::Built(_, function) => Self::Function(function),
            Closure::Continuation(case, _) => Self::Continuation(case),
        }
    }
}

pub struct Dirt {
    pub flow: Flow,
    /// Those of all handlers.
    pub cases: Vec<Case>,
    /// By the index of the node.
    operations: Vec<Vec<Operation>>,
    /// The continuations of the cases that only their handlers call.
    continuations: IndexSet<Var>,
}

/// For each node, those that get its operations, less the ones that a handler surely takes.
type Callers = Vec<Vec<(usize, IndexSet<Operation>)>>;

impl Dirt {
    pub fn new(program: &Program, live: &Live) -> Self {
        let nodes = 2 * program.functions.len();
        let (flow, continuations) = (Flow::new(program, live), own_continuations(program, live));
        let mut dirt =
            Self { flow, cases: Vec::new(), operations: vec![Vec::new(); nodes], continuations };
        let mut callers: Callers = vec![Vec::new(); nodes];
        let mut sources = IndexMap::<Operation, Vec<usize>>::new();
        let covered = Covered::new(program, live);

        let plain = |caller: Node| (caller.index(), IndexSet::new());
        for function in live.functions() {
            let node = Node::Function(function);
            program.functions[function].body.exprs(&mut |expr| match expr {
                Expr::Perform(perform) => {
                    let is_covered = covered.contains(function, perform);
                    let operation =
                        Operation { is_covered, ..Operation::new(perform.op, perform.instance) };
                    sources.entry(operation).or_default().push(node.index());
                }
                Expr::Call(call) => {
                    callers[Node::Function(call.function).index()].push(plain(node))
                }
                Expr::Apply(closure, _) if !dirt.is_own_continuation(*closure) => {
                    for closure in dirt.flow.closures(*closure) {
                        callers[Node::from(closure).index()].push(plain(node));
                    }
                }
                Expr::Handle(handle) => {
                    dirt.cases.extend_from_slice(&handle.cases);
                    // What leaves the handler has a node of its own, which its continuations share.
                    let whole = callers.len();
                    callers.push(
                        handle
                            .cases
                            .iter()
                            .map(|case| plain(Node::Continuation(case.call.function)))
                            .collect(),
                    );
                    callers[whole].push(plain(node));
                    for (part, taken) in parts(handle) {
                        callers[Node::Function(part).index()].push((whole, taken));
                    }
                }
                _ => {}
            });
        }
        // For each node, the last operation that reached it.
        let mut reached = vec![usize::MAX; callers.len()];
        for (number, (operation, mut pending)) in sources.into_iter().enumerate() {
            while let Some(node) = pending.pop() {
                if std::mem::replace(&mut reached[node], number) == number {
                    continue;
                }
                // The handlers' own nodes have the indices that later functions will get.
                if node < nodes {
                    dirt.operations[node].push(operation);
                }
                for (caller, taken) in &callers[node] {
                    if reached[*caller] != number && !taken.contains(&operation) {
                        pending.push(*caller);
                    }
                }
            }
        }
        dirt
    }

    pub fn of(&self, node: Node) -> &[Operation] {
        self.operations.get(node.index()).map_or(&[], Vec::as_slice)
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
}

pub fn continuation(program: &Program, case: FnId) -> Var {
    *program.functions[case].params.last().expect("a case takes its continuation")
}

/// The functions of a handler, each with the operations that the handler surely takes from it.
fn parts(handle: &Handle) -> impl Iterator<Item = (FnId, IndexSet<Operation>)> {
    let cases = handle.cases.iter().map(|case| Operation::new(case.op, case.instance));
    let taken = cases.map(|own| Operation { is_covered: own.instance.is_none(), ..own }).collect();
    let outside = handle.cases.iter().map(|case| &case.call).chain(Some(&handle.value));
    outside.map(|call| (call.function, IndexSet::new())).chain(Some((handle.body.function, taken)))
}

fn own_continuations(program: &Program, live: &Live) -> IndexSet<Var> {
    let (mut cases, mut called) = (IndexSet::new(), IndexSet::new());
    for function in live.functions() {
        program.functions[function].body.exprs(&mut |expr| match expr {
            Expr::Handle(handle) => {
                cases.extend(handle.cases.iter().map(|case| case.call.function))
            }
            Expr::Call(call) => _ = called.insert(call.function),
            _ => {}
        });
    }
    cases
        .iter()
        .filter(|case| !called.contains(*case))
        .map(|&case| continuation(program, case))
        .collect()
}
