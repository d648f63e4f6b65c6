//! Let, Fresh and Hide: gathering a computation's dirt, and the scopes of the names that it spends.
//!
//! A name is in scope in the rest of its extent, and as far back as the last call with dirt. A
//! handler could resume that call twice, and so run the `new` twice, so nothing older may know the
//! name. At the top of the program there is no handler, and a name is in scope everywhere.

use base::source::Span;

use super::{Inference, Inferred};
use crate::effects::decoration::Decoration;
use crate::effects::derivation::{Block, Rule};
use crate::effects::graph::{Edge, Extent, Mark};
use crate::effects::member::{ExtentId, NameId, Node};
use crate::effects::scheme::Use;
use crate::effects::slots::Sort;
use crate::effects::trail::{ExtentKind, Step, Trail};

/// The computation that the term is a part of.
pub struct Run {
    pub extent: ExtentId,
    /// Whether no handler can be around it.
    pub is_top: bool,
    /// No call with dirt has been made since this node.
    pub quiet_since: Node,
    /// The dirt of its calls so far.
    pub dirt: Vec<(Node, Trail)>,
}

impl Run {
    pub fn at(&self, span: Span) -> Use {
        Use { span, extent: self.extent, quiet_since: self.quiet_since }
    }
}

/// A moment in a [`Run`].
#[derive(Clone, Copy)]
pub struct Start {
    calls: usize,
    name: NameId,
    quiet_since: Node,
}

/// Where the result and the dirt of an extent go. Both are made before it starts.
pub struct Exit<'a> {
    pub result: &'a Decoration,
    pub dirt: Node,
    pub step: Option<Step>,
}

impl Inference<'_> {
    /// App: the computation makes a call with this dirt.
    pub(super) fn call(&mut self, dirt: Node, step: Option<Step>) {
        self.record(|| Rule::App(dirt));
        self.add_dirt(dirt, step);
    }

    /// SubComp: the computation is taken to have this dirt.
    pub(super) fn add_dirt(&mut self, dirt: Node, step: Option<Step>) {
        if !self.graph.is_empty(dirt) {
            let trail = self.trail(step);
            self.run.dirt.push((dirt, trail));
            if !self.run.is_top {
                self.run.quiet_since = self.graph.next_node();
            }
        }
    }

    pub(super) fn start(&self) -> Start {
        let (calls, name) = (self.run.dirt.len(), self.graph.tables.names.next_id());
        Start { calls, name, quiet_since: self.run.quiet_since }
    }

    /// Forgets the calls since `start`, which are known to have no dirt.
    pub(super) fn forget_calls(&mut self, start: Start) {
        self.run.dirt.truncate(start.calls);
        self.run.quiet_since = start.quiet_since;
    }

    /// Moves the dirt of the calls since `start` to `to`, and tells whether there were any.
    pub(super) fn gather(&mut self, start: Start, to: Node, step: Option<Step>) -> bool {
        let calls = self.run.dirt.split_off(start.calls);
        let made = start.name..self.graph.tables.names.next_id();
        let hides = (!made.is_empty()).then_some((made, self.run.extent));
        let last = if calls.is_empty() { Trail::EMPTY } else { self.trail(step) };
        for &(dirt, trail) in &calls {
            let trail = self.graph.trails.join(trail, last);
            self.graph.add(Edge { hides: hides.clone(), ..Edge::plain(dirt, to, trail) });
        }
        !calls.is_empty()
    }

    /// The dirt of the calls since `start`, which it removes from the run.
    pub(super) fn gathered(&mut self, start: Start) -> Option<Node> {
        (self.run.dirt.len() > start.calls).then(|| {
            let dirt = self.graph.node(Sort::Dirt);
            self.gather(start, dirt, None);
            dirt
        })
    }

    /// Starts an extent, and gives the run that it interrupts.
    pub(super) fn enter(&mut self, kind: ExtentKind, span: Span, exit: Option<&Exit>) -> Run {
        let first = self.graph.next_node();
        let extent = self.graph.tables.extents.push(Extent {
            kind,
            span,
            parent: self.run.extent,
            nodes: first..Node::END,
            result: exit.map_or(first..first, |exit| exit.result.nodes()),
            dirt: exit.map(|exit| exit.dirt),
        });
        let run = Run { extent, is_top: false, quiet_since: first, dirt: Vec::new() };
        std::mem::replace(&mut self.run, run)
    }

    /// Infers a computation that may run many times. Gives its type, and whether it has any dirt.
    pub(super) fn extent(
        &mut self,
        kind: ExtentKind,
        span: Span,
        exit: Exit,
        body: impl FnOnce(&mut Self) -> Inferred,
    ) -> Inferred<(Decoration, bool)> {
        let mark = self.graph.mark();
        let outer = self.enter(kind, span, Some(&exit));
        let start = self.start();
        let (found, rules) = self.recording(|this| {
            let found = body(this)?;
            this.subtype(&found, exit.result, None);
            Ok(found)
        })?;
        let has_dirt = self.gather(start, exit.dirt, exit.step);
        self.graph.tables.extents[mark.extent].nodes.end = self.graph.next_node();
        self.run = outer;
        if self.rules.is_some() {
            let names = self.names_of(mark);
            self.record(|| Rule::Block(Block { names, rules, dirt: Some(exit.dirt) }));
        }
        Ok((found, has_dirt))
    }

    /// The names of the first extent since the mark.
    pub fn names_of(&self, mark: Mark) -> Vec<NameId> {
        let names = &self.graph.tables.names;
        let since = (mark.name.0..names.next_id().0).map(NameId);
        since.filter(|&name| names[name].extent == mark.extent).collect()
    }
}
