//! How each data type is laid out as a Rust enum.
//!
//! Fields are stored inline unless they are large or contain the type itself. Those of such a
//! variant go behind one counted pointer.

use base::table::Table;
use indexmap::IndexSet;

use crate::builtin::scalar;
use crate::graph::{Graph, components, reached};
use crate::ir::*;
use crate::rewrite::prune::Live;

/// The most words that a variant stores inline, if its type has others, and if it has not.
const INLINE_AMONG_OTHERS: usize = 6;
const INLINE_ALONE: usize = 12;

/// The most types in a chain that rustc is asked to follow, each a field of the one before.
const LONGEST_CHAIN: usize = 40;

pub struct Layout {
    names: Table<DataId, String>,
    used: Table<DataId, bool>,
    copy: Table<DataId, bool>,
    boxed: IndexSet<(DataId, Tag)>,
    /// The types whose fields of other types are all behind a pointer that rustc cannot follow.
    cuts: Table<DataId, bool>,
}

impl Layout {
    pub(super) fn new(program: &Program, live: &Live) -> Self {
        let fields =
            |data: DataId, tag: Tag| program.data[data].variants[tag].fields.iter().copied();
        let inner = |data| {
            live.variants(program, data)
                .into_iter()
                .flat_map(move |tag| fields(data, tag))
                .filter_map(data_of)
        };
        let contains: Graph<DataId> =
            program.data.ids().map(|data| inner(data).collect()).collect();
        let mut layout = Self {
            names: program
                .data
                .iter()
                .map(|(id, data)| identifier(&data.name, id.0 as usize))
                .collect(),
            used: reached(&contains, mentioned(program, live)),
            copy: program.data.map(|_| false),
            boxed: IndexSet::new(),
            cuts: cuts(program, &contains),
        };
        // What is a pointer already ends a cycle.
        let is_pointer = |data: DataId| program.data[data].is_pointer();
        let inline: Graph<DataId> = contains
            .iter()
            .map(|(data, inner)| if is_pointer(data) { Vec::new() } else { inner.clone() })
            .collect();
        let cycles = components(&inline);
        let mut words = program.data.map(|_| 1);
        for mut cycle in cycles.members {
            // What does not contain itself can stay inline in those that are laid out later.
            cycle.sort_by_key(|&data| live.variants(program, data).len() == 1);
            let mut unsettled: IndexSet<_> = cycle.iter().copied().collect();
            for data in cycle.into_iter().filter(|&data| !is_pointer(data)) {
                let tags = live.variants(program, data);
                let most = if tags.len() == 1 { INLINE_ALONE } else { INLINE_AMONG_OTHERS };
                let (mut widest, mut copy) = (0, true);
                for &tag in &tags {
                    let size = fields(data, tag)
                        .map(|ty| data_of(ty).map_or(1, |inner| words[inner]))
                        .sum::<usize>();
                    let recurs = fields(data, tag)
                        .filter_map(data_of)
                        .any(|inner| unsettled.contains(&inner));
                    let is_cut = layout.cuts[data]
                        && fields(data, tag)
                            .any(|ty| !matches!(ty, Ty::UNIT | Ty::BOOL) && data_of(ty).is_some());
                    let boxed = is_cut
                        || recurs
                        || size > most && program.data[data].kind != DataKind::Outcome;
                    layout.boxed.extend(boxed.then_some((data, tag)));
                    widest = widest.max(if boxed { 1 } else { size });
                    copy &= !boxed && fields(data, tag).all(|ty| layout.is_copy(ty));
                }
                words[data] = widest + usize::from(tags.len() > 1);
                layout.copy[data] = copy;
                unsettled.swap_remove(&data);
            }
        }
        layout
    }

    pub fn is_copy(&self, ty: Ty) -> bool {
        match ty {
            Ty::Scalar(ground) => scalar(ground).is_copy,
            Ty::Opaque(_) | Ty::Continuation => false,
            Ty::Data(data) => self.copy[data],
            _ => true,
        }
    }

    /// Whether anything that is left of the program has this type.
    pub fn is_used(&self, data: DataId) -> bool {
        self.used[data]
    }

    /// The pointer that holds the fields of its boxed variants.
    pub fn pointer(&self, data: DataId) -> &'static str {
        if self.cuts[data] { "Cut" } else { "Shared" }
    }

    pub fn name(&self, data: DataId) -> &str {
        &self.names[data]
    }

    pub fn is_boxed(&self, data: DataId, tag: Tag) -> bool {
        self.boxed.contains(&(data, tag))
    }

    /// Whether the arm builds a node like the one that it opens.
    pub fn can_reuse(&self, data: DataId, tag: Tag, arm: &Arm) -> bool {
        self.is_boxed(data, tag) && arm.body.any(&|expr| expr.builds(data, tag))
    }

    /// The Rust type, inside the generated module.
    pub fn ty(&self, ty: Ty) -> &str {
        match ty {
            Ty::Scalar(ground) => scalar(ground).inner.expect("a scalar has a name"),
            Ty::Instance => "u64",
            Ty::Site => "rt::fault::Site",
            Ty::Fault => "rt::fault::Pending",
            Ty::Opaque(_) => "Opaque",
            Ty::Continuation => "rt::machine::Continuation<Eff>",
            Ty::Depth => "usize",
            Ty::UNIT => "()",
            Ty::BOOL => "bool",
            Ty::Data(data) => &self.names[data],
        }
    }

    /// The path of a variant, or the literal for one of `()` and `bool`.
    pub fn variant(&self, program: &Program, data: DataId, tag: Tag) -> String {
        let name = &program.data[data].variants[tag].name;
        match data {
            DataId::UNIT | DataId::BOOL => name.clone(),
            _ => format!("{}::{}", self.names[data], identifier(name, tag)),
        }
    }

    /// An expression that builds the variant from expressions for its fields.
    pub fn construct(
        &self,
        program: &Program,
        data: DataId,
        tag: Tag,
        fields: &[String],
    ) -> String {
        let (variant, list) = (self.variant(program, data, tag), fields.join(", "));
        match fields {
            [] => variant,
            _ if self.is_boxed(data, tag) => format!("{variant}(Shared::new(({list},)))"),
            _ => format!("{variant}({list})"),
        }
    }
}

/// Chooses where to cut the chains of types that are too long.
fn cuts(program: &Program, contains: &Graph<DataId>) -> Table<DataId, bool> {
    let (mut lengths, mut cuts) = (contains.map(|_| 0), contains.map(|_| false));
    for cycle in components(contains).members {
        let inner = cycle.iter().flat_map(|&data| &contains[data]);
        let length = cycle.len() + inner.fold(0, |longest, &inner| longest.max(lengths[inner]));
        for data in cycle {
            cuts[data] = length > LONGEST_CHAIN && !program.data[data].is_pointer();
            lengths[data] = if cuts[data] { 1 } else { length };
        }
    }
    cuts
}

fn data_of(ty: Ty) -> Option<DataId> {
    if let Ty::Data(data) = ty { Some(data) } else { None }
}

/// The data types that the live code names.
fn mentioned(program: &Program, live: &Live) -> Vec<DataId> {
    let mut types: Vec<Ty> = program.globals.iter().map(|(_, ty)| *ty).collect();
    types.extend(program.fixed_cells.values());
    for (_, host) in program.hosts.iter() {
        types.extend_from_slice(&host.params);
        types.push(host.result);
    }
    for function in live.functions() {
        let Function { params, result, body, .. } = &program.functions[function];
        types.extend(params.iter().map(|param| param.ty));
        types.push(*result);
        body.types(&mut |ty| types.push(ty));
    }
    types.into_iter().filter_map(data_of).collect()
}

/// A Rust identifier that is like the name and, by its number, unlike any other.
pub fn identifier(name: &str, number: usize) -> String {
    let name: String =
        name.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '_').take(24).collect();
    let starts_well = name.starts_with(|c: char| c.is_ascii_alphabetic());
    format!("{}{name}_{number}", if starts_well { "" } else { "op" })
}
