//! An address identifies neither a type nor a value.

use std::rc::Rc;
use std::sync::Arc;

use termatch::{Rewrite, Seq, Shared, Term, rules};

macro_rules! a_leaf_that_differs_from_itself {
    ($($test:ident $pointer:ident)*) => {$(
        #[test]
        fn $test() {
            #[derive(Term, Clone, Debug, PartialEq)]
            enum Real { Value(f64), Minus($pointer<Real>, $pointer<Real>) }

            let doubled = |term: Real| {
                let operand = $pointer::new(term);
                Real::Minus(operand.clone(), operand)
            };
            for (value, is_itself) in [(f64::NAN, false), (1.5, true)] {
                let mut term = Real::Value(value);
                for _ in 0..4 {
                    term = doubled(term);
                    assert_eq!(rules! { match term: Real { Minus(x, x) => true, _ => false } }, is_itself);
                    assert_eq!(term.equivalent(&term.clone()), is_itself);
                    assert_eq!(term == term.clone(), is_itself);
                }
            }
        }
    )*};
}

a_leaf_that_differs_from_itself!(nan_in_a_box Box nan_in_an_rc Rc nan_in_an_arc Arc nan_in_a_shared Shared);

#[test]
fn core_types_compare_as_their_contents_do() {
    let pointer = Shared::new(f64::NAN);
    assert!(pointer != pointer.clone());
    assert_eq!(pointer.partial_cmp(&pointer.clone()), None);
    let list = Seq::from([1.0, f64::NAN]);
    assert!(list != list.clone());
}

#[derive(Term, Clone)]
enum Dag {
    Leaf(u32),
    Pair(Shared<Dag>, Shared<Dag>),
}

#[test]
fn a_shared_subterm_is_rewritten_once_in_every_profile() {
    under_each_strategy!(Counter { Dag { Leaf(0) => { self.0 += 1; Dag::Leaf(1) } } } {
        let mut term = Dag::Leaf(0);
        for _ in 0..20 {
            let below = Shared::new(term);
            term = Dag::Pair(below.clone(), below);
        }
        let mut counter = Counter::default();
        counter.normalize(term);
        assert_eq!(counter.0, 1);
    });
}
