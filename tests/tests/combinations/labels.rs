//! Labels: a new node inherits one from wherever the rewritten node has it, and they keep applications apart.

use termatch::{Apply, Pass, Rewrite, Term, rules, term};

#[derive(Term, Clone, Debug, PartialEq)]
struct Constant {
    #[term(label, inherit)]
    bits: u32,
    value: u32,
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Value {
    Undefined,
    Known(Box<Constant>),
    Not {
        #[term(label, inherit)]
        bits: u32,
        of: Box<Value>,
    },
    Register(u32, #[term(label, inherit)] u32),
    Copy(#[term(label, inherit)] u32, Box<Value>),
}

struct Lower;
rules! { impl Rewrite<Value> for Lower {
    #![rules(diagnose)]
    Known(Constant { value: 1, .. }) => Not { of: Known(Constant { value: 0 }) },
    Register(0) => Copy(Undefined),
    Register(1) where Copy(16; _) = Copy(Undefined) => Undefined,
}}

fn known(bits: u32, value: u32) -> Value {
    Value::Known(Box::new(Constant { bits, value }))
}

#[test]
fn from_the_struct_that_a_variant_wraps() {
    let of = Box::new(known(16, 0));
    assert_eq!(Lower.normalize(known(16, 1)), Value::Not { bits: 16, of });
}

#[test]
fn from_another_position_and_not_from_an_operand() {
    let mut value = Value::Register(0, 64);
    Lower.apply(&mut value, Pass::Root);
    assert_eq!(value, Value::Copy(64, Box::new(Value::Undefined)));
}

#[test]
fn also_where_diagnose_runs_a_clause() {
    assert!(Lower.why(&Value::Register(1, 16))[2].1.is_match());
    assert!(!Lower.why(&Value::Register(1, 8))[2].1.is_match());
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Wide {
    Zero,
    Var(u8),
    Pair(Box<Wide>, Box<Wide>),
    #[term(associative, commutative)]
    Add(#[term(label)] u8, Box<Wide>, Box<Wide>),
    #[term(associative)]
    Join(#[term(label)] u8, Box<Wide>, Box<Wide>),
}

#[test]
fn beside_a_default_an_application_under_another_label_is_one_operand() {
    let in_sum = |pair: Wide| rules! { match &pair: Wide { Pair(x, Add(16; x, _rest = Zero)) => true, _ => false } };
    let in_join = |pair: Wide| rules! { match &pair: Wide { Pair(x, Join(16; x, _rest = Zero)) => true, _ => false } };
    let sums = term!(Wide: Pair(Add(8; Var(1), Var(2)), Add(8; Var(2), Var(1))));
    let joins = term!(Wide: Pair(Join(8; Var(1), Zero), Join(8; Var(1), Zero)));
    let others = term!(Wide: Pair(Add(8; Var(1), Var(2)), Add(16; Var(1), Var(2))));
    assert_eq!(
        [in_sum(sums), in_join(joins), in_sum(others)],
        [true, true, false]
    );
}
