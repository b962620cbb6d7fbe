//! Rewriting loses neither metadata nor terms.

use std::collections::{BTreeMap, HashMap, VecDeque};

use termatch::{Rewrite, Term, rules, term};

#[derive(Term, Clone, Debug, PartialEq)]
enum Text {
    Word(u32),
    Group(Box<Text>),
    #[term(associative)]
    Join(Box<Text>, Box<Text>, #[term(skip)] u32),
}

fn join(left: Text, right: Text, line: u32) -> Text {
    Text::Join(left.into(), right.into(), line)
}

#[test]
fn metadata_stays_on_a_node_that_no_rule_touched() {
    use Text::{Group, Word};
    under_each_strategy!(Ungroup { Text { Group(x) => x } } {
        let start = join(Word(1), Word(2), 12);
        let result = Ungroup::default().normalize(join(start.clone(), Group(join(Word(3), Word(4), 34).into()), 99));
        assert_eq!(result, join(join(start, Word(3), 34), Word(4), 99));
    });
}

#[test]
fn a_rule_that_fails_leaves_the_term_as_it_was() {
    use Text::{Group, Word};
    under_each_strategy!(Never { Text { Join(one x, rest) where Word(0) = Group(x) => rest } } {
        let term = join(join(Word(1), Group(Word(2).into()), 12), Word(3), 13);
        assert_eq!(Never::default().normalize(term.clone()), term);
        assert_eq!(Never::default().rewrite_root(term.clone()), Err(term));
    });
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Value {
    Old,
    New,
    Queue(VecDeque<Value>),
    Sorted(BTreeMap<u8, Box<Value>>),
    Hashed(HashMap<String, Vec<Value>>),
}

fn in_each_collection(value: &Value) -> [Value; 3] {
    [
        Value::Queue([Value::New, value.clone()].into()),
        Value::Sorted([(1, value.clone().into())].into()),
        Value::Hashed([("key".into(), vec![value.clone()])].into()),
    ]
}

#[test]
fn terms_in_queues_and_maps_are_rewritten() {
    under_each_strategy!(Renew { Value { Old => New } } {
        for (term, expected) in in_each_collection(&Value::Old).into_iter().zip(in_each_collection(&Value::New)) {
            assert_eq!(Renew::default().steps(term.clone()).last().unwrap().term, expected);
            assert_eq!(Renew::default().rewrite_bottom_up(term.clone()), expected);
            assert_eq!(Renew::default().normalize(term), expected);
        }
    });
}

#[test]
fn terms_in_queues_and_maps_are_searched() {
    let has_old = |term: Value| rules! { match term: Value { deep Old => true, _ => false } };
    assert_eq!(
        in_each_collection(&term!(Value: Old)).map(has_old),
        [true; 3]
    );
    assert_eq!(
        in_each_collection(&term!(Value: New)).map(has_old),
        [false; 3]
    );
}
