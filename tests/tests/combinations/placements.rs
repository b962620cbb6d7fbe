//! `all` yields each placement once, and sharing hides none.

use termatch::{Rewrite, Shared, Term, pattern, rules, term};

#[derive(Term, Clone, Debug, PartialEq)]
enum Doc {
    Blank,
    Word(u8),
    Bold(Shared<Doc>),
    Note(Option<Shared<Doc>>),
    Split(Shared<Doc>, Shared<Doc>),
}

#[test]
fn alternatives_that_bind_different_places_each_yield() {
    let note = term!(Doc: Note(Some(Bold(Word(1)))));
    let found = rules! { all note: Doc { deep Bold(x) | Note(Some(x)) => x.clone() } };
    assert_eq!(
        found.collect::<Vec<_>>(),
        [Doc::Word(1), term!(Doc: Bold(Word(1)))]
    );

    let split = term!(Doc: Split(Word(1), Word(2)));
    let found = rules! { all split: Doc { Split(_, x = Blank) | Split(x, _) => x.clone() } };
    assert_eq!(found.collect::<Vec<_>>(), [Doc::Word(2), Doc::Word(1)]);
}

#[test]
fn routes_to_one_place_yield_once() {
    let bold = term!(Doc: Bold(Bold(Bold(Word(1)))));
    assert_eq!(
        rules! { all bold: Doc { deep Bold(deep Word(n)) => *n } }.count(),
        1
    );
    assert_eq!(
        rules! { all bold: Doc { Bold(Bold(x)) | deep Bold(x @ Bold(Word(_))) => x } }.count(),
        1
    );
}

#[test]
fn a_context_is_tried_on_each_path_to_a_shared_term() {
    struct Second;
    rules! { impl Rewrite<Doc> for Second {
        Note(Some(around[Word(_)])) where Split(_, deep Blank) = around[Blank] => Blank,
    }}
    let tall = (0..100).fold(Doc::Word(0), |doc, _| Doc::Bold(Shared::new(doc)));
    let tall = Shared::new(tall);
    let split = Doc::Split(tall.clone(), tall);

    let sides = rules! { all split: Doc { around[Word(_)] => around.position()[0] } };
    assert_eq!(sides.collect::<Vec<_>>(), [0, 1]);
    assert_eq!(
        Second.rewrite_root(term!(Doc: Note(Some(split)))),
        Ok(Doc::Blank)
    );
}

#[test]
fn a_search_for_another_type_passes_flat_operands() {
    #[derive(Term, Clone)]
    enum Step {
        Halt(u8),
    }
    #[derive(Term, Clone)]
    enum Plan {
        Run(#[term(through)] Step),
        Retry(Box<Plan>),
        #[term(associative)]
        Then(Box<Plan>, Box<Plan>),
    }
    let plan = term!(Plan: Retry(Then(Retry(Run(Halt(1))), Run(Halt(2)), Retry(Run(Halt(3))))));
    let found = rules! { all plan: Plan { deep Retry(deep Step::Halt(n)) => *n } };
    assert_eq!(found.collect::<Vec<_>>(), [1, 2, 3]);
}

pattern! { half(x): Doc = Split(x, _) | Split(_, x); }

#[test]
fn a_parameter_in_each_alternative_is_no_variable_of_the_rule() {
    let split = term!(Doc: Split(Word(1), Word(2)));
    let counts = [
        rules! { all split: Doc { half!(Word(_)) => () } }.count(),
        rules! { all split: Doc { half!(Word(_n)) => () } }.count(),
        rules! { all split: Doc { half!(Word(_n)) | deep Word(_n) => () } }.count(),
    ];
    assert_eq!(counts, [1, 2, 2]);
}

#[test]
fn a_run_of_the_subject_alone_is_not_the_empty_run_after_it() {
    #[derive(Term, Clone, Debug, PartialEq)]
    enum Call {
        Unit,
        Nil,
        #[term(variadic)]
        Args(Vec<Call>),
    }
    for call in [Call::Nil, Call::Args(vec![Call::Nil])] {
        let found = rules! { all call: Call { Args(.., x = Unit, xs*) => (x.clone(), xs.len()) } };
        assert_eq!(
            found.collect::<Vec<_>>(),
            [(Call::Nil, 0), (Call::Unit, 1), (Call::Unit, 0)]
        );
    }
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Line {
    Gap,
    Mark(u8),
    #[term(variadic)]
    Group(Vec<Line>),
}

#[test]
fn a_table_yields_once_where_a_term_as_its_own_operand_is_opened_again() {
    let line = term!(Line: Group(Group(Mark(1), Gap)));
    let firsts = rules! { all &line: Line {
        #![rules(collapse = always, __tables = true)]
        Group(Group(first, _second = Gap), _rest = Gap) => first.clone(),
    } };
    let inner = term!(Line: Group(Mark(1), Gap));
    assert_eq!(
        firsts.collect::<Vec<_>>(),
        [Line::Mark(1), inner, line.clone()]
    );

    let marks = rules! { all &line: Line {
        #![rules(collapse = always, __tables = true)]
        Group(deep Mark(number), _rest = Gap) => *number,
    } };
    assert_eq!(marks.collect::<Vec<_>>(), [1]);
}

#[test]
fn a_variable_with_two_defaults_yields_once_where_either_may_take_the_operand() {
    #[derive(Term, Clone)]
    enum T {
        A,
        P(Box<T>, Box<T>),
    }
    let e = T::P(T::A.into(), T::A.into());
    assert_eq!(
        rules! { all e: T { P(P(x = A, x = A), _) => x.clone() } }.count(),
        1
    );
    assert_eq!(
        rules! { all e: T { #![rules(__tables = true)] P(P(x = A, x = A), _) => x.clone() } }
            .count(),
        1
    );
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Poly {
    Num(u8),
    Neg(Box<Poly>),
    Pow(Box<Poly>, Box<Poly>),
    #[term(commutative)]
    Eq(Box<Poly>, Box<Poly>),
    #[term(associative, commutative)]
    Add(Vec<Poly>),
}

/// The number of matches, which a line and a table must agree on.
macro_rules! count {
    ($subject:expr, $($pattern:tt)*) => {{
        let e = $subject;
        let by_line = rules! { all e: Poly { #![rules(__tables = false)] $($pattern)* => () } }.count();
        let by_table = rules! { all e: Poly { #![rules(__tables = true)] $($pattern)* => () } }.count();
        assert_eq!(by_line, by_table);
        by_line
    }};
}

#[test]
fn two_patterns_that_trade_operands_and_move_no_variable_yield_once() {
    let sum = || term!(Poly: Add(Pow(Num(1), Num(2)), Pow(Num(1), Num(3))));
    assert_eq!(count!(sum(), Add(Pow(_x, _), Pow(_x, _))), 1);
    assert_eq!(count!(sum(), Add(Pow(_x, _n), Pow(_x, _))), 2);

    let equation = term!(Poly: Eq(Pow(Num(1), Num(2)), Pow(Num(1), Num(3))));
    assert_eq!(count!(equation, Eq(Pow(_x, _), Pow(_x, !Num(0)))), 1);
}

#[test]
fn two_patterns_without_a_wildcard_trade_only_equivalent_operands() {
    let turned = term!(Poly: Eq(Pow(Num(1), Num(2)), Pow(Num(2), Num(1))));
    assert_eq!(count!(turned, Eq(Pow(_x, _y), Pow(_y, _x))), 2);

    let twins = term!(Poly: Add(Pow(Num(1), Num(2)), Pow(Num(1), Num(2))));
    assert_eq!(count!(twins, Add(Pow(_x, Num(2)), Pow(_x, Num(2)))), 1);

    let apart = term!(Poly: Add(Pow(Num(1), Num(2)), Pow(Num(1), Num(3))));
    assert_eq!(count!(apart, Add(Pow(_x, Num(2..)), Pow(_x, Num(2..)))), 1);
}

#[test]
fn each_place_of_a_repeated_variable_counts_beside_alternatives() {
    let sum = term!(Poly: Add(Num(0), Neg(Num(1)), Num(1)));
    assert_eq!(
        count!(sum, Add(Neg(_x), _x = Num(1), (Num(0) | Pow(_x, _)), ..)),
        2
    );
}

#[test]
fn equivalent_operands_that_are_stored_in_other_orders_hide_no_match() {
    let twins = [
        term!(Poly: Eq(Num(1), Num(2))),
        term!(Poly: Eq(Num(2), Num(1))),
    ];
    assert_eq!(
        count!(
            term!(Poly: Add({ twins.clone() }*)),
            Add(Eq(_x, _), Eq(_x, _))
        ),
        2
    );
    let [a, b] = twins;
    assert_eq!(count!(term!(Poly: Eq(a, b)), Eq(Eq(_x, _), Eq(_x, _))), 2);
}

#[test]
fn a_default_beside_equal_operands_yields_once_for_them() {
    let sum = term!(Poly: Add(Num(1), Num(2), Num(1)));
    assert_eq!(count!(sum, Add((_z @ _) | Pow(_, _z = Num(1)), _, _x)), 5);
}

#[test]
fn a_default_between_two_wildcards_yields_once() {
    #[derive(Term, Clone, Debug, PartialEq)]
    enum Text {
        Letter(char),
        #[term(associative)]
        Join(Vec<Text>),
    }
    let letter = Text::Letter('a');
    let found = rules! { all letter: Text {
        #![rules(__tables = true)]
        Join(.., z = Letter('z'), ..) if *z != Text::Letter('?') => z.clone(),
    }};
    assert_eq!(found.count(), 2);
}
