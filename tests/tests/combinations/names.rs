//! Rust code in a pattern means what it does where it was written.

use termatch::{Term, is_match, pattern, rules, term};

#[derive(Term, Clone)]
pub enum Json<'a> {
    Int(i64),
    Text(&'a str),
    Field(Key<'a>, Box<Json<'a>>),
    Span(Box<Json<'a>>, Box<Json<'a>>),
    Array(Vec<Json<'a>>),
    #[term(commutative)]
    Set(Vec<Json<'a>>),
}

#[derive(Term, Clone)]
pub enum Key<'a> {
    Name(&'a str),
}

mod library {
    use super::{Json, Key};

    fn is_enough(count: usize) -> bool {
        count > 1
    }

    termatch::pattern! {
        pub(crate) several(): Json<'_> = (Array([items*]) | Set(items*)) if is_enough(items.len());
        pub(crate) text_field(): Json<'_> =
            Field(key @ Name(_), value) if matches!((key, value), (Key::Name(_), Json::Text(_)));
    }
}

#[test]
fn a_guard_calls_the_functions_of_its_own_module() {
    let is_enough = |count: usize| count == 0;
    assert!(is_enough(0));
    assert!(is_match!(term!(Json: Set(Int(1), Int(2))): Json, library::several!()));
    assert!(is_match!(term!(Json: Array([Int(1), Int(2)])): Json, library::several!()));
    assert!(!is_match!(term!(Json: Set()): Json, library::several!()));
}

#[test]
fn a_guard_reads_terms_with_lifetimes() {
    let owner = String::from("id");
    let key = Key::Name(&owner);
    let field = |value| Json::Field(key.clone(), Box::new(value));
    assert!(is_match!(field(Json::Text(&owner)): Json, library::text_field!()));
    assert!(!is_match!(field(Json::Int(0)): Json, library::text_field!()));
}

pattern! {
    multiple(of: i64): Json<'_> = Int(n if n % of == 0);
    divides(): Json<'_> = Span(Int(n), multiple!({ *n }));
    gap(from: i64, to: i64): Json<'_> = Int(n if *n == to - from);
    gap_back(to: i64, from: i64): Json<'_> = Int(n if *n == to - from);
    byte_mask(bits: u8): Json<'_> = Int(n if *n == i64::from(bits.wrapping_sub(1)));
    word_mask(bits: u16): Json<'_> = Int(n if *n == i64::from(bits.wrapping_sub(1)));
}

#[test]
fn an_input_reads_the_variables_of_its_caller() {
    assert!(is_match!(term!(Json: Span(Int(3), Int(9))): Json, divides!()));
    assert!(!is_match!(term!(Json: Span(Int(3), Int(10))): Json, divides!()));
}

#[test]
fn one_text_with_other_inputs_is_another_guard() {
    let kind = |n: i64| {
        rules! { match Json::Int(n): Json {
            gap!({ 1 }, { 4 }) => "gap",
            gap_back!({ 1 }, { 4 }) => "back",
            byte_mask!({ 0 }) => "byte",
            word_mask!({ 0 }) => "word",
            _ => "none",
        }}
    };
    assert_eq!(
        [3, -3, 0xFF, 0xFFFF, 0].map(kind),
        ["gap", "back", "byte", "word", "none"]
    );
}

#[test]
fn one_spelling_of_two_variables_makes_two_guards() {
    macro_rules! which {
        ($n:expr, $outer:ident) => {{
            let wanted = 1;
            rules! { match Json::Int($n): Json {
                Int(n if *n == wanted) => "inner",
                Int(n if *n == $outer) => "outer",
                _ => "neither",
            }}
        }};
    }
    let wanted = 2;
    assert_eq!(
        [1, 2, 3].map(|n| which!(n, wanted)),
        ["inner", "outer", "neither"]
    );
}

#[test]
fn a_guard_inside_an_option_is_not_the_one_outside() {
    trait Size {
        fn size(self) -> u8;
    }
    impl Size for &i64 {
        fn size(self) -> u8 {
            1
        }
    }
    impl Size for Option<&i64> {
        fn size(self) -> u8 {
            2
        }
    }
    let found = rules! { match term!(Json: Array([Int(0), Text("")])): Json {
        Array([(Int(n) if n.size() == 2)?, Text(_)]) => "inside",
        (Array([Int(n)?, Text(_)]) if n.size() == 2) => "outside",
        _ => "neither",
    }};
    assert_eq!(found, "outside");
}
