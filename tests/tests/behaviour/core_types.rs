//! `Symbol`, `Shared`, `Seq` and `Bag`.

use std::hash::{BuildHasher, RandomState};

use oracle::random::Rng;
use termatch::{Bag, Seq, Shared, Symbol};

#[test]
fn symbols_are_ordered_by_their_text() {
    let mut symbols = ["pear", "apple", "fig", "apple"].map(Symbol::new);
    symbols.sort();
    assert_eq!(
        symbols.map(|symbol| symbol.as_str()),
        ["apple", "apple", "fig", "pear"]
    );
    assert_eq!(
        std::thread::spawn(|| Symbol::new("fig")).join().unwrap(),
        symbols[2]
    );
}

#[test]
fn they_are_send_and_sync() {
    fn crosses<T: Send + Sync + Clone + Ord + std::hash::Hash + std::fmt::Debug + 'static>(
        value: &T,
    ) {
        let copy = value.clone();
        assert_eq!(&std::thread::spawn(move || copy).join().unwrap(), value);
    }
    crosses(&(Shared::new(1), Seq::from([1, 2]), Bag::from([2, 1])));
}

#[test]
fn a_bag_agrees_with_a_sorted_vec_and_its_clones_stay_as_they_were() {
    let (mut rng, mut bag, mut model, mut snapshots) =
        (Rng::with_seed(1), Bag::new(), Vec::new(), Vec::new());
    for step in 0..6_000 {
        let item = rng.u16(..300);
        if rng.usize(..10) < if step < 3_000 { 8 } else { 1 } {
            bag.insert(item);
            model.insert(model.partition_point(|&other| other < item), item);
        } else {
            assert_eq!(
                bag.remove(&item),
                model.binary_search(&item).ok().map(|at| model.remove(at))
            );
        }
        snapshots.extend((step % 500 == 0).then(|| (bag.clone(), model.clone())));
    }
    let hasher = RandomState::new();
    for (bag, mut model) in snapshots {
        assert!(bag.iter().eq(&model) && bag.len() == model.len());
        rng.shuffle(&mut model);
        let rebuilt = Bag::from(model);
        assert_eq!(
            (&bag, hasher.hash_one(&bag)),
            (&rebuilt, hasher.hash_one(&rebuilt))
        );
    }
}

#[test]
fn shared_drops_its_value_once() {
    let counter = std::rc::Rc::new(());
    let mut a = Shared::new(counter.clone());
    let b = a.clone();
    Shared::make_mut(&mut a);
    assert!(!Shared::ptr_eq(&a, &b) && std::rc::Rc::strong_count(&counter) == 3);
    drop((Shared::unwrap_or_clone(a), b));
    assert_eq!(std::rc::Rc::strong_count(&counter), 1);
}

#[test]
fn a_clone_that_panics_leaves_a_bag_whole() {
    thread_local!(static FAILS: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    struct Fragile(u32);
    impl Clone for Fragile {
        fn clone(&self) -> Self {
            assert!(!FAILS.get());
            Self(self.0)
        }
    }

    let mut bag: termatch::Bag<Fragile> = (0..40).map(Fragile).collect();
    let _other_owner = bag.clone();
    FAILS.set(true);
    let remove = std::panic::AssertUnwindSafe(|| bag.remove(&Fragile(3)));
    assert!(std::panic::catch_unwind(remove).is_err());
    assert_eq!((bag.len(), bag.iter().count()), (40, 40));
}
