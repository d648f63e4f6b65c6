//! Values, as far as they are data.

use std::cell::RefCell;

use eff_compiler::typed::Collection;

use super::text::Text;
use crate::shared::Shared;
use crate::signature::{Binder, InstanceId, LabelId, OperationId, Signature, TypeId};

/// What an evaluator takes a value to be.
pub trait Value: Clone + From<Data<Self>> {
    fn view(&self) -> View<'_, Self>;

    fn data(&self) -> Option<&Data<Self>> {
        match self.view() {
            View::Data(data) => Some(data),
            _ => None,
        }
    }

    fn instance(&self) -> Option<&Instance<Self>> {
        match self.data()? {
            Data::Instance(instance) => Some(instance),
            _ => None,
        }
    }

    fn pair(first: Self, second: Self) -> Self {
        Data::Tuple([first, second].into_iter().collect()).into()
    }
}

pub enum View<'a, V> {
    Data(&'a Data<V>),
    Function,
    Handler,
    /// A term whose shape hangs on a variable.
    Open,
}

/// A constant, an instance, or a constructor around parts of type `V`.
#[derive(Clone)]
pub enum Data<V> {
    Unit,
    Bool(bool),
    Int(i64),
    Nat(u64),
    Float(f64),
    Char(char),
    String(Text),
    Tuple(Shared<[V]>),
    /// The fields in the order declared.
    Record(TypeId, Shared<[V]>),
    Label(LabelId, Option<Shared<V>>),
    /// With its items, as a [`sequence`](super::sequence).
    Collection(Collection, Shared<V>),
    Instance(Shared<Instance<V>>),
}

pub struct Instance<V> {
    pub id: InstanceId,
    pub name: Binder,
    /// Tells apart, in a trace, the instances that are not bound by a phrase.
    pub serial: Option<u32>,
    pub resource: Option<RefCell<Resource<V>>>,
}

/// A state, and for each operation a function from the parameter and the state to the result and
/// the next state.
#[derive(Clone)]
pub struct Resource<V> {
    pub state: V,
    pub cases: Vec<(OperationId, V)>,
}

impl<V> Resource<V> {
    pub fn map<'a, W>(&'a self, mut map: impl FnMut(&'a V) -> W) -> Resource<W> {
        let state = map(&self.state);
        let cases = self.cases.iter().map(|(operation, case)| (*operation, map(case))).collect();
        Resource { state, cases }
    }
}

impl<V: Clone> Data<V> {
    /// The fixed instance `id`.
    pub fn fixed(id: InstanceId, signature: &Signature) -> Self {
        let name = Some(signature.instances[id].name);
        Self::Instance(Shared::new(Instance { id, name, serial: None, resource: None }))
    }

    pub fn parts(&self) -> &[V] {
        match self {
            Self::Tuple(parts) | Self::Record(_, parts) => parts,
            Self::Label(_, Some(part)) | Self::Collection(_, part) => std::slice::from_ref(part),
            _ => &[],
        }
    }

    /// The same constructor around other parts. An instance keeps its identity but no resource,
    /// which those written in a term do not have.
    pub fn map<'a, W>(&'a self, mut part: impl FnMut(&'a V) -> W) -> Data<W> {
        match self {
            Self::Unit => Data::Unit,
            Self::Bool(truth) => Data::Bool(*truth),
            Self::Int(number) => Data::Int(*number),
            Self::Nat(number) => Data::Nat(*number),
            Self::Float(number) => Data::Float(*number),
            Self::Char(character) => Data::Char(*character),
            Self::Collection(kind, tree) => Data::Collection(*kind, Shared::new(part(tree))),
            Self::String(text) => Data::String(text.clone()),
            Self::Tuple(parts) => Data::Tuple(parts.iter().map(part).collect()),
            Self::Record(ty, fields) => Data::Record(*ty, fields.iter().map(part).collect()),
            Self::Label(label, payload) => {
                Data::Label(*label, payload.as_deref().map(|payload| Shared::new(part(payload))))
            }
            Self::Instance(instance) => {
                let Instance { id, name, serial, .. } = **instance;
                Data::Instance(Shared::new(Instance { id, name, serial, resource: None }))
            }
        }
    }

    /// Like [`Data::map`], but an instance stays as it is.
    pub fn map_same(&self, part: impl FnMut(&V) -> V) -> Self {
        if self.parts().is_empty() { self.clone() } else { self.map(part) }
    }
}

/// The list of `items`.
pub fn list<V: Value>(
    items: impl DoubleEndedIterator<Item = V>,
    signature: &Signature,
) -> Option<V> {
    let labels = signature.prelude?;
    let cons = |tail, head| Data::Label(labels.cons, Some(Shared::new(V::pair(head, tail)))).into();
    Some(items.rfold(Data::Label(labels.nil, None).into(), cons))
}

/// `Some contents` or `None`, if the program has the prelude.
pub fn option<V: Value>(contents: Option<V>, signature: &Signature) -> Option<V> {
    let labels = signature.prelude?;
    let label = if contents.is_some() { labels.some } else { labels.none };
    Some(Data::Label(label, contents.map(Shared::new)).into())
}

/// The heads of all the conses that `value` starts with, and what follows them.
pub fn uncons<'a, V: Value>(mut value: &'a V, signature: &Signature) -> (Vec<&'a V>, &'a V) {
    let mut heads = Vec::new();
    while let Some(Data::Label(label, Some(payload))) = value.data()
        && signature.prelude.is_some_and(|labels| labels.cons == *label)
        && let Some([head, tail]) = payload.data().map(Data::parts)
    {
        heads.push(head);
        value = tail;
    }
    (heads, value)
}
