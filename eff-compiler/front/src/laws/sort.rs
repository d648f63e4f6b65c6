//! Sorts, which are the types of a law's parameters with their type arguments filled in, and the
//! forms that a value of each can take.

use base::typed::{
    Collection, Dirty, Ground, LabelId, Literal, OperationId, ParamId, Primitive, Skeleton,
    SkeletonId, Type, TypeForm, TypeId, TypeKind, VarId,
};

use super::build::Builder;

/// How deep the smallest value of a sort may be.
const DEPTH: usize = 12;

#[derive(Clone, PartialEq)]
pub struct Sort {
    pub skeleton: SkeletonId,
    pub kind: Kind,
}

#[derive(Clone, PartialEq)]
pub enum Kind {
    Ground(Ground),
    Tuple(Vec<Sort>),
    /// With its arguments and, for an effect, the instances of its region.
    Named(TypeId, Vec<Sort>, Vec<VarId>),
    Function(Box<[Sort; 2]>),
    /// The computations that return this sort and call only these operations.
    Tree(Box<Sort>, Vec<(VarId, OperationId)>),
    /// A handler or a type variable.
    Opaque,
}

pub enum Form {
    Literal(Literal),
    Instance(VarId),
    Tuple(Vec<Sort>),
    Record(TypeId, Vec<Sort>),
    Label(LabelId, Option<Sort>),
    /// A collection, with the name of the prelude's function for the primitive that makes it.
    Made(Primitive, &'static str, Vec<Sort>),
    Function([Sort; 2]),
    Val(Sort),
    /// With the sorts of the parameter and of the result.
    Call(VarId, OperationId, [Sort; 2]),
    Bottom,
}

type Arguments<'a> = &'a [(ParamId, Sort)];

impl Builder {
    fn sort(&mut self, kind: Kind, otherwise: SkeletonId) -> Sort {
        let skeletons = |sorts: &[Sort]| sorts.iter().map(|sort| sort.skeleton).collect();
        let skeleton = match &kind {
            Kind::Tuple(parts) => Skeleton::Tuple(skeletons(parts)),
            Kind::Named(ty, arguments, _) => Skeleton::Named(*ty, skeletons(arguments)),
            Kind::Function(sides) => Skeleton::Function(sides[0].skeleton, sides[1].skeleton),
            _ => return Sort { skeleton: otherwise, kind },
        };
        Sort { skeleton: self.program.skeletons.intern(skeleton), kind }
    }

    /// The sort of a skeleton. Its functions are pure and total.
    pub fn plain(&mut self, id: SkeletonId, arguments: Arguments) -> Sort {
        let skeleton = self.program.skeletons[id].clone();
        let mut part = |part| self.plain(part, arguments);
        let kind = match skeleton {
            Skeleton::Ground(ground) => Kind::Ground(ground),
            Skeleton::Tuple(parts) => Kind::Tuple(parts.into_iter().map(part).collect()),
            Skeleton::Named(ty, parts) => {
                Kind::Named(ty, parts.into_iter().map(part).collect(), Vec::new())
            }
            Skeleton::Function(from, to) => Kind::Function(Box::new([from, to].map(part))),
            Skeleton::Handler(from, to) => {
                let handler = Skeleton::Handler(part(from).skeleton, part(to).skeleton);
                return Sort {
                    skeleton: self.program.skeletons.intern(handler),
                    kind: Kind::Opaque,
                };
            }
            Skeleton::Param(param) => match arguments.iter().find(|argument| argument.0 == param) {
                Some((_, sort)) => return sort.clone(),
                None => Kind::Opaque,
            },
        };
        self.sort(kind, id)
    }

    fn written(&mut self, ty: &Type, arguments: Arguments) -> Sort {
        let skeleton = self.program.skeletons[ty.skeleton].clone();
        let mut all =
            |parts: &[Type]| parts.iter().map(|part| self.written(part, arguments)).collect();
        let kind = match (&ty.form, skeleton) {
            (TypeForm::Tuple(parts), _) => Kind::Tuple(all(parts)),
            (TypeForm::Named { arguments: parts, region }, Skeleton::Named(named, _)) => {
                Kind::Named(
                    named,
                    all(parts),
                    region.iter().flatten().map(|member| member.0).collect(),
                )
            }
            (TypeForm::Function(from, to), _) => {
                Kind::Function(Box::new([self.written(from, arguments), self.dirty(to, arguments)]))
            }
            _ => return self.plain(ty.skeleton, arguments),
        };
        self.sort(kind, ty.skeleton)
    }

    /// Trees if the dirt is written, and otherwise only values.
    pub fn dirty(&mut self, dirty: &Dirty, arguments: Arguments) -> Sort {
        let sort = self.written(&dirty.ty, arguments);
        let Some(dirt) = &dirty.dirt else { return sort };
        let dirt: Vec<_> = dirt.iter().map(|item| (item.instance, item.operation)).collect();
        Sort { skeleton: sort.skeleton, kind: Kind::Tree(Box::new(sort), dirt) }
    }

    fn arguments(&self, ty: TypeId, sorts: &[Sort]) -> Vec<(ParamId, Sort)> {
        self.program.types[ty].params.iter().copied().zip(sorts.iter().cloned()).collect()
    }

    /// The sorts of the parameter and the result of `instance#operation`.
    pub fn signature(&mut self, instance: VarId, operation: OperationId) -> [Sort; 2] {
        let Kind::Named(effect, sorts, _) =
            self.plain(self.program.vars[instance].skeleton, &[]).kind
        else {
            unreachable!("an instance has an effect type")
        };
        let (arguments, operation) =
            (self.arguments(effect, &sorts), self.program.operations[operation].clone());
        [&operation.parameter, &operation.result].map(|ty| self.written(ty, &arguments))
    }

    /// Every form of the sort, whether or not its parts have values.
    pub fn forms(&mut self, sort: &Sort) -> Vec<Form> {
        match &sort.kind {
            Kind::Ground(ground) => ground.samples().into_iter().map(Form::Literal).collect(),
            Kind::Tuple(parts) => vec![Form::Tuple(parts.clone())],
            Kind::Function(sides) => vec![Form::Function((**sides).clone())],
            Kind::Tree(value, dirt) => {
                let calls = dirt.iter().map(|&(i, op)| Form::Call(i, op, self.signature(i, op)));
                [Form::Val((**value).clone())]
                    .into_iter()
                    .chain(calls)
                    .chain(Some(Form::Bottom))
                    .collect()
            }
            Kind::Named(ty, sorts, _) if let Some(kind) = self.program.types[*ty].collection() => {
                self.collection_forms(kind, sort, sorts)
            }
            Kind::Named(ty, sorts, region) => {
                let arguments = &self.arguments(*ty, sorts);
                match self.program.types[*ty].kind.clone() {
                    TypeKind::Variant(labels) => labels
                        .into_iter()
                        .map(|label| {
                            let payload = self.program.labels[label].payload.clone();
                            Form::Label(label, payload.map(|ty| self.written(&ty, arguments)))
                        })
                        .collect(),
                    TypeKind::Record(fields) => {
                        let fields = fields.iter().map(|field| self.written(&field.ty, arguments));
                        vec![Form::Record(*ty, fields.collect())]
                    }
                    TypeKind::Effect(_) => region.iter().copied().map(Form::Instance).collect(),
                    TypeKind::Rust(_) => Vec::new(),
                }
            }
            Kind::Opaque => Vec::new(),
        }
    }

    /// A collection is empty, or another with one more item. Bytes are those of a string.
    fn collection_forms(&mut self, kind: Collection, whole: &Sort, item: &[Sort]) -> Vec<Form> {
        use Primitive::*;
        let [(empty, none), (add, more)] = match kind {
            Collection::Array => [(ArrayEmpty, "Array.empty"), (ArrayPush, "Array.push")],
            Collection::Map => [(MapEmpty, "Map.empty"), (MapAdd, "Map.add")],
            Collection::Set => [(SetEmpty, "Set.empty"), (SetAdd, "Set.add")],
            Collection::Queue => [(QueueEmpty, "Queue.empty"), (QueuePush, "Queue.push")],
            Collection::Bytes => {
                let string = self.ground(Ground::String);
                return vec![Form::Made(
                    BytesOfText,
                    "Bytes.of_string",
                    vec![self.plain(string, &[])],
                )];
            }
        };
        let mut parts = item.to_vec();
        parts.insert(if kind == Collection::Array { 0 } else { item.len() }, whole.clone());
        vec![Form::Made(empty, none, Vec::new()), Form::Made(add, more, parts)]
    }

    /// The size and the source of the smallest value of `sort` that needs none of `open` inside it.
    pub fn smallest(&mut self, sort: &Sort, open: &mut Vec<Sort>) -> Option<(usize, String)> {
        if open.contains(sort) || open.len() > DEPTH {
            return None;
        }
        open.push(sort.clone());
        let forms = self.forms(sort);
        let sources = forms.iter().filter_map(|form| self.source(form, sort, false, open));
        let smallest = sources.min_by_key(|(size, _)| *size);
        open.pop();
        smallest
    }

    /// The size and the source of the smallest value of a form. With `holes`, each part is marked
    /// as the search expects: `«v` for a value, `«f` for the body of a function, `«k` for what
    /// follows a call, and then the smallest such part and `»`.
    pub fn source(
        &mut self,
        form: &Form,
        sort: &Sort,
        holes: bool,
        open: &mut Vec<Sort>,
    ) -> Option<(usize, String)> {
        let mut size = 1;
        let mut part = |this: &mut Self, mark: char, sort: &Sort| {
            let (more, text) = this.smallest(sort, open)?;
            size += more;
            Some(if holes { format!("«{mark}{text}»") } else { text })
        };
        let text = match form {
            Form::Literal(Literal::Unit) => "()".to_owned(),
            Form::Literal(Literal::Bool(truth)) => truth.to_string(),
            Form::Literal(Literal::Integer(number @ ..0)) => format!("({number})"),
            Form::Literal(Literal::Integer(number)) => number.to_string(),
            Form::Literal(Literal::Float(number @ ..0.0)) => format!("({number:?})"),
            Form::Literal(Literal::Float(number)) => format!("{number:?}"),
            Form::Literal(Literal::Char(character)) => format!("{character:?}"),
            Form::Literal(Literal::String(text)) => format!("{text:?}"),
            Form::Instance(var) => self.program.vars[*var].name.clone(),
            Form::Tuple(parts) => {
                let parts: Option<Vec<_>> =
                    parts.iter().map(|sort| part(self, 'v', sort)).collect();
                format!("({})", parts?.join(", "))
            }
            Form::Record(ty, parts) => {
                let TypeKind::Record(fields) = self.program.types[*ty].kind.clone() else {
                    return None;
                };
                let fields = fields.iter().zip(parts);
                let fields = fields.map(|(field, sort)| {
                    Some(format!("{} = {}", field.name, part(self, 'v', sort)?))
                });
                format!("{{{}}}", fields.collect::<Option<Vec<_>>>()?.join("; "))
            }
            Form::Made(_, name, parts) if parts.is_empty() => (*name).to_owned(),
            Form::Made(_, name, parts) => {
                let parts: Option<Vec<_>> =
                    parts.iter().map(|sort| part(self, 'v', sort)).collect();
                format!("({name} {})", parts?.join(" "))
            }
            Form::Label(label, None) => self.program.labels[*label].name.clone(),
            Form::Label(label, Some(payload)) => match self.cell(*label, payload) {
                Some([head, tail]) => {
                    format!("({} :: {})", part(self, 'v', head)?, part(self, 'v', tail)?)
                }
                None => format!(
                    "({} {})",
                    self.program.labels[*label].name.clone(),
                    part(self, 'v', payload)?
                ),
            },
            Form::Function([_, result]) if holes => part(self, 'f', result)?,
            Form::Function([_, result]) => format!("(fun _ -> {})", part(self, 'f', result)?),
            Form::Val(value) => format!("val {}", part(self, 'v', value)?),
            Form::Call(instance, operation, [parameter, result]) => {
                let (name, parameter) =
                    (self.operation_name(*instance, *operation), part(self, 'v', parameter)?);
                match result.kind {
                    Kind::Ground(Ground::Empty) => format!("absurd ({name} {parameter})"),
                    _ => format!("{name} {parameter}{}", part(self, 'k', sort)?),
                }
            }
            // Any computation that ends is simpler.
            Form::Bottom => {
                return Some((1 << 20, "(let rec loop () = loop () in loop ())".to_owned()));
            }
        };
        Some((size, text))
    }

    /// The head and the tail, if this is the label `::` and its payload.
    pub fn cell<'s>(&self, label: LabelId, payload: &'s Sort) -> Option<&'s [Sort; 2]> {
        match &payload.kind {
            Kind::Tuple(parts) if self.program.labels[label].owner == self.program.list => {
                parts[..].try_into().ok()
            }
            _ => None,
        }
    }

    /// What comes before the parameter in a call.
    pub fn operation_name(&self, instance: VarId, operation: OperationId) -> String {
        format!("{}#{}", self.program.vars[instance].name, self.program.operations[operation].name)
    }
}
