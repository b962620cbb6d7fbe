//! `all` yields each placement once, and sharing hides none.

use termatch::{Rewrite, Shared, Term, rules, term};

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
