//! A type with a `Drop`, whose fields cannot be moved, under associative symbols.

use termatch::{Apply, Pass, Term, is_match, rules, term};

#[derive(Term, Clone, Debug, PartialEq)]
enum Text {
    Atom(Letter),
    Upper(Box<Text>),
    #[term(associative, commutative)]
    Any(Vec<Text>),
    #[term(associative)]
    Then(Box<Text>, Box<Text>),
    #[term(associative)]
    Line(Box<Text>, Box<Text>, #[term(skip)] u8),
}

/// It has no `Default`, so that `Text` has no placeholder.
#[derive(Term, Clone, Debug, PartialEq)]
enum Letter {
    A,
    B,
    C,
}

impl Drop for Text {
    fn drop(&mut self) {}
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Word {
    Atom(Letter),
    Upper(Box<Word>),
    #[term(transparent)]
    Quoted(Box<Word>),
    #[term(associative, commutative)]
    Any(Box<[Word]>),
    #[term(associative)]
    Then(Box<Word>, Box<Word>),
    #[term(associative)]
    Line(Box<Word>, Box<Word>, #[term(skip)] u8),
}

impl Drop for Word {
    fn drop(&mut self) {}
}

struct Lower;
rules! { impl Apply<Word> for Lower {
    Any(Upper(x), rest+) => Any(x, rest+),
    Any(one x, one x, rest*) => Any(x, rest*),
    Then(first+, Upper(x)) => Then(first+, x),
    Line(one first, Upper(x)) => Line(first, x),
    Upper(Upper(x)) where Upper(y) = Upper(x) => y,
}}

fn lowered(mut word: Word) -> Word {
    Lower.apply(&mut word, Pass::Normalize);
    word
}

#[test]
fn templates_flatten_what_they_clone() {
    assert_eq!(
        lowered(term!(Word: Any(Upper(Quoted(Any(Atom(A), Atom(B)))), Atom(C)))),
        term!(Word: Any(Atom(A), Atom(B), Atom(C)))
    );
    assert_eq!(
        lowered(term!(Word: Then(Atom(A), Upper(Then(Atom(B), Atom(C)))))),
        term!(Word: Then(Atom(A), Atom(B), Atom(C)))
    );
    assert_eq!(
        lowered(term!(Word: Line(Atom(A), Upper(Line(Atom(B), Atom(C)))))),
        term!(Word: Line(Atom(A), Atom(B), Atom(C)))
    );
    assert_eq!(
        lowered(term!(Word: Upper(Upper(Atom(A))))),
        term!(Word: Atom(A))
    );
}

#[test]
fn a_large_application_is_sifted() {
    let many = Word::Any(vec![Word::Atom(Letter::A); 300].into());
    assert_eq!(lowered(many), Word::Atom(Letter::A));
}

#[test]
fn term_flattens_a_list_and_a_match_reads_it() {
    let inner = term!(Text: Any(Atom(A), Upper(Then(Atom(A), Atom(B)))));
    let whole = term!(Text: Any(inner, Line(Atom(B), Atom(C))));
    assert!(matches!(&whole, Text::Any(all) if all.len() == 3));
    assert!(is_match!(whole: Text, Any(Atom(A), others) if matches!(others, Text::Any(_))));
}
