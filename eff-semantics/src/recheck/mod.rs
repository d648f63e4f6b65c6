//! Checks again the regions and dirt that inference found, by the rules that `proof/` proves safe.
//!
//! It infers nothing. It shares with the compiler the representation of sets, and where a type has
//! them, but none of the solver. `sets` decides inclusion, and this file holds the rules.

mod sets;

use std::collections::HashMap;
use std::ops::Range;

use eff_compiler::effects::derivation::{
    Block, Coercion, Decoration, Derivation, Filter, Guard, Member, NameId, Node, Origin, Passage,
    Rule, Stretch, Variance,
};
use eff_compiler::effects::derive;
use eff_compiler::typed::Program;
use sets::{HIDDEN, Sets, guarded, renamed};

/// Why a derivation is not one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// A rule needs this member to be in the node, or without a node to be answered by a resource.
    NotIncluded(Member, Option<Node>),
    OutOfScope(Origin, Node),
    /// A name is spent twice, or outside its block, or after a call that knew it and had dirt.
    NotFresh(NameId),
    /// A coercion leaves this slot out.
    Unmatched(Node),
    /// The program is too large to write out.
    TooLarge,
}

type Checked = Result<(), Flaw>;

/// Has inference write out a derivation of the program, and validates that.
///
/// # Errors
/// With the first rule that does not hold.
pub fn recheck(program: &Program) -> Checked {
    validate(&derive(program).ok_or(Flaw::TooLarge)?)
}

/// # Errors
/// With the first rule that does not hold.
pub fn validate(derivation: &Derivation) -> Checked {
    let mut checker =
        Checker { sets: Sets(derivation), arguments: Vec::new(), names: HashMap::new() };
    checker.block(&derivation.program)
}

/// What has become of a name that is in scope.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    /// No set has mentioned it, so Fresh may still come later.
    Unknown,
    Reserved,
    /// It is spent, or Let has given it up.
    Gone,
}

struct Checker<'d> {
    sets: Sets<'d>,
    /// The inputs of the functions and handlers around the rule.
    arguments: Vec<Node>,
    names: HashMap<NameId, Status>,
}

impl Checker<'_> {
    /// Fresh.
    fn block(&mut self, block: &Block) -> Checked {
        if let Some(dirt) = block.dirt {
            self.mention(dirt, &[])?;
        }
        for &name in &block.names {
            if self.names.insert(name, Status::Unknown).is_some() {
                return Err(Flaw::NotFresh(name));
            }
        }
        block.rules.iter().try_for_each(|rule| self.rule(rule, block))?;
        for name in &block.names {
            self.names.remove(name);
        }
        Ok(())
    }

    fn rule(&mut self, rule: &Rule, block: &Block) -> Checked {
        let sets = self.sets;
        match *rule {
            Rule::Sub(ref coercion) => self.coercion(coercion),
            Rule::Fun { ref ty, ref parameter, ref body } => self.function(ty, parameter, body),
            Rule::Block(ref inner) => self.block(inner),
            Rule::App(dirt) => {
                self.mention(dirt, &[])?;
                // Let: only the top of the program, where no handler is, keeps its names past dirt.
                if block.dirt.is_some() && !sets.of(dirt).is_empty() {
                    for name in &block.names {
                        self.names.entry(*name).and_modify(Status::interrupt);
                    }
                }
                self.include(sets.of(dirt).iter().cloned(), block.dirt)
            }
            Rule::Op { region, operation, dirt } => {
                self.mention(region, &[])?;
                self.mention(dirt, &[])?;
                let call = |it: &Member| Member { operation: Some(operation), ..it.clone() };
                self.include(sets.of(region).iter().map(call), Some(dirt))
            }
            Rule::OpCases { ingoing, ref cases, outgoing } => {
                let mut nodes = cases.iter().map(|case| case.0).chain([ingoing, outgoing]);
                nodes.try_for_each(|node| self.mention(node, &[]))?;
                let cases: Vec<_> =
                    cases.iter().map(|&(region, it)| sets.case(region, it)).collect();
                self.include(sets.of(ingoing).iter().map(|it| guarded(it, &cases)), Some(outgoing))
            }
            Rule::New { name, region } => {
                self.mention(region, &[])?;
                if !block.names.contains(&name)
                    || self.names.insert(name, Status::Gone) == Some(Status::Gone)
                {
                    return Err(Flaw::NotFresh(name));
                }
                self.include([Member::of(Origin::Name(name))].into_iter(), Some(region))
            }
            Rule::Resource(dirt) => self.include(sets.of(dirt).iter().cloned(), None),
            Rule::Foreign { family, region } => {
                self.include([Member::of(family)].into_iter(), Some(region))
            }
        }
    }

    /// Fun and Hand: the body holds for any arguments within the bounds that the type gives.
    fn function(&mut self, ty: &Decoration, parameter: &Decoration, body: &[Rule]) -> Checked {
        let (sets, around) = (self.sets, self.arguments.len());
        self.mention_all(ty)?;
        let is_input = |node: Node| sets.arrow(node) == ty.nodes();
        self.arguments.extend(ty.iter().map(|(node, _)| node).filter(|&node| is_input(node)));
        self.mention_all(parameter)?;
        let inwards = Stretch { own: ty.first, other: parameter.first, len: parameter.slots.len() };
        for ((outer, _), (inner, slot)) in ty.iter().zip(parameter.iter()) {
            match slot.variance {
                Variance::Contra => self.flow(inner, outer, &[inwards.reversed()])?,
                Variance::Co if is_input(outer) => {
                    let nested = sets.of(outer).iter().filter(|it| sets.is_inner(it, outer));
                    let given = nested.filter_map(|it| passed_on(it, outer, inwards));
                    self.include(given.chain([Member::of(Origin::Argument(outer))]), Some(inner))?;
                }
                Variance::Co => self.flow(outer, inner, &[inwards])?,
            }
        }
        // Outside its blocks, the body spends no name and calls nothing.
        body.iter().try_for_each(|rule| self.rule(rule, &Block::default()))?;
        self.arguments.truncate(around);
        Ok(())
    }

    /// SubExpr.
    fn coercion(&mut self, Coercion { ty, direction, groups }: &Coercion) -> Checked {
        self.mention_all(ty)?;
        let mut unmatched: Vec<Node> = ty.iter().map(|(node, _)| node).collect();
        for outwards in groups {
            let inwards: Vec<Stretch> = outwards.iter().map(|it| it.reversed()).collect();
            let others: Vec<_> =
                outwards.iter().map(|it| it.other..it.other.plus(it.len)).collect();
            for (own, slot) in ty.iter() {
                let Some(other) = outwards.iter().find_map(|it| it.partner(own)) else { continue };
                unmatched.retain(|&node| node != own);
                self.mention(other, &others)?;
                let (from, to, renaming) = match direction.of(slot.variance) {
                    Variance::Co => (own, other, outwards),
                    Variance::Contra => (other, own, &inwards),
                };
                self.flow(from, to, renaming)?;
                if renaming.iter().map(|it| it.len).sum::<usize>() > 1 {
                    self.keeps_inner(from, to, renaming)?;
                }
            }
        }
        unmatched.first().map_or(Ok(()), |&node| Err(Flaw::Unmatched(node)))
    }

    /// An argument stands for another only if both leave out the same arrows' arguments.
    fn keeps_inner(&self, from: Node, to: Node, renaming: &[Stretch]) -> Checked {
        let sets = self.sets;
        let inner = sets.of(from).iter().filter(|it| sets.is_inner(it, from));
        let mut inner =
            inner.filter(|_| !sets.arrow(to).is_empty()).map(|it| renamed(it, renaming));
        let lost = inner.find(|member| !sets.is_inner(member, to));
        lost.map_or(Ok(()), |member| Err(Flaw::NotIncluded(member, Some(to))))
    }

    fn flow(&self, from: Node, to: Node, renaming: &[Stretch]) -> Checked {
        self.include(self.sets.of(from).iter().map(|it| renamed(it, renaming)), Some(to))
    }

    fn include(&self, mut members: impl Iterator<Item = Member>, to: Option<Node>) -> Checked {
        let upper = to.map_or(HIDDEN, |node| self.sets.of(node));
        let missing = members.find(|member| !self.sets.includes(upper, member));
        missing.map_or(Ok(()), |member| Err(Flaw::NotIncluded(member, to)))
    }

    fn mention_all(&mut self, ty: &Decoration) -> Checked {
        ty.iter().try_for_each(|(node, _)| self.mention(node, &[ty.nodes()]))
    }

    /// Sees that a set is well formed here, as a part of the type with these nodes.
    fn mention(&mut self, node: Node, ty: &[Range<Node>]) -> Checked {
        for origin in self.sets.of(node).iter().flat_map(Member::origins) {
            let is_in_scope = match origin {
                Origin::Name(name) => self.names.get_mut(&name).map(Status::mention).is_some(),
                Origin::Argument(input) => {
                    self.arguments.contains(&input)
                        || self.sets.arrow(input).contains(&node)
                            && ty.iter().any(|nodes| nodes.contains(&input))
                }
                Origin::Family(..) | Origin::Hidden | Origin::Itself => true,
                Origin::Unknown(_) => false,
            };
            if !is_in_scope {
                return Err(Flaw::OutOfScope(origin, node));
            }
        }
        Ok(())
    }
}

/// What a parameter may do of all that `member`, in the bound of its `output`, allows.
fn passed_on(member: &Member, output: Node, inwards: Stretch) -> Option<Member> {
    let own = |input| Some(Origin::Argument(inwards.partner(input)?));
    let inputs = (0..inwards.len).map(|offset| inwards.own.plus(offset));
    let regions = inputs.filter_map(|input| Some((input, vec![own(input)?]))).collect();
    let is_own = |it: &&Passage| it.is_argument && inwards.partner(it.output).is_some();
    let filter = |it: &Passage| Filter { input: it.input, output: it.output, is_on_the_way: true };
    let filters: Vec<Filter> = member.passages().filter(is_own).map(filter).collect();
    let guards = filters.iter().map(|filter| filter.guard()).collect();
    let passed = renamed(&Member { guards, ..*member }, &[inwards]);
    let passage =
        Passage { input: member.origin.node()?, output, is_argument: true, regions, filters };
    Some(guarded(&passed, &[Guard::Through(passage)]))
}

impl Status {
    fn mention(&mut self) {
        if *self == Self::Unknown {
            *self = Self::Reserved;
        }
    }

    fn interrupt(&mut self) {
        if *self == Self::Reserved {
            *self = Self::Gone;
        }
    }
}
