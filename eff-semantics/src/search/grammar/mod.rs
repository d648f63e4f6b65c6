//! A typed grammar of programs in which local instances travel.
//!
//! A computation is a block: some steps, each of which may bind a variable, and then a value. A
//! step either starts something new (`constructs`, `handlers`) or takes a variable apart (`uses`).
//! The grammar knows skeletons and nothing of regions or dirt. Its `weights` see to it that what is
//! bound gets used, and that an instance in scope is handed on.

/// Evaluates one of the arms, each with a chance in proportion to its weight.
macro_rules! choose {
    ($generator:expr, $($weight:expr => $arm:expr),+ $(,)?) => {{
        let weights = [$($weight),+];
        let chosen = $generator.chooser.choose(&weights);
        let mut arms = 0..;
        $(if arms.next() == Some(chosen) { $arm } else)+ { unreachable!("some arm is chosen") }
    }};
}

mod constructs;
mod handlers;
mod idioms;
mod scope;
mod types;
mod uses;
mod values;
mod weights;

pub use self::idioms::Idiom;
use self::scope::{Level, Origin, Scope};
use self::types::Type;
use std::collections::BTreeSet;

use super::chooser::Chooser;
use super::term::{Term, form};

/// How deep blocks may nest before they take no more steps.
const DEPTH: u32 = 10;
/// How many steps a program may take, after which each block ends.
const STEPS: u32 = 24;

pub fn generate(chooser: &mut dyn Chooser) -> (Term, BTreeSet<Idiom>) {
    let mut generator = Generator {
        chooser,
        scope: Scope::default(),
        cargo: Type::Unit,
        spent: Spent::default(),
        depth: 0,
        is_in_service: false,
        idioms: idioms::Watch::default(),
    };
    generator.cargo = generator.carrier(2);
    let layout = choose!(generator, 3 => Layout::Term, 1 => Layout::Phrases);
    let term = generator.steps(&Block { goal: &Type::Unit, start: 0, layout }, 0);
    (term, generator.idioms.seen)
}

struct Generator<'c> {
    chooser: &'c mut dyn Chooser,
    scope: Scope,
    /// The type in which this program's instances mostly travel.
    cargo: Type,
    spent: Spent,
    /// How many blocks are around the current one.
    depth: u32,
    /// Whether the current block is in a construct that leaves the making of bells to its users.
    is_in_service: bool,
    idioms: idioms::Watch,
}

/// What the program has so far.
#[derive(Default)]
struct Spent {
    steps: u32,
    constructs: u32,
    bells: u32,
}

struct Block<'t> {
    goal: &'t Type,
    /// The level of the first variable that is the block's own.
    start: Level,
    layout: Layout,
}

#[derive(Clone, Copy)]
enum Layout {
    Term,
    /// Each step is a phrase of the program.
    Phrases,
}

/// A computation in a block.
struct Step {
    term: Term,
    ty: Type,
    origin: Origin,
}

impl Step {
    fn new(term: Term, ty: &Type) -> Self {
        Self { term, ty: ty.clone(), origin: Origin::Computed }
    }

    fn unit(term: Term) -> Self {
        Self::new(term, &Type::Unit)
    }
}

impl Generator<'_> {
    fn block(&mut self, goal: &Type) -> Term {
        self.block_from(self.scope.bindings.len(), goal)
    }

    /// A block under a new variable for each of `types`, with their binders.
    fn block_under<const N: usize>(
        &mut self,
        types: [&Type; N],
        origin: Origin,
        goal: &Type,
    ) -> ([Term; N], Term) {
        let start = self.scope.bindings.len();
        let binders = types.map(|ty| self.scope.bind(ty.clone(), origin));
        (binders, self.block_from(start, goal))
    }

    /// A block that owns the variables from `start` on, whose scope ends with it.
    fn block_from(&mut self, start: Level, goal: &Type) -> Term {
        self.depth += 1;
        let term = self.steps(&Block { goal, start, layout: Layout::Term }, 0);
        self.depth -= 1;
        self.scope.bindings.truncate(start);
        term
    }

    /// The rest of a block that has `taken` steps already.
    fn steps(&mut self, block: &Block, taken: u32) -> Term {
        let bells = self.spent.bells;
        let Some(Step { term, ty, origin }) = self.step(block, taken) else {
            return self.value(block.goal);
        };
        if ty == Type::Unit {
            return match (self.steps(block, taken + 1), block.layout) {
                (Term::Form("()", _), _) => term,
                (rest, Layout::Term) => form("%; %", [term, rest]),
                (rest, Layout::Phrases) => form("%;;\n%", [term, rest]),
            };
        }
        let is_maker = self.spent.bells > bells && matches!(ty, Type::Function(..));
        let binder = self.scope.bind(ty, if is_maker { Origin::Maker } else { origin });
        let text = match block.layout {
            Layout::Term => "let $ = % in %",
            Layout::Phrases => "let $ = %;;\n%",
        };
        form(text, [binder, term, self.steps(block, taken + 1)])
    }

    /// The next step of a block, unless it ends here.
    fn step(&mut self, block: &Block, taken: u32) -> Option<Step> {
        if self.is_spent() {
            return None;
        }
        let weights = self.weights(block, taken);
        let step = choose!(self,
            weights.end => return None,
            weights.uses.iter().sum() => {
                self.spent.steps += 1;
                let level = self.chooser.choose(&weights.uses);
                self.use_of(level)
            },
            weights.bell => self.start().local_bell(block.goal),
            weights.reference => self.start().reference(),
            weights.construct => self.start().construct(block.goal),
        );
        Some(step)
    }

    /// Counts a step that starts a construct.
    fn start(&mut self) -> &mut Self {
        self.spent.steps += 1;
        self.spent.constructs += 1;
        self
    }

    fn is_spent(&self) -> bool {
        self.spent.steps >= STEPS || self.depth >= DEPTH
    }

    /// The type of a nested block, in a block that is to give `goal`.
    fn inner_goal(&mut self, goal: &Type) -> Type {
        choose!(self, 12 => goal.clone(), 2 => Type::Unit, 1 => self.result_type(1))
    }
}
