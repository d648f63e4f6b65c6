//! The paper's theorems on one term of core Eff, and the compiler's inference against Figure 1.

use super::breach::{Breach, Tested, ensure};
use super::programs::{errors, rechecked};
use super::tally::Verdict;
use super::trees::{Answers, Tree, samples};
use crate::check::{skeleton_of, type_of};
use crate::data::Value;
use crate::evaluate::World;
use crate::evaluate::big_step::BigStep;
use crate::evaluate::denotation::Denotation;
use crate::evaluate::machine::Machine;
use crate::evaluate::small_step::{SmallStep, step};
use crate::generate::Feature;
use crate::generate::core::Core;
use crate::terms::{Computation, Dirty, Notation, Printer, Term};

/// How many steps of a term are checked one by one.
const STEPS: usize = 60;

pub fn test(core: &Core, annotated: &str) -> Tested {
    let Core { signature, term, ty, features } = core;
    let skeleton = skeleton_of(term, signature);
    ensure(skeleton == Ok(ty.ty.skeleton()), "a term has the skeleton of its type", || {
        format!("{skeleton:?}")
    })?;

    let least = type_of(term, signature);
    let derived = least.as_ref().is_ok_and(|least| least.is_subtype(ty));
    let mutant = features.contains(Feature::Mutation);
    ensure(derived || mutant, "Figure 1 derives what is generated", || format!("{least:?}"))?;

    let answers = Answers::new(signature);
    let meaning = Tree::of::<Denotation>(term, &answers, signature);
    let others = [
        (
            "the small-step semantics agrees with the denotation",
            Tree::of::<SmallStep>(term, &answers, signature),
        ),
        (
            "the big-step semantics agrees with the denotation",
            Tree::of::<BigStep>(term, &answers, signature),
        ),
        ("the machine agrees with the denotation", Tree::of::<Machine>(term, &answers, signature)),
    ];
    for (claim, tree) in &others {
        ensure(tree.agrees(&meaning), claim, || format!("{tree:?}\n{meaning:?}"))?;
    }
    if let Ok(least) = least {
        let claim = "a denotation lies in the meaning of its type";
        ensure(!meaning.escapes(&least.dirt), claim, || format!("{meaning:?}"))?;
        safety(core, least, &answers, &meaning)?;
    }

    let strict = errors(&rechecked(annotated)?);
    ensure(!derived || strict.is_empty(), "the compiler accepts what Figure 1 derives", || {
        strict.clone()
    })?;
    ensure(
        derived || !strict.is_empty(),
        "the compiler refuses what Figure 1 does not derive",
        String::new,
    )?;

    let erased = core.source(Notation::Source);
    let (lenient, escapes) = (errors(&rechecked(&erased)?), meaning.escapes(&ty.dirt));
    let accepted = lenient.is_empty();
    ensure(!derived || accepted, "inference needs no annotations", || {
        format!("{erased}\n{lenient}")
    })?;
    let claim = "an accepted term calls only operations in its dirt";
    ensure(!accepted || !escapes, claim, || format!("{erased}\n{meaning:?}"))?;

    let verdict = match (accepted, escapes) {
        (false, true) => Verdict::Escaped,
        (false, false) => Verdict::Refused,
        _ if meaning.ran_out() || others.iter().any(|(_, tree)| tree.ran_out()) => {
            Verdict::OutOfFuel
        }
        _ => Verdict::Finished,
    };
    Ok((*features, verdict))
}

/// Progress and preservation at each step, going on past a call with some answer. Up to the first
/// call, also soundness: steps keep the meaning.
fn safety(core: &Core, mut ty: Dirty, answers: &Answers, meaning: &Tree) -> Result<(), Breach> {
    let (signature, mut host) = (&core.signature, String::new());
    let world = &mut World::new(signature, &mut host);
    let show = |term: &Term| Printer::new(signature, Notation::Annotated).print(term);
    let (mut term, mut meaning) = (core.term.clone(), Some(meaning));
    for taken in 0..STEPS {
        let next = match &*term {
            Computation::Val(_) => break,
            Computation::Call(call) => {
                let allowed = |id| ty.dirt.contains(&(id, call.operation));
                ensure(
                    call.instance.instance().is_some_and(|i| allowed(i.id)),
                    "progress holds",
                    || show(&term),
                )?;
                let result = signature.operations[call.operation].annotation.iter();
                let options: Vec<_> = result.flat_map(|(_, ty)| samples(ty, signature)).collect();
                let Some(answer) = options.get(taken % options.len().max(1)) else { break };
                meaning = None;
                call.continuation.instantiate(answer)
            }
            _ => match step(&term, world) {
                Ok(step) => step.next,
                Err(_) => return Err(Breach { claim: "progress holds", evidence: show(&term) }),
            },
        };
        let steps = || format!("{}\n{}", show(&term), show(&next));
        let preserved = type_of(&next, signature).ok().filter(|found| found.is_subtype(&ty));
        ty = preserved.ok_or_else(|| Breach { claim: "preservation holds", evidence: steps() })?;
        if let Some(meaning) = meaning.filter(|_| taken % 8 == 0) {
            ensure(
                Tree::of::<Denotation>(&next, answers, signature).agrees(meaning),
                "steps keep the meaning",
                steps,
            )?;
        }
        term = next;
    }
    Ok(())
}
