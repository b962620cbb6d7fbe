//! A new node inherits a label from wherever the rewritten one has it.

use termatch::{Apply, Pass, Rewrite, Term, rules};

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
