//! Types, and the terms that build and take apart values.

use super::types::{Instances, Type, WORLD};
use super::{Feature, Generator, atom};

impl Generator<'_> {
    /// A type whose values print in full.
    pub(super) fn data_type(&mut self) -> Type {
        let ty = self.simple_type();
        self.nest(1.0, |g| if g.choices.one_in(20) { g.collection_of(ty) } else { ty })
    }

    /// One of those that is no collection.
    pub(super) fn simple_type(&mut self) -> Type {
        self.nest(1.0, |g| match g.choices.weighted(&[12, 3, 2, 4, 1, 1, 1, 2, 1, 1]) {
            0 => Type::Int,
            1 => Type::Int.list(),
            2 => Type::pair(Type::Int, Type::String),
            3 => Type::String,
            4 => Type::Bool,
            5 => Type::Shape,
            6 => Type::Point,
            7 => Type::Float,
            8 => Type::Char,
            _ => Type::Option(Type::Int.into()),
        })
    }

    /// Any type with values. Its functions tend to be callable under `dirt`.
    pub(super) fn ty(&mut self, dirt: Instances, share: f32) -> Type {
        self.nest(share, |g| {
            let cells = (dirt & WORLD) as u32;
            let ty = match g.choices.grow(&[8, 1, 7, 2, 2, 1, cells, 2, 1]) {
                0 => return g.data_type(),
                1 => return Type::Unit,
                2 => {
                    let latent = if g.choices.one_in(3) { dirt | g.some_instances() } else { dirt };
                    let parameter = if g.choices.one_in(3) { Type::Unit } else { g.ty(dirt, 0.1) };
                    return Type::function(parameter, g.ty(dirt, 0.1), latent);
                }
                3 => Type::pair(g.ty(dirt, 0.3), g.ty(dirt, 0.3)),
                4 => g.ty(dirt, 0.3).list(),
                5 => Type::Option(g.ty(dirt, 0.3).into()),
                6 => Type::Ref(g.ty(dirt, 0.3).into()),
                7 => {
                    let item = g.ty(dirt, 0.3);
                    g.collection_of(item)
                }
                _ => {
                    return Type::Handler(
                        g.data_type().into(),
                        g.data_type().into(),
                        g.some_instances(),
                        dirt,
                    );
                }
            };
            g.features.note(
                !ty.is_data() && !matches!(&ty, Type::Ref(held) if held.is_data()),
                Feature::StoredFunction,
            );
            ty
        })
    }

    pub(super) fn constant(&mut self, ty: &Type) -> Option<String> {
        let constants: &[&str] = match ty {
            Type::Int if self.choices.one_in(self.overflow_odds) => &["max_int", "max_int - zero"],
            Type::Int if self.opaque && self.choices.one_in(2) => &["zero", "zero + 1", "zero + 3"],
            Type::Bool if self.opaque => &["zero > 0", "zero = 0"],
            Type::List(item) if **item == Type::Int && self.opaque && self.choices.one_in(2) => {
                &["range 1 (zero + 2)"]
            }
            Type::Int => &["0", "1", "2", "3", "5", "7", "10", "-1", "100"],
            Type::Bool => &["false", "true"],
            Type::Unit => &["()"],
            Type::Float if self.opaque && self.choices.one_in(2) => &["float zero"],
            Type::Float => &["0.0", "1.5", "-0.0", "-2.25", "1e300", "nan"],
            Type::Char => &["'a'", "'Z'", "' '", "'語'"],
            Type::Collection(kind, _) if !self.choices.one_in(2) => {
                return Some(format!("{}.empty", kind.module()));
            }
            Type::String => &["\"\"", "\"a\"", "\"bc\"", "\"é\\n\""],
            Type::Shape => &["Dot", "Tag \"t\"", "Ring (4, Dot)"],
            Type::List(item) if **item == Type::Int => &["[]", "[1]", "[3; 1; 2]"],
            Type::List(_) if !self.choices.one_in(2) => &["[]"],
            Type::Option(_) if !self.choices.one_in(2) => &["None"],
            Type::Stream(..) => &["Over"],
            _ => return None,
        };
        Some(self.one_of(constants).to_owned())
    }

    /// A term whose outermost form makes a value of type `ty`.
    pub(super) fn construction(&mut self, ty: &Type, dirt: Instances) -> String {
        let part = |g: &mut Self, ty: &Type| g.term(ty, dirt, 0.45);
        match ty {
            Type::Int => self.arithmetic(dirt),
            Type::Bool => match self.choices.below(4) {
                0 => format!("even {}", part(self, &Type::Int)),
                1 => {
                    format!("{} {} {}", part(self, ty), self.one_of(&["&&", "||"]), part(self, ty))
                }
                _ => {
                    let (compared, operator) =
                        (self.data_type(), self.one_of(&["<", "=", ">=", "<>"]));
                    format!("{} {operator} {}", part(self, &compared), part(self, &compared))
                }
            },
            Type::Unit => {
                let ignored = self.data_type();
                format!("ignore {}", part(self, &ignored))
            }
            Type::Float => self.float(dirt),
            Type::Char => format!("Char.uppercase {}", part(self, ty)),
            Type::Collection(..) => self.collection(ty, dirt),
            // Only one side may be long, or a loop could double the length.
            Type::String if self.choices.one_in(3) => {
                self.features.insert(Feature::Format);
                let (hole, filled) = match self.choices.below(3) {
                    0 => (self.one_of(&["{:+05}", "{:#x}", "{:*^7b}"]), Type::Int),
                    _ => (self.one_of(&["{:.9}", "{:12.9}", "{:é>+6.2}"]), Type::String),
                };
                format!(
                    "format \"{hole}{{:3}}\" {} {}",
                    part(self, &filled),
                    part(self, &Type::Int)
                )
            }
            Type::String if self.choices.one_in(2) => self.text(dirt),
            Type::String => format!("{} ^ to_string {}", part(self, ty), part(self, &Type::Int)),
            Type::Shape if self.choices.one_in(3) => format!("Tag {}", part(self, &Type::String)),
            Type::Shape => format!("Ring ({}, {})", part(self, &Type::Int), part(self, ty)),
            Type::Point if self.choices.one_in(3) => {
                self.features.insert(Feature::Update);
                format!("{{{} with across = {}}}", part(self, ty), part(self, &Type::Int))
            }
            Type::Point if self.choices.one_in(2) => {
                format!(
                    "{{title = {}; across = {}}}",
                    part(self, &Type::String),
                    part(self, &Type::Int)
                )
            }
            Type::Point => format!(
                "{{across = {}; title = {}}}",
                part(self, &Type::Int),
                part(self, &Type::String)
            ),
            Type::Pair(first, second) => format!("({}, {})", part(self, first), part(self, second)),
            Type::List(item) => match self.choices.grow(&[1, 1, 2, 2]) {
                0 => format!("[{}]", part(self, item)),
                1 => format!("[{}; {}]", part(self, item), part(self, item)),
                2 => format!("{} :: {}", part(self, item), part(self, ty)),
                _ => format!("{} @ {}", part(self, ty), part(self, ty)),
            },
            Type::Option(item) => format!("Some {}", part(self, item)),
            Type::Ref(held) => {
                self.features.insert(Feature::Ref);
                format!("ref {}", part(self, held))
            }
            Type::Stream(item, latent) => {
                let rest = Type::function(Type::Unit, ty.clone(), *latent);
                format!("More ({}, {})", part(self, item), part(self, &rest))
            }
            Type::Function(parameter, result, latent) => {
                let (pattern, body) = self.arm(parameter, result, *latent, 0.9);
                format!("fun {pattern} -> {body}")
            }
            Type::Handler(ingoing, outgoing, handled, latent) => {
                self.features.insert(Feature::HandlerValue);
                format!("handler{}", self.cases(ingoing, *handled, outgoing, *latent))
            }
            Type::Instance(_, region) => self.members(*region).swap_remove(0).0,
            Type::Empty => unreachable!("no term of type `empty` is asked for"),
        }
    }

    fn arithmetic(&mut self, dirt: Instances) -> String {
        let part = |g: &mut Self, ty: &Type| g.term(ty, dirt, 0.45);
        let divides = (dirt & WORLD) as u32;
        let form = self.choices.weighted(&[24, 4, divides, 2, 2, 2, 3, 1]);
        match form {
            0 => format!(
                "{} {} {}",
                part(self, &Type::Int),
                self.one_of(&["+", "-", "*"]),
                part(self, &Type::Int)
            ),
            1 => format!("{} {}", part(self, &Type::Int), self.one_of(&["/ 2", "mod 7"])),
            2 => format!("{} / {}", part(self, &Type::Int), part(self, &Type::Int)),
            3 => format!("length {}", part(self, &Type::Int.list())),
            4 => format!("string_length {}", part(self, &Type::String)),
            5 => format!("({}).across", part(self, &Type::Point)),
            6 => self.bits(dirt),
            _ => format!(
                "int_of_nat (gcd 12 (pred (nat_of_int (abs {}) + 2)))",
                part(self, &Type::Int)
            ),
        }
    }

    /// A pattern that cannot fail, whose variables come into scope.
    pub(super) fn pattern(&mut self, ty: &Type) -> String {
        match ty {
            Type::Unit => "()".to_owned(),
            Type::Pair(first, second) if !self.choices.one_in(4) => {
                format!("({}, {})", self.pattern(first), self.pattern(second))
            }
            Type::Point if self.choices.one_in(2) => {
                format!(
                    "{{title = {}; across = {}}}",
                    self.pattern(&Type::String),
                    self.pattern(&Type::Int)
                )
            }
            _ => self.bind("x", ty.clone()),
        }
    }

    pub(super) fn matching(&mut self, ty: &Type, dirt: Instances) -> Option<String> {
        let inspectable = |ty: &Type| {
            matches!(ty, Type::List(_) | Type::Option(_) | Type::Shape | Type::Stream(..))
        };
        let (subject, matched) = self.var(inspectable).unwrap_or_else(|| {
            let matched = [Type::Int.list(), Type::Shape, Type::Int, Type::String]
                [self.choices.below(4)]
            .clone();
            (self.term(&matched, dirt, 0.3), matched)
        });
        // Each `_` becomes a pattern for the next type.
        let arms = match &matched {
            Type::List(item) => {
                vec![("[]", vec![]), ("_ :: _", vec![(**item).clone(), matched.clone()])]
            }
            Type::Option(item) => vec![("None", vec![]), ("Some _", vec![(**item).clone()])],
            Type::Stream(item, latent) => {
                let rest = Type::function(Type::Unit, matched.clone(), *latent);
                vec![("Over", vec![]), ("More (_, _)", vec![(**item).clone(), rest])]
            }
            Type::Shape => vec![
                ("Ring (_, Ring (_, _))", vec![Type::Int, Type::Int, Type::Shape]),
                ("Tag _", vec![Type::String]),
                ("_", vec![Type::Shape]),
            ],
            Type::Int => vec![("0", vec![]), ("_", vec![Type::Int])],
            _ => vec![("\"a\"", vec![]), ("_", vec![Type::String])],
        };
        self.features.insert(Feature::Match);
        let incomplete = usize::from(self.choices.one_in(60));
        let mut text = format!("match {} with", atom(subject));
        for (template, holes) in &arms[..arms.len() - incomplete] {
            let guarded = self.choices.one_in(6).then_some(true);
            for has_guard in guarded.into_iter().chain([false]) {
                text += &self.nest(0.5, |g| {
                    let pattern = holes.iter().fold((*template).to_owned(), |text, hole| {
                        text.replacen('_', &g.pattern(hole), 1)
                    });
                    let guard = if has_guard { g.guard(dirt) } else { String::new() };
                    format!("\n| {pattern}{guard} -> {}", g.term(ty, dirt, 1.0))
                });
            }
        }
        Some(text)
    }
}
