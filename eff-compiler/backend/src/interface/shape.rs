//! Eff's types as Rust sees them.

use base::source::Span;
use base::table::Table;
use base::typed::{
    self, Attributes, Collection, Ground, ImportId, RustId, Skeleton, SkeletonId, TypeId, TypeKind,
};
use indexmap::IndexSet;

use crate::builtin::{self, as_enum};
use crate::graph::{Graph, components};
use crate::ir::{Foreign, Ty};

#[derive(Clone, PartialEq)]
pub enum Shape {
    Ground(Ground),
    Tuple(Vec<Shape>),
    List(Box<Shape>),
    /// With its type arguments.
    Collection(Collection, Vec<Shape>),
    Enum(&'static builtin::Enum, Vec<Shape>),
    /// A variant or a record, with an argument for each of [`Declaration::generics`].
    Declared(TypeId, Vec<Shape>),
    /// A type inside itself.
    Boxed(Box<Shape>),
    Opaque(Foreign),
    /// What has no counterpart in Rust, as messages call it.
    Sealed(&'static str),
}

/// A type on both sides.
#[derive(Clone)]
pub struct Crossing {
    pub ty: Ty,
    pub shape: Shape,
}

pub struct Declarations(pub Table<TypeId, Declaration>);

pub struct Declaration {
    pub name: String,
    pub span: Span,
    pub export: Option<typed::Export>,
    pub attributes: Attributes,
    pub import: Option<ImportId>,
    /// What the program and the module that declares it both call it.
    pub key: String,
    pub form: Form,
    /// The parameters that it uses. In an expression its Rust types count too, since an item cannot
    /// name the generics and lifetimes around it.
    pub generics: Vec<Foreign>,
    /// The Rust types in it that are no parameters.
    pub opaque: IndexSet<TypeId>,
    pub sealed: Option<&'static str>,
    pub is_recursive: bool,
    /// Whether Rust gets it inside the runtime's `Private`, still in Eff's form.
    pub is_held: bool,
    /// How deep rustc may have to go into it, with a whole cycle counted each time.
    pub depth: usize,
}

pub enum Form {
    Variant(Vec<Member<Vec<Shape>>>),
    Record(Vec<Member<Shape>>),
    /// Without tokens, rustc infers which.
    Rust(Option<RustId>),
    /// An effect, or a type that Rust has of its own.
    Other,
}

/// A label with its fields, or a field of a record.
pub struct Member<T> {
    pub name: String,
    pub shape: T,
    pub attributes: Attributes,
}

impl Shape {
    pub const UNIT: Self = Self::Ground(Ground::Unit);

    /// The levels that rustc counts between this and the declared types in it.
    /// One list or option is free.
    fn levels(&self) -> usize {
        let deepest = |parts: &[Self]| parts.iter().fold(0, |most, part| most.max(part.levels()));
        match self {
            Self::Tuple(parts) => 1 + deepest(parts),
            Self::Declared(_, parts) => usize::from(!parts.is_empty()) + deepest(parts),
            Self::List(_) | Self::Enum(..) => {
                let is_nested =
                    self.parts().iter().any(|part| matches!(part, Self::List(_) | Self::Enum(..)));
                usize::from(is_nested) + deepest(self.parts())
            }
            Self::Collection(_, parts) => 1 + deepest(parts),
            Self::Boxed(part) => part.levels(),
            Self::Ground(_) | Self::Opaque(_) | Self::Sealed(_) => 0,
        }
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Tuple(parts) | Self::Declared(_, parts) | Self::Enum(_, parts) => parts,
            Self::Collection(_, parts) => parts,
            Self::List(part) | Self::Boxed(part) => std::slice::from_ref(part),
            Self::Ground(_) | Self::Opaque(_) | Self::Sealed(_) => &[],
        }
    }

    /// Visits the shape and its parts, but no declarations.
    pub fn each(&self, visit: &mut dyn FnMut(&Shape)) {
        visit(self);
        self.parts().iter().for_each(|part| part.each(visit));
    }

    /// Whether it is `Ord`, given that the declared types in it are.
    fn is_ordered(&self) -> bool {
        !matches!(self, Self::Ground(Ground::Float) | Self::Opaque(_))
            && self.parts().iter().all(Self::is_ordered)
    }

    pub fn foreign(&self) -> IndexSet<Foreign> {
        let mut found = IndexSet::new();
        self.each(&mut |part| {
            if let Self::Opaque(foreign) = part {
                found.insert(*foreign);
            }
        });
        found.sort();
        found
    }
}

impl Declaration {
    /// Its own, and those of each member.
    pub fn all_attributes(&self) -> Vec<&Attributes> {
        let mut all = vec![&self.attributes];
        match &self.form {
            Form::Variant(labels) => all.extend(labels.iter().map(|label| &label.attributes)),
            Form::Record(fields) => all.extend(fields.iter().map(|field| &field.attributes)),
            Form::Rust(_) | Form::Other => {}
        }
        all
    }
}

impl Form {
    /// The fields of each variant.
    pub fn variants(&self) -> Vec<Vec<&Shape>> {
        match self {
            Self::Variant(labels) => {
                labels.iter().map(|label| label.shape.iter().collect()).collect()
            }
            Self::Record(fields) => vec![fields.iter().map(|field| &field.shape).collect()],
            Self::Rust(_) | Self::Other => Vec::new(),
        }
    }
}

impl std::ops::Index<TypeId> for Declarations {
    type Output = Declaration;

    fn index(&self, id: TypeId) -> &Declaration {
        &self.0[id]
    }
}

impl Declarations {
    pub fn new(source: &typed::Program) -> Self {
        let cycles = |through_lists| {
            let graph: Graph<TypeId> = source.types.map(|def| {
                let mut named = Vec::new();
                for part in parts(source, def) {
                    mentions(source, part, through_lists, &mut named);
                }
                named
            });
            (components(&graph), graph)
        };
        let ((inline, _), (all, graph)) = (cycles(false), cycles(true));
        let heads = source.types.iter().map(|(id, def)| Declaration {
            name: def.name.clone(),
            span: def.span,
            export: def.export.clone(),
            attributes: def.attributes.clone(),
            import: source.import_at(def.span),
            key: if def.span.in_prelude() { String::new() } else { source.key(def.span) },
            form: if let TypeKind::Rust(code) = def.kind { Form::Rust(code) } else { Form::Other },
            generics: Vec::new(),
            opaque: IndexSet::new(),
            sealed: None,
            depth: 0,
            is_held: false,
            is_recursive: graph[id].iter().any(|&part| all.of[part] == all.of[id]),
        });
        let mut declarations = Self(heads.collect());
        for group in &all.members {
            let mut define = |&&owner: &&TypeId| {
                let within = Within { owner, inline: &inline.of, all: &all.of };
                declarations.define(source, within)
            };
            while group.iter().filter(&mut define).count() > 0 {}
            declarations.measure(group);
        }
        declarations.find_private(source);
        declarations
    }

    /// Finds the depth of a cycle of types, whose parts outside it have theirs.
    fn measure(&mut self, cycle: &[TypeId]) {
        let (mut inside, mut beyond) = (0, 0);
        for &id in cycle {
            let fields = self[id].form.variants().concat();
            inside += 1 + fields.iter().fold(0, |most, field| most.max(field.levels()));
            for field in fields {
                field.each(&mut |part| {
                    if let Shape::Declared(id, _) = *part {
                        beyond = beyond.max(self[id].depth);
                    }
                });
            }
        }
        for &id in cycle {
            self.0[id].depth = inside + beyond;
        }
    }

    /// Describes a type from what is known of the others so far, and says whether that told more.
    fn define(&mut self, source: &typed::Program, within: Within) -> bool {
        let id = within.owner;
        let shape = |skeleton| self.shape(source, skeleton, Some((within, true)));
        let form = match &source.types[id].kind {
            _ if source.types[id].span.in_prelude() => return false,
            TypeKind::Effect(_) | TypeKind::Rust(_) => return false,
            TypeKind::Record(fields) => Form::Record(
                fields
                    .iter()
                    .map(|field| Member {
                        name: field.name.clone(),
                        shape: shape(field.ty.skeleton),
                        attributes: field.attributes.clone(),
                    })
                    .collect(),
            ),
            TypeKind::Variant(labels) => {
                let labels: Vec<_> = labels
                    .iter()
                    .map(|&label| {
                        let typed::Label { name, payload, attributes, .. } = &source.labels[label];
                        let fields = match payload.as_ref().map(|payload| shape(payload.skeleton)) {
                            Some(Shape::Tuple(parts)) => parts,
                            payload => payload.into_iter().collect(),
                        };
                        Member { name: name.clone(), shape: fields, attributes: attributes.clone() }
                    })
                    .collect();
                Form::Variant(labels)
            }
        };
        let (mut generics, mut opaque, mut sealed) = (IndexSet::new(), IndexSet::new(), None);
        for field in form.variants().concat() {
            sealed = sealed.or(self.sealed(field));
            field.each(&mut |part| match *part {
                Shape::Opaque(Foreign::Type(ty))
                    if source.module.is_some() || self[ty].import.is_some() =>
                {
                    opaque.insert(ty);
                }
                Shape::Opaque(foreign) => _ = generics.insert(foreign),
                Shape::Declared(ty, _) => opaque.extend(self[ty].opaque.iter().copied()),
                _ => {}
            });
        }
        generics.sort();
        let old = &mut self.0[id];
        let is_news = (old.generics.len(), old.opaque.len(), old.sealed.is_some())
            != (generics.len(), opaque.len(), sealed.is_some());
        (old.form, old.generics) = (form, generics.into_iter().collect());
        (old.opaque, old.sealed) = (opaque, sealed);
        is_news
    }

    /// The shape of a skeleton outside any declaration.
    pub fn of(&self, source: &typed::Program, skeleton: SkeletonId) -> Shape {
        self.shape(source, skeleton, None)
    }

    /// `place` is the declaration that the skeleton is in, and whether it is stored inline there.
    fn shape(
        &self,
        source: &typed::Program,
        skeleton: SkeletonId,
        place: Option<(Within, bool)>,
    ) -> Shape {
        let (id, arguments) = match &source.skeletons[skeleton] {
            Skeleton::Ground(ground) => return Shape::Ground(*ground),
            Skeleton::Param(param) => return Shape::Opaque(Foreign::Param(*param)),
            Skeleton::Function(..) => return Shape::Sealed("a function"),
            Skeleton::Handler(..) => return Shape::Sealed("a handler"),
            Skeleton::Tuple(parts) => {
                let parts: Vec<_> =
                    parts.iter().map(|&part| self.shape(source, part, place)).collect();
                return Shape::Tuple(parts);
            }
            Skeleton::Named(id, arguments) => (*id, arguments),
        };
        let grows = |&argument: &SkeletonId| match self.of(source, argument) {
            Shape::Opaque(_) => false,
            shape => shape.foreign().iter().any(|part| matches!(part, Foreign::Param(_))),
        };
        let mut is_boxed = false;
        if let Some((Within { owner, inline, all }, is_inline)) = place {
            if all[id] == all[owner] && arguments.iter().any(grows) {
                return Shape::Sealed("a type that contains itself with other arguments");
            }
            is_boxed = is_inline && inline[id] == inline[owner];
        }
        let place = place
            .map(|(within, inline)| (within, inline && !is_boxed && !is_container(source, id)));
        let shape =
            self.named(source, id, &mut |index| self.shape(source, arguments[index], place));
        if is_boxed { Shape::Boxed(shape.into()) } else { shape }
    }

    /// The shape of a named type, given that of each argument.
    pub fn named(
        &self,
        source: &typed::Program,
        id: TypeId,
        argument: &mut dyn FnMut(usize) -> Shape,
    ) -> Shape {
        let def = &source.types[id];
        match def.kind {
            _ if id == source.list => Shape::List(argument(0).into()),
            _ if let Some(kind) = def.collection() => {
                let arguments: Vec<_> = (0..def.params.len()).map(argument).collect();
                match kind.has_keys() && !arguments[0].is_ordered() {
                    true => Shape::Sealed("a map or a set whose keys Rust cannot order"),
                    false => Shape::Collection(kind, arguments),
                }
            }
            _ if let Some(builtin) = as_enum(def) => {
                Shape::Enum(builtin, (0..def.params.len()).map(argument).collect())
            }
            TypeKind::Effect(_) => Shape::Sealed("an instance"),
            TypeKind::Rust(_) => Shape::Opaque(Foreign::Type(id)),
            _ if def.is_iterator() => Shape::Sealed("an iterator"),
            _ if def.span.in_prelude() => Shape::Sealed("a channel or a saga"),
            TypeKind::Variant(_) | TypeKind::Record(_) => {
                let arguments: Vec<_> = self[id]
                    .generics
                    .iter()
                    .map(|&generic| {
                        let place = def.params.iter().position(|&p| Foreign::Param(p) == generic);
                        place.map_or(Shape::Opaque(generic), &mut *argument)
                    })
                    .collect();
                Shape::Declared(id, arguments)
            }
        }
    }

    /// The first thing in the shape that has no counterpart in Rust.
    pub fn sealed(&self, shape: &Shape) -> Option<&'static str> {
        let mut found = None;
        shape.each(&mut |part| match *part {
            Shape::Sealed(what) => found = found.or(Some(what)),
            Shape::Declared(id, _) => found = found.or(self[id].sealed),
            _ => {}
        });
        found
    }

    /// The Rust types in the shape, and in the declarations that it names.
    pub fn rust_types(&self, shape: &Shape) -> IndexSet<Foreign> {
        let mut types = self.rust_types_inside(shape);
        types.extend(shape.foreign().into_iter().filter(|ty| matches!(ty, Foreign::Type(_))));
        types
    }

    /// The latter alone.
    pub fn rust_types_inside(&self, shape: &Shape) -> IndexSet<Foreign> {
        let mut types = IndexSet::new();
        shape.each(&mut |part| {
            if let Shape::Declared(id, _) = *part {
                types.extend(self[id].opaque.iter().copied().map(Foreign::Type));
            }
        });
        types
    }

    /// Whether the shape has a type that rustc inferred inside another module.
    pub fn is_nameless(&self, shape: &Shape) -> bool {
        shape.foreign().into_iter().any(|foreign| {
            matches!(foreign, Foreign::Type(id) if self[id].import.is_some())
                && self.is_inferred(foreign)
        })
    }

    /// Whether it is a Rust type that is left to rustc.
    pub fn is_inferred(&self, foreign: Foreign) -> bool {
        matches!(foreign, Foreign::Type(id) if matches!(self[id].form, Form::Rust(None)))
    }
}

/// A declaration, with the cycle of each type: among those stored inline, and among all.
#[derive(Clone, Copy)]
struct Within<'a> {
    owner: TypeId,
    inline: &'a Table<TypeId, usize>,
    all: &'a Table<TypeId, usize>,
}

/// Whether the type keeps its items on the heap, in Rust.
fn is_container(source: &typed::Program, id: TypeId) -> bool {
    id == source.list || source.types[id].collection().is_some()
}

fn parts(source: &typed::Program, def: &typed::TypeDef) -> Vec<SkeletonId> {
    match &def.kind {
        TypeKind::Variant(labels) => {
            let payloads = labels.iter().filter_map(|&label| source.labels[label].payload.as_ref());
            payloads.map(|payload| payload.skeleton).collect()
        }
        TypeKind::Record(fields) => fields.iter().map(|field| field.ty.skeleton).collect(),
        TypeKind::Effect(_) | TypeKind::Rust(_) => Vec::new(),
    }
}

fn mentions(
    source: &typed::Program,
    skeleton: SkeletonId,
    through_lists: bool,
    named: &mut Vec<TypeId>,
) {
    let parts = match &source.skeletons[skeleton] {
        Skeleton::Named(id, _) if is_container(source, *id) && !through_lists => return,
        Skeleton::Named(id, parts) => {
            named.push(*id);
            parts
        }
        Skeleton::Tuple(parts) => parts,
        _ => return,
    };
    for &part in parts {
        mentions(source, part, through_lists, named);
    }
}
