//! The primitives on collections. Each is a sequence: of a map, its pairs in the order of their keys.

use eff_compiler::typed::Collection;

use crate::data::{Data, Value, key_order, option, sequence};
use crate::shared::Shared;
use crate::terms::{Primitive, Signature};

/// Gives nothing for another primitive, or for arguments that the prelude never passes.
pub fn apply<V: Value>(primitive: Primitive, arguments: &[V], signature: &Signature) -> Option<V> {
    use Primitive::*;

    let make = |kind, tree| Some(Data::Collection(kind, Shared::new(tree)).into());
    let index = |place: usize| match arguments.get(place)?.data()? {
        &Data::Int(index) => usize::try_from(index).ok(),
        _ => None,
    };
    let (kind, tree) = match (primitive, arguments.first().and_then(V::data)) {
        (ArrayEmpty, _) => return make(Collection::Array, sequence::of(&[])),
        (BytesEmpty, _) => return make(Collection::Bytes, sequence::of(&[])),
        (MapEmpty, _) => return make(Collection::Map, sequence::of(&[])),
        (SetEmpty, _) => return make(Collection::Set, sequence::of(&[])),
        (QueueEmpty, _) => return make(Collection::Queue, sequence::of(&[])),
        (ArrayMake, _) => {
            return make(Collection::Array, sequence::repeat(&arguments[1], index(0)?));
        }
        (BytesOfText, Some(Data::String(text))) => {
            let bytes: Vec<V> =
                text.read().bytes().map(|byte| Data::Int(byte.into()).into()).collect();
            return make(Collection::Bytes, sequence::of(&bytes.iter().collect::<Vec<_>>()));
        }
        (_, Some(Data::Collection(kind, tree))) => (*kind, &**tree),
        _ => return None,
    };

    let length = sequence::length(tree);
    let entry = |place| sequence::get(tree, place)?.data().map(Data::parts);
    let search =
        || sequence::search(tree, &|item| key_order(key(kind, item), &arguments[1], signature));
    let updated = match primitive {
        ArrayLength | BytesLength | MapSize | SetSize | QueueLength => {
            return Some(Data::Int(length as i64).into());
        }
        ArrayGet | BytesGet => return sequence::get(tree, index(1)?).cloned(),
        MapHas | SetHas => return Some(Data::Bool(search().is_ok()).into()),
        MapGet => return Some(entry(search().ok()?)?[1].clone()),
        MapFind => {
            return option(search().ok().and_then(entry).map(|pair| pair[1].clone()), signature);
        }
        QueuePeek => return option(sequence::get(tree, 0).cloned(), signature),
        MapKeys | SetItems | QueueItems => {
            let keys = sequence::items(tree).into_iter().map(|item| key(kind, item));
            return make(Collection::Array, sequence::of(&keys.collect::<Vec<_>>()));
        }
        BytesToText => {
            let bytes = sequence::items(tree).into_iter().map(|byte| match byte.data()? {
                &Data::Int(byte) => u8::try_from(byte).ok(),
                _ => None,
            });
            let text = String::from_utf8(bytes.collect::<Option<_>>()?).ok();
            return option(text.map(|text| Data::String(text.as_str().into()).into()), signature);
        }

        ArraySet | BytesSet => sequence::replace(tree, index(1)?, Some(&arguments[2])),
        ArraySwap => {
            let (a, b) = (index(1)?, index(2)?);
            let half = sequence::replace(tree, a, Some(sequence::get(tree, b)?));
            sequence::replace(&half, b, Some(sequence::get(tree, a)?))
        }
        ArrayPush | BytesPush | QueuePush => sequence::insert(tree, length, &arguments[1]),
        ArrayTruncate => {
            (index(1)?..length).rfold(tree.clone(), |tree, at| sequence::replace(&tree, at, None))
        }
        ArrayAppend | BytesAppend => {
            let more = sequence::items(arguments[1].data()?.parts().first()?).into_iter();
            more.fold(tree.clone(), |tree, item| sequence::insert(&tree, usize::MAX, item))
        }
        ArraySlice | BytesSlice => {
            let items = (index(1)?..index(2)?).map(|at| sequence::get(tree, at));
            sequence::of(&items.collect::<Option<Vec<_>>>()?)
        }
        QueueRest => sequence::replace(tree, 0, None),
        // A key that is there already stays, which matters for `0.0` and `-0.0`.
        MapAdd => match search() {
            Ok(at) => {
                let pair = V::pair(entry(at)?[0].clone(), arguments[2].clone());
                sequence::replace(tree, at, Some(&pair))
            }
            Err(at) => {
                sequence::insert(tree, at, &V::pair(arguments[1].clone(), arguments[2].clone()))
            }
        },
        SetAdd => {
            search().map_or_else(|at| sequence::insert(tree, at, &arguments[1]), |_| tree.clone())
        }
        MapRemove | SetRemove => {
            search().map_or_else(|_| tree.clone(), |at| sequence::replace(tree, at, None))
        }
        _ => return None,
    };
    make(kind, updated)
}

fn key<V: Value>(kind: Collection, item: &V) -> &V {
    match item.data().map(Data::parts) {
        Some([key, _]) if kind == Collection::Map => key,
        _ => item,
    }
}
