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

#[test]
fn one_spelling_from_two_macros_makes_two_variables() {
    macro_rules! width {
        ($json:expr, $to:ident) => {
            rules! { match $json: Json {
                Span(Int(n), Int($to)) if n > $to => n - $to,
                Span(Int(n), Int($to if n + $to == 2 * n)) => 0,
                Span(Int(n), Int($to if n + $to == 3 * $to - 4)) => 100,
                Span(Int(n), Int($to)) => $to - n,
                _ => -1,
            }}
        };
    }
    let spans = [(7, 4), (2, 2), (2, 3), (1, 9)];
    let widths = spans.map(|(from, to)| width!(term!(Json: Span(Int(from), Int(to))), n));
    assert_eq!(widths, [3, 0, 100, 8]);
}

fn floor() -> i64 {
    10
}

mod bounds {
    use super::Json;

    pub(super) struct Bound(i64);

    static TIGHT: Bound = Bound(3);

    pub(super) fn floor() -> i64 {
        1
    }

    fn twice(n: i64) -> Bound {
        Bound(2 * n)
    }

    fn unit() -> &'static str {
        "cm"
    }

    termatch::pattern! {
        pub(super) over(bound: Bound): Json<'_> = Int(n if *n > bound.0);
        pub(super) under(bound: &Bound): Json<'_> = Int(n if *n < bound.0);
        pub(super) word(text: &str): Json<'_> = Text(own if own == text);
        pub(super) passes(test: impl Fn(i64) -> bool): Json<'_> = Int(n if test(*n));
        pub(super) doubles(): Json<'_> = Span(Int(n), over!({ twice(*n) }));
        pub(super) small(): Json<'_> = under!({ &TIGHT });
        pub(super) metric(): Json<'_> = word!({ unit() });
        pub(super) trimmed(text: &str): Json<'_> = word!({ text.trim_end_matches(unit()) });
        pub(super) rises(): Json<'_> = Span(Int(n), passes!({ |later| [&later] > [n] }));
        pub(super) offset(by): Json<'_> = Int(n if *n == self::floor() + super::floor() + by);
        pub(super) rooted(by): Json<'_> = Int(n if *n == crate::names::floor() + by);
        pub(super) fills(width: usize): Json<'_> = Int(n if !format!("{n:width$}").contains(' '));
    }
}

#[test]
fn an_argument_in_a_named_pattern_names_the_items_beside_it() {
    let span = |from: i64, to: i64| term!(Json: Span(Int(from), Int(to)));
    assert!(is_match!(span(2, 5): Json, bounds::doubles!()));
    assert!(!is_match!(span(2, 4): Json, bounds::doubles!()));
    assert!(is_match!(Json::Int(2): Json, bounds::small!()));
    assert!(is_match!(Json::Text("cm"): Json, bounds::metric!()));
}

#[test]
fn such_an_argument_may_borrow() {
    assert!(is_match!(Json::Text("m"): Json, bounds::trimmed!({ "mcm" })));
    assert!(is_match!(term!(Json: Span(Int(1), Int(2))): Json, bounds::rises!()));
    assert!(!is_match!(term!(Json: Span(Int(2), Int(1))): Json, bounds::rises!()));
}

#[test]
fn a_path_starts_where_it_is_written() {
    assert!(is_match!(Json::Int(111): Json, bounds::offset!({ 100 })));
    assert!(is_match!(Json::Int(110): Json, bounds::rooted!({ 100 })));
}

#[test]
fn a_format_string_reads_an_input_as_its_width() {
    assert!(is_match!(Json::Int(123): Json, bounds::fills!({ 3 })));
    assert!(!is_match!(Json::Int(12): Json, bounds::fills!({ 3 })));
}

mod without_prelude {
    #![no_implicit_prelude]

    use ::std::boxed::Box;
    use ::std::vec::Vec;
    use ::termatch::{Term, term};

    #[derive(Term, Clone, Debug, PartialEq)]
    pub enum Text {
        Empty,
        Letter(char),
        Line(Vec<Text>),
        #[term(associative, identity = Empty)]
        Join(Box<Text>, Box<Text>),
    }

    mod blocks {
        use ::termatch::{Apply, rules, why};

        use super::Text;

        pub struct Trim;
        rules! { impl Apply<Text> for Trim {
            Line([first?, Letter(' ')*, Letter('.')]) => Join(first?),
            Line([Join(Letter('!'), rest = Empty)]) => rest,
        }}

        pub fn is_sentence(text: &Text) -> bool {
            why!(text: Text, Line([longest _words*, Letter('.'), ..])).is_match()
        }
    }

    #[test]
    fn blocks_need_no_trait_in_scope() {
        use ::termatch::{Apply, Pass};

        let mut text = term!(Text: Line([Letter('a'), Letter(' '), Letter('.')]));
        ::std::assert!(blocks::is_sentence(&text));
        blocks::Trim.apply(&mut text, Pass::Normalize);
        ::std::assert_eq!(text, Text::Letter('a'));
    }
}
