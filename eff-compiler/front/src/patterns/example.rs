//! Values that a match misses, written as patterns.

use base::typed::*;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Constructor {
    Bool(bool),
    Integer(i128),
    Succ,
    /// By its bits.
    Float(u64),
    Char(char),
    String(String),
    Label(LabelId),
    /// The tuple or record of this skeleton.
    Product(SkeletonId),
}

#[derive(Clone)]
pub enum Example {
    Any,
    Built(Constructor, Vec<Example>),
}

impl Example {
    /// A value whose constructor a column does not have.
    ///
    /// `some` is one of the column's constructors and `first` its first pattern that is no integer.
    /// `peano` says that the column has `succ`.
    pub fn absent(
        has: &dyn Fn(&Constructor) -> bool,
        some: Option<&Constructor>,
        peano: bool,
        first: Option<&Pattern>,
        program: &Program,
    ) -> Option<Self> {
        let lacking = |mut all: &mut dyn Iterator<Item = Constructor>| {
            Iterator::find(&mut all, |each| !has(each))
        };
        let Some(some) = some else { return Some(Self::Any) };
        let constructor = match some {
            _ if peano => lacking(&mut [Constructor::Integer(0)].into_iter()),
            Constructor::Bool(_) => lacking(&mut [true, false].map(Constructor::Bool).into_iter()),
            Constructor::Integer(_) => lacking(&mut (0..).map(Constructor::Integer)),
            Constructor::Float(_) => {
                lacking(&mut (0..).map(|n| Constructor::Float(f64::from(n).to_bits())))
            }
            Constructor::Char(_) => {
                lacking(&mut ('a'..=char::MAX).chain('\0'..'a').map(Constructor::Char))
            }
            Constructor::String(_) => {
                lacking(&mut (0..).map(|n| Constructor::String("a".repeat(n))))
            }
            Constructor::Label(_) => {
                lacking(&mut labels_with_values(first?.skeleton, program).map(Constructor::Label))
            }
            Constructor::Succ | Constructor::Product(_) => None,
        }?;
        let payload = match constructor {
            Constructor::Label(label) => program.labels[label].payload.is_some(),
            _ => false,
        };
        Some(Self::Built(constructor, vec![Self::Any; usize::from(payload)]))
    }

    pub fn show(&self, program: &Program) -> String {
        self.write(program).0
    }

    /// As an argument.
    pub fn show_atom(&self, program: &Program) -> String {
        match self.write(program) {
            (text, true) => text,
            (text, false) => format!("({text})"),
        }
    }

    /// The text, and whether it is atomic.
    fn write(&self, program: &Program) -> (String, bool) {
        let Self::Built(constructor, parts) = self else { return ("_".into(), true) };
        match (constructor, &parts[..]) {
            (Constructor::Bool(value), _) => (value.to_string(), true),
            (Constructor::Integer(number), _) => (number.to_string(), *number >= 0),
            (Constructor::Float(bits), _) => (format!("{:?}", f64::from_bits(*bits)), true),
            (Constructor::Char(value), _) => (format!("{value:?}"), true),
            (Constructor::String(text), _) => (format!("{text:?}"), true),
            (Constructor::Succ, _) => (self.least_natural().to_string(), true),
            (Constructor::Label(label), [_]) if program.labels[*label].owner == program.list => {
                self.list(program)
            }
            (Constructor::Label(label), [payload]) => {
                (format!("{} {}", program.labels[*label].name, payload.show_atom(program)), false)
            }
            (Constructor::Label(label), _) => (program.labels[*label].name.clone(), true),
            (Constructor::Product(skeleton), _) => (product(*skeleton, parts, program), true),
        }
    }

    fn least_natural(&self) -> i128 {
        match self {
            Self::Built(Constructor::Succ, less) => 1 + less[0].least_natural(),
            Self::Built(Constructor::Integer(number), _) => *number,
            _ => 0,
        }
    }

    fn list(&self, program: &Program) -> (String, bool) {
        let (mut elements, mut rest) = (Vec::new(), self);
        while let Self::Built(_, payload) = rest
            && let [pair] = &payload[..]
        {
            let (head, tail) = match pair {
                Self::Built(_, parts) => (&parts[0], &parts[1]),
                Self::Any => (pair, pair),
            };
            elements.push(head);
            rest = tail;
        }
        if let Self::Any = rest {
            let heads: String =
                elements.iter().map(|head| head.show_atom(program) + " :: ").collect();
            return (heads + "_", false);
        }
        let elements: Vec<_> = elements.iter().map(|element| element.show(program)).collect();
        (format!("[{}]", elements.join("; ")), true)
    }
}

fn product(skeleton: SkeletonId, parts: &[Example], program: &Program) -> String {
    if let Skeleton::Named(record, _) = program.skeletons[skeleton]
        && let TypeKind::Record(fields) = &program.types[record].kind
    {
        let given = fields.iter().zip(parts).filter(|(_, part)| !matches!(part, Example::Any));
        let given: Vec<_> =
            given.map(|(field, part)| format!("{} = {}", field.name, part.show(program))).collect();
        return if given.is_empty() { "_".into() } else { format!("{{{}}}", given.join("; ")) };
    }
    let parts: Vec<_> = parts.iter().map(|part| part.show(program)).collect();
    format!("({})", parts.join(", "))
}

/// The labels of a variant, without those whose payload is plainly `empty`.
fn labels_with_values(variant: SkeletonId, program: &Program) -> impl Iterator<Item = LabelId> {
    let Skeleton::Named(owner, arguments) = &program.skeletons[variant] else {
        unreachable!("a label is of a variant")
    };
    let TypeDef { params, kind: TypeKind::Variant(labels), .. } = &program.types[*owner] else {
        unreachable!("a label is of a variant")
    };
    labels.iter().copied().filter(move |&label| {
        let payload = program.labels[label].payload.as_ref();
        payload.is_none_or(|payload| !is_empty(payload.skeleton, params, arguments, program))
    })
}

fn is_empty(
    skeleton: SkeletonId,
    params: &[ParamId],
    arguments: &[SkeletonId],
    program: &Program,
) -> bool {
    match &program.skeletons[skeleton] {
        Skeleton::Ground(ground) => *ground == Ground::Empty,
        Skeleton::Tuple(parts) => {
            parts.iter().any(|&part| is_empty(part, params, arguments, program))
        }
        Skeleton::Param(param) => {
            let argument = params.iter().position(|each| each == param);
            argument.is_some_and(|at| is_empty(arguments[at], &[], &[], program))
        }
        _ => false,
    }
}
