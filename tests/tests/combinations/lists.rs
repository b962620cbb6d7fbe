//! Lists beside symbols, and sequences in each kind of list.

use std::collections::VecDeque;

use termatch::{Apply, Pass, Rewrite, Sequence, Term, rules, term};

#[derive(Term, Clone, Debug, PartialEq)]
enum Task {
    Idle,
    Rest,
    Pad(Box<Task>),
    Steps(Vec<Task>),
    #[term(variadic)]
    Batch(Vec<Task>),
    #[term(associative, commutative)]
    Both(Vec<Task>),
}

macro_rules! tidies {
    ($($test:ident: $what:ident, $strategy:ident;)*) => {$(
        #[test]
        fn $test() {
            struct Tidy;
            rules! {
                impl $what<Task> for Tidy {
                    #![rules(strategy = $strategy)]
                    Pad(x) => Batch(x, Idle),
                }
                impl $what<Vec<Task>> for Tidy { [before*, Idle, after*] => [before*, after*] }
            }
            let before = term!(Task: Both(Idle, Steps([Idle, Rest]), Pad(Rest)));
            let after = term!(Task: Both(Idle, Steps([Rest]), Batch(Rest)));
            let mut task = before.clone();
            Tidy.apply(&mut task, Pass::Normalize);
            assert_eq!(task, after);
            tidies!(@$what Tidy, before, after);
        }
    )*};
    (@Apply $($rest:tt)*) => {};
    (@Rewrite $rules:expr, $before:expr, $after:expr) => {
        assert_eq!($rules.steps($before.clone()).last().unwrap().term, $after);
        assert_eq!($rules.normalize($before), $after);
    };
}

tidies! {
    list_rules_skip_flat_operands_in_place: Apply, innermost;
    list_rules_skip_flat_operands_innermost: Rewrite, innermost;
    list_rules_skip_flat_operands_outermost: Rewrite, outermost;
    list_rules_skip_flat_operands_lazily: Rewrite, lazy;
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Test {
    True,
    All(Vec<Test>),
    Queue(VecDeque<Test>),
    #[term(associative, identity = True)]
    And(Box<Test>, Box<Test>),
}

#[test]
fn a_run_of_a_deque_is_a_sequence() {
    let mut queue = VecDeque::from([Test::True, Test::True]);
    queue.push_front(Test::All(Vec::new()));
    let count = |run: &Sequence<'_, Test>| run.len();
    let found =
        rules! { match Test::Queue(queue): Test { Queue([All(_), rest*]) => count(rest), _ => 0 } };
    assert_eq!(found, 2);
}

#[test]
fn a_sequence_is_filled_only_if_it_is_in_each_alternative() {
    struct Chain;
    rules! { impl Rewrite<Test> for Chain { Queue([tests+]) | All([tests*]) => And(tests*) } }
    assert_eq!(Chain.normalize(Test::All(Vec::new())), Test::True);
}
