//! Valid programs that are easy to refuse.

use termatch::{Term, rules, term};

macro_rules! dialect {
    ($($module:ident { $($variant:ident)* })*) => {$(
        pub mod $module {
            #[derive(termatch::Term)]
            pub enum Word { $($variant),* }
        }
    )*};
}

dialect!(first { Yes } second { Yes });
dialect!(third { Yes No });

#[test]
fn one_macro_declares_many_public_types_of_one_name() {
    assert!(first::Word::Yes.equivalent(&first::Word::Yes));
    assert!(second::Word::Yes.equivalent(&second::Word::Yes));
    let is_no = |word: third::Word| rules! { match word: third::Word { Yes => false, No => true } };
    assert!(is_no(third::Word::No) && !is_no(third::Word::Yes));
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Doc {
    Count(u8),
    Text(String),
    Name(termatch::Symbol),
    Both(Box<Doc>, Box<Doc>),
}

#[test]
fn a_reference_may_be_used_twice() {
    let text = "a";
    let expected = Doc::Both(Doc::Text("a".into()).into(), Doc::Name("a".into()).into());
    assert_eq!(term!(Doc: Both(Text(text), Name(text))), expected);
    let doc = &expected;
    assert_eq!(
        term!(Doc: Both(doc, doc)),
        Doc::Both(doc.clone().into(), doc.clone().into())
    );
}

#[test]
fn a_mutable_reference_fills_a_template() {
    let count = &mut 1;
    let doc = &mut Doc::Count(7);
    let built = term!(Doc: Both(Count({ *count += 1; *count }), Both({ doc }, Count({ count }))));
    assert_eq!(built, term!(Doc: Both(Count(2), Both(Count(7), Count(2)))));
}
