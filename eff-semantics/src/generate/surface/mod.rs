//! Programs in the whole language, as source text without annotations.
//!
//! Each method writes a term of a given type whose dirt stays within given instances. Every
//! subterm is in parentheses, and every loop and recursion is bounded.

mod collections;
mod control;
mod data;
mod handlers;
mod helpers;
mod instances;
mod library;
mod patterns;
mod pipelines;
mod tasks;
mod types;

use super::{Choices, Feature, Features};
use library::LIBRARY;
use types::{Effect, Instances, Type, WORLD};

/// A program that the compiler must accept, unless it is a mutant.
#[derive(Clone)]
pub struct Surface {
    pub source: String,
    pub features: Features,
}

pub fn generate(choices: &mut Choices) -> Surface {
    let (mutant, opaque) = (choices.one_in(5), choices.below(4) > 0);
    let overflow_odds = if choices.one_in(8) { 5 } else { 300 };
    let mut generator = Generator {
        choices,
        scope: Vec::new(),
        instances: vec![(String::new(), None)],
        names: 0,
        features: Features::default(),
        mutant,
        opaque,
        overflow_odds,
        left_out: 0,
        handlers: 0,
        called: 0,
    };
    let body = generator.program();
    Surface { source: with_library(&indented(&body)), features: generator.features }
}

struct Generator<'c> {
    choices: &'c mut Choices,
    /// Terms that can stand for variables, such as `x3` and `f2 (n4 - 1)`.
    scope: Vec<(String, Type)>,
    /// What each bit of [`Instances`] means.
    instances: Vec<(String, Option<Effect>)>,
    names: usize,
    features: Features,
    /// Whether it may ignore a premise about regions or dirt.
    mutant: bool,
    /// Whether constants may hang on the empty input, so that the optimiser cannot work them out.
    opaque: bool,
    /// One integer in so many is huge. Which overflow comes first shows the order of evaluation.
    overflow_odds: u32,
    /// The forms of term that this program does without, so that the others meet more often.
    left_out: u32,
    /// How many handlers are around the term in progress.
    handlers: usize,
    /// The instances that the calls so far may be on.
    called: Instances,
}

/// Writes a term of the type within the dirt, or `None` if nothing in scope suits.
type Form<'c> = fn(&mut Generator<'c>, &Type, Instances) -> Option<String>;

impl<'c> Generator<'c> {
    /// The forms of term with their weights. The first [`Self::ESSENTIAL`] are never left out.
    const FORMS: [(u32, Form<'c>); 29] = [
        (2, |g, ty, dirt| Some(g.leaf(ty, dirt))),
        (8, |g, ty, dirt| Some(g.construction(ty, dirt))),
        (6, Self::binding),
        (18, Self::call),
        (12, Self::application),
        (8, Self::handling),
        (4, Self::conditional),
        (4, Self::printing),
        (5, Self::matching),
        (2, Self::choosing),
        (1, Self::either),
        (4, Self::state_passing),
        (3, Self::local_instance),
        (3, Self::recursion),
        (3, Self::looping),
        (4, Self::reference),
        (1, Self::resource),
        (3, Self::higher_order),
        (3, Self::collection_use),
        (4, Self::library_handler),
        (2, Self::handler_value),
        (1, Self::saved_continuations),
        (2, Self::wide_region),
        (1, Self::instance_function),
        (2, Self::instance_recursion),
        (2, Self::pipeline),
        (2, Self::appending),
        (10, Self::cleaning),
        (4, Self::branching),
    ];
    const ESSENTIAL: usize = 6;
    /// The last two forms. They change how all of a program is compiled, so most programs do without.
    const TASKS: u32 = 0b11 << (Self::FORMS.len() - 2);

    fn program(&mut self) -> String {
        self.left_out = self.nest(0.0, |g| {
            let optional = Self::ESSENTIAL..Self::FORMS.len();
            let some: u32 = optional.filter(|_| g.choices.one_in(3)).map(|form| 1 << form).sum();
            if g.choices.one_in(12) { some & !Self::TASKS } else { some | Self::TASKS }
        });
        let mut declarations = Vec::new();
        for _ in 0..2 + self.choices.below(3) {
            let effect = self.effect();
            let name = self.instance(effect).0;
            declarations.push(match effect {
                Effect::Coin | Effect::Reader if self.choices.one_in(2) => {
                    format!("instance {name} : {}\n", effect.name())
                }
                _ => format!("let {name} = new {}\n", effect.name()),
            });
        }
        let mut text = String::new();
        for _ in 0..self.choices.below(3) {
            let (definition, name, ty) = self.nest(0.4, Self::definition);
            text += &format!("{definition}\n");
            self.scope.push((name, ty));
        }
        for _ in 0..=self.choices.below(2) {
            let (ty, dirt) = (self.data_type(), if self.choices.one_in(4) { 0 } else { WORLD });
            text += &format!(";;\nprint_endline {}\n", self.term(&ty, dirt, 1.0));
        }
        declarations
            .retain(|line| line.split(' ').nth(1).is_some_and(|name| mentions(&text, name)));
        declarations.concat() + &text
    }

    /// A top-level `let`, with the variable that it brings into scope.
    fn definition(&mut self) -> (String, String, Type) {
        let dirt = WORLD | self.some_instances();
        if self.choices.one_in(2) {
            return self.recursive_function(dirt);
        }
        let (name, ty) = (self.name("x"), self.ty(dirt, 1.0));
        (format!("let {name} = {}", self.term(&ty, WORLD, 1.0)), name, ty)
    }

    fn term(&mut self, ty: &Type, dirt: Instances, share: f32) -> String {
        self.nest(share, |g| {
            let weight = |form: usize| Self::FORMS[form].0 * (!g.left_out >> form & 1);
            let weights: [u32; 29] = std::array::from_fn(weight);
            let form = Self::FORMS[g.choices.grow(&weights)].1;
            let text = form(g, ty, dirt).or_else(|| g.call(ty, dirt));
            atom(text.unwrap_or_else(|| g.leaf(ty, dirt)))
        })
    }

    /// A variable or a small value.
    fn leaf(&mut self, ty: &Type, dirt: Instances) -> String {
        let loose = self.mutate(12);
        if !self.choices.one_in(5)
            && let Some((var, _)) = self.var(|found| found.fits(ty, loose))
        {
            let other =
                (*ty == Type::Int && self.choices.one_in(2)).then(|| self.var(|found| found == ty));
            return other
                .flatten()
                .map_or(var.clone(), |(other, _)| format!("{var} * 2 + {other}"));
        }
        self.constant(ty).unwrap_or_else(|| self.construction(ty, dirt))
    }

    /// A term of type `ty` that starts with `first`, whose type is `found`, and uses its value.
    fn then(&mut self, first: String, found: &Type, ty: &Type, dirt: Instances) -> String {
        let fits = u32::from(found.fits(ty, false));
        let both = |wanted| u32::from(*found == wanted && *ty == wanted);
        match (found, self.choices.weighted(&[2 * fits, 3, 3 * both(Type::Int)])) {
            (Type::Empty, _) => format!("absurd ({first})"),
            (_, 0) => first,
            (Type::Unit, _) => format!("{};\n{}", atom(first), self.term(ty, dirt, 0.75)),
            (_, 1) => {
                let (pattern, rest) = self.arm(found, ty, dirt, 0.75);
                format!("let {pattern} = {} in\n{rest}", atom(first))
            }
            _ => format!("{} + {}", atom(first), self.term(ty, dirt, 0.6)),
        }
    }

    /// A pattern that any `bound` matches, and a term in its scope.
    fn arm(&mut self, bound: &Type, ty: &Type, dirt: Instances, share: f32) -> (String, String) {
        self.nest(share, |g| (g.pattern(bound), g.term(ty, dirt, 1.0)))
    }

    /// Runs `part` for a subterm of its own. What it brings into scope ends with it.
    fn nest<R>(&mut self, share: f32, part: impl FnOnce(&mut Self) -> R) -> R {
        let (scope, instances) = (self.scope.len(), self.instances.len());
        self.choices.enter(share);
        let result = part(self);
        self.choices.leave();
        self.scope.truncate(scope);
        self.instances.truncate(instances);
        result
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn bind(&mut self, stem: &str, ty: Type) -> String {
        let name = self.name(stem);
        self.scope.push((name.clone(), ty));
        name
    }

    fn var(&mut self, suits: impl Fn(&Type) -> bool) -> Option<(String, Type)> {
        let suitable = self.scope.iter().filter(|(_, ty)| suits(ty)).collect();
        self.choices.recent(suitable).map(|(text, ty)| (atom(text.clone()), ty.clone()))
    }

    /// Brings a new instance into scope.
    fn instance(&mut self, effect: Effect) -> (String, Instances) {
        let bit = 1 << self.instances.len();
        let name =
            self.bind(&effect.name()[..4.min(effect.name().len())], Type::Instance(effect, bit));
        self.instances.push((name.clone(), Some(effect)));
        (name, bit)
    }

    /// The name, effect and bit of each instance in `set`.
    fn members(&self, set: Instances) -> Vec<(String, Effect, Instances)> {
        let all = self.instances.iter().enumerate().filter(|(index, _)| set >> index & 1 == 1);
        all.filter_map(|(index, (name, effect))| Some((name.clone(), (*effect)?, 1 << index)))
            .collect()
    }

    /// One instance in scope, or two.
    fn some_instances(&mut self) -> Instances {
        let count = self.instances.len() - 1;
        (0..=self.choices.below(4) / 3).fold(0, |set, _| set | 2 << self.choices.below(count))
    }

    fn effect(&mut self) -> Effect {
        Effect::ALL[self.choices.weighted(&[4, 4, 3, 4, 2, 1])]
    }

    /// Whether to ignore a premise here, which a mutant does once in `odds` times.
    fn mutate(&mut self, odds: u32) -> bool {
        let mutate = self.mutant && self.choices.one_in(odds);
        self.features.note(mutate, Feature::Mutation);
        mutate
    }

    fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.choices.below(options.len())]
    }
}

/// `text` in parentheses, unless it is one word or has them already.
fn atom(text: String) -> String {
    let mut depth = 0;
    let mut outside = text.chars().filter(|character| {
        depth += i32::from("([{".contains(*character)) - i32::from(")]}".contains(*character));
        depth == 0
    });
    if outside.any(|character| character.is_whitespace() || character == '-') {
        format!("({text})")
    } else {
        text
    }
}

fn mentions(text: &str, word: &str) -> bool {
    let inside = |character: char| character.is_alphanumeric() || character == '_';
    let alone =
        |at: usize| !text[..at].ends_with(inside) && !text[at + word.len()..].starts_with(inside);
    text.match_indices(word).any(|(at, _)| alone(at))
}

fn indented(text: &str) -> String {
    let mut depth = 0;
    let lines = text.lines().map(|line| {
        let indented = format!("{:depth$}{line}\n", "");
        depth = depth + line.matches('(').count() - line.matches(')').count();
        indented
    });
    lines.collect()
}

/// `body` after the lines of the library that it needs.
fn with_library(body: &str) -> String {
    LIBRARY.iter().rfold(body.to_owned(), |text, (names, line)| {
        let needed = names.split(' ').any(|name| mentions(&text, name));
        if needed { format!("{line}\n{text}") } else { text }
    })
}
