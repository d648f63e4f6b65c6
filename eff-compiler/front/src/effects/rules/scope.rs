//! Gathering a computation's dirt, and watching the edges of the scopes in which instances are made.

use base::collections::*;
use base::source::Span;

use super::{Inference, Inferred, Ty};
use crate::effects::graph::{
    Edge, Guard, Mark, Node, NodeKind, Scope, ScopeId, ScopeKind, Target, Test, Watch,
};
use crate::effects::shape::Sort;
use crate::effects::trail::{Step, Trail};

/// The scopes around the term that is being visited.
#[derive(Default)]
pub struct Scopes {
    open: Vec<Open>,
    /// Whether any of them may repeat. If none does, no handler surrounds the term.
    repeating: bool,
    /// How much dirt preceded the first resource that can hold an instance, if one was made since
    /// the innermost scope that may repeat began.
    first_store: Option<usize>,
}

struct Open {
    mark: Mark,
    dirt: usize,
    repeating: bool,
    first_store: Option<usize>,
}

impl Scopes {
    pub fn current(&self) -> ScopeId {
        self.open.last().map_or(ScopeId::PROGRAM, |open| open.mark.scope)
    }
}

impl Inference<'_> {
    /// Infers `body` in a scope, and leaves its dirt with that of the computation around it.
    pub(super) fn within(
        &mut self,
        kind: ScopeKind,
        span: Span,
        body: impl FnOnce(&mut Self) -> Inferred,
    ) -> Inferred {
        let depth = self.scopes.open.len();
        self.open(kind, span);
        let result = body(self)?;
        // `before_new` may have opened more scopes, which end with this one.
        while self.scopes.open.len() > depth {
            self.close(Some(&result))?;
        }
        Ok(result)
    }

    /// Infers `body` in a scope, and returns its dirt too.
    pub(super) fn isolated(
        &mut self,
        kind: ScopeKind,
        span: Span,
        body: impl FnOnce(&mut Self) -> Inferred,
    ) -> Inferred<(Ty, Node)> {
        let start = self.dirt.len();
        let result = self.within(kind, span, body)?;
        Ok((result, self.take_dirt(start)))
    }

    /// Infers a value that is to be generalised. What leaves this scope goes to that of each use.
    pub(super) fn generalisable(
        &mut self,
        span: Span,
        body: impl FnOnce(&mut Self) -> Inferred<()>,
    ) -> Inferred<()> {
        let first_store = self.scopes.first_store;
        self.open(ScopeKind::Function, span);
        body(self)?;
        self.close(None)?;
        self.scopes.first_store = first_store;
        Ok(())
    }

    pub(super) fn add_dirt(&mut self, dirt: Node, step: Option<Step>) {
        if dirt != Node::EMPTY {
            let trail = step.map_or(Trail::EMPTY, |step| self.graph.trails.step(step));
            self.dirt.push((dirt, trail));
        }
    }

    /// Removes the dirt gathered from the index `start` on, and gives its union.
    pub(super) fn take_dirt(&mut self, start: usize) -> Node {
        if self.dirt.len() == start {
            return Node::EMPTY;
        }
        let union = self.graph.variable(Sort::Dirt);
        for (part, trail) in self.dirt.split_off(start) {
            self.graph.add(Edge::plain(part, union, trail));
        }
        union
    }

    /// Prepares for an instance to be made, perhaps after one more call.
    ///
    /// A handler outside the scope can resume an earlier call many times. Each resumption makes an
    /// instance of its own, but they all share the resources made before that call, which must
    /// therefore count as outside.
    pub(super) fn before_new(&mut self, span: Span, after_call: bool) {
        let interrupted = |store: usize| after_call || self.dirt.len() > store;
        if self.scopes.repeating && self.scopes.first_store.is_some_and(interrupted) {
            self.open(ScopeKind::Resumable, span);
        }
    }

    /// Notes whether an instance made since the mark has a resource that can hold other instances.
    pub(super) fn note_stores(&mut self, since: Mark) {
        let mut made = self.graph.instances_since(since).map(|id| &self.graph.instances[id]);
        if made.any(|instance| instance.signature.is_some() && !instance.answered.is_empty()) {
            self.scopes.first_store.get_or_insert(self.dirt.len());
        }
    }

    fn open(&mut self, kind: ScopeKind, span: Span) {
        let Scopes { repeating, first_store, .. } = self.scopes;
        let (mark, parent) = (self.graph.mark(), self.scopes.current());
        self.graph.scopes.push(Scope { kind, span, parent, watch: None });
        self.scopes.open.push(Open { mark, dirt: self.dirt.len(), repeating, first_store });
        if kind.repeats() || kind == ScopeKind::Body {
            (self.scopes.repeating, self.scopes.first_store) = (true, None);
        }
    }

    fn close(&mut self, result: Option<&[Node]>) -> Inferred<()> {
        let open = self.scopes.open.pop().expect("a scope is open");
        self.scopes.repeating = open.repeating;
        self.scopes.first_store = open.first_store.or(self.scopes.first_store.map(|_| open.dirt));
        match result {
            Some(result) if self.graph.instances.next_id() > open.mark.instance => {
                self.watch(&open, result)
            }
            _ => Ok(()),
        }
    }

    fn watch(&mut self, open: &Open, result: &[Node]) -> Inferred<()> {
        let (scope, inner) = (open.mark.scope, self.take_dirt(open.dirt));
        let contents = if inner == Node::EMPTY { self.graph.variable(Sort::Dirt) } else { inner };
        let free = self.free_nodes(open.mark)?;
        let graph = &mut self.graph;
        let (outer, run) = (graph.variable(Sort::Dirt), graph.node(NodeKind::Run));
        let mask = Guard {
            test: Test::Confined(scope),
            region: Vec::new(),
            span: graph.scopes[scope].span,
        };
        graph.add(Edge { guards: vec![mask], ..Edge::plain(contents, outer, Trail::EMPTY) });
        graph.add(Edge::plain(run, outer, Trail::EMPTY));
        let (result, outgoing, free) =
            (graph.mentions(result), graph.mentions(&[outer]), graph.mentions(&free));
        graph.scopes[scope].watch = Some(Watch { result, outgoing, free, run, contents });
        self.add_dirt(outer, None);
        Ok(())
    }

    /// The older slots that the constraints since `mark` touch: the part of the context in use.
    fn free_nodes(&mut self, mark: Mark) -> Inferred<Vec<Node>> {
        self.graph.spend((self.graph.edges.len() - mark.edge) / 4)?;
        let mut free = Vec::new();
        for edge in &self.graph.edges[mark.edge..] {
            if edge.from.0 < mark.node.0 {
                free.push(edge.from);
            }
            match edge.to {
                Target::Node(to) if to.0 < mark.node.0 => free.push(to),
                _ => {}
            }
            for guard in &edge.guards {
                free.push_all(guard.region.iter().copied().filter(|&node| node < mark.node));
            }
        }
        free.order_by(|&var| var);
        free.dedup();
        free.retain(|&node| {
            matches!(self.graph.nodes[node], NodeKind::Variable(_) | NodeKind::Stated(..))
        });
        Ok(free)
    }
}
