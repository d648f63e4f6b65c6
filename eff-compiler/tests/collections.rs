//! The compiler's collections against the standard library's.

use std::collections::BTreeMap;

use base::collections::*;

const SEEDS: u64 = 200;

#[test]
fn a_map_holds_what_the_standard_one_does() {
    for seed in 0..SEEDS {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut ours, mut theirs, keys) = (Map::new(), BTreeMap::new(), random.u32(1..300));
        for value in 0..500 {
            let key = random.u32(0..keys).to_string();
            match random.u8(0..40) {
                0 => {
                    ours.sort();
                    assert!(ours.iter().eq(&theirs), "seed {seed}");
                }
                1..15 => assert_eq!(ours.remove(&*key), theirs.remove(&key), "seed {seed}"),
                15..20 => assert_eq!(
                    *ours.get_or_insert(key.clone(), value),
                    *theirs.entry(key).or_insert(value)
                ),
                _ => assert_eq!(ours.insert(key.clone(), value), theirs.insert(key, value)),
            }
            assert_eq!(ours.len(), theirs.len(), "seed {seed}");
        }
        for key in (0..keys).map(|key| key.to_string()) {
            assert_eq!(ours.get(&key), theirs.get(&key), "seed {seed}");
        }
    }
}

#[test]
fn a_set_keeps_the_order_of_first_insertion() {
    let mut set: Set<_> = [3, 1, 3, 2, 1].into_iter().collect();
    assert_eq!(*set, [3, 1, 2]);
    assert_eq!((set.insert(2), set.insert(0), set.intern(1)), (false, true, 1));
    assert_eq!((set.remove(&3), set.remove(&3)), (true, false));
    assert_eq!(*set, [0, 1, 2]);
}

#[test]
fn sorting_is_stable() {
    for seed in 0..SEEDS {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut ours: Vec<_> = (0..seed).map(|place| (random.u8(0..10), place)).collect();
        let mut theirs = ours.clone();
        ours.order_by(|pair| pair.0);
        theirs.sort_by_key(|pair| pair.0);
        assert_eq!(ours, theirs, "seed {seed}");
    }
}

#[test]
fn flattening_skips_what_is_empty() {
    let counted = [0, 2, 0, 0, 1, 0].into_iter().concat_map(|count| 0..count);
    assert_eq!(counted.collect_vec(), [0, 1, 0]);
}
