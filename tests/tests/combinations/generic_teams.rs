//! Combinations whose sets meet at a generic type other than the root.

use termatch::{Apply, Pass, Term, rules, term};

#[derive(Term, Clone, Debug, PartialEq)]
enum Expr<'a> {
    Name(&'a str),
    Neg(Box<Expr<'a>>),
    Block(Box<Stmt<'a>>),
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Stmt<'a> {
    Nop,
    Scope(Box<Stmt<'a>>),
    Eval(Expr<'a>),
}

struct Unscope;
rules! {
    impl<'a> Apply<Expr<'a>> for Unscope { Neg(Neg(x)) => x }
    impl<'a> Apply<Stmt<'a>> for Unscope { Scope(Nop) => Nop }
}

struct Discard;
rules! {
    impl<'a> Apply<Expr<'a>> for Discard {}
    impl<'a> Apply<Stmt<'a>> for Discard { Eval(Name(_)) => Scope(Nop), Eval(Block(s)) => s }
}

#[test]
fn a_generic_type_is_normalized_by_all_sets() {
    let text = String::from("x");
    let leaf = term!(Expr: Neg(Neg(Name({ &text[..] }))));
    let mut e = (0..40).fold(leaf, |below, _| term!(Expr: Block(Scope(Eval(below)))));
    (Unscope, Discard).apply(&mut e, Pass::Normalize);
    assert_eq!(e, term!(Expr: Block(Nop)));
}

struct Lazy;
rules! {
    impl<'a> Apply<Expr<'a>> for Lazy { #![rules(strategy = lazy)] }
    impl<'a> Apply<Stmt<'a>> for Lazy { Eval(Neg(_)) => Nop, Scope(Nop) => Eval(Name("lazy")) }
}

#[test]
fn lazy_sets_end_at_a_generic_type() {
    let mut e = term!(Expr: Block(Eval(Name("x"))));
    assert!(!(Lazy, Lazy).apply(&mut e, Pass::Normalize).changed());
}

#[test]
fn the_first_set_wins_at_a_generic_type() {
    let mut e = term!(Expr: Block(Scope(Nop)));
    (Unscope, Lazy).apply(&mut e, Pass::Normalize);
    assert_eq!(e, term!(Expr: Block(Nop)));
}

#[test]
fn a_generic_subterm_gets_one_step_in_a_pass() {
    let text = String::from("x");
    for pass in [Pass::BottomUp, Pass::TopDown] {
        let mut e = term!(Expr: Block(Eval(Name({ &text[..] }))));
        assert_eq!((Discard, Unscope).apply(&mut e, pass).steps(), 1);
        assert_eq!(e, term!(Expr: Block(Scope(Nop))));
    }
}

#[test]
fn each_set_is_tried_at_a_generic_subterm_before_any_is_at_its_parent() {
    struct Outer;
    rules! {
        impl<'a> Apply<Expr<'a>> for Outer {}
        impl<'a> Apply<Stmt<'a>> for Outer { Scope(Eval(_)) => Eval(Name("early")), Scope(Scope(Nop)) => Nop }
    }
    let mut e = term!(Expr: Block(Scope(Eval(Name("x")))));
    (Outer, Discard).apply(&mut e, Pass::Normalize);
    assert_eq!(e, term!(Expr: Block(Nop)));
}

/// A type that is not a field of the root, behind each kind of holder.
mod further_down {
    use std::collections::BTreeMap;
    use std::rc::Rc;

    use termatch::{Apply, Pass, Seq, Term, rules};

    #[derive(Term, Clone, Debug, PartialEq)]
    enum Root<'a, N> {
        Left(Option<(u8, Rc<[Left<'a, N>]>)>),
        Right(#[term(through)] Result<u8, Box<Right<'a, N>>>),
    }

    #[derive(Term, Clone, Debug, PartialEq)]
    struct Left<'a, N>(BTreeMap<u8, [Leaf<'a, N>; 1]>);

    #[derive(Term, Clone, Debug, PartialEq)]
    struct Right<'a, N>(Seq<Leaf<'a, N>>);

    #[derive(Term, Clone, Debug, PartialEq)]
    enum Leaf<'a, N> {
        First(&'a N),
        Second(&'a N),
        Third(&'a N),
    }

    macro_rules! sets {
        ($($name:ident [$($other:ident)?] $from:ident => $to:ident;)*) => {$(
            struct $name;
            rules! {
                impl<'a, N: Clone> Apply<Root<'a, N>> for $name {}
                $(impl<'a, N: Clone> Apply<$other<'a, N>> for $name {})?
                impl<'a, N: Clone> Apply<Leaf<'a, N>> for $name { $from(n) => $to(n) }
            }
        )*};
    }

    sets! {
        LeftOnce [Left] First => Second;
        LeftTwice [Left] Second => Third;
        RightOnce [] First => Second;
        RightTwice [Right] Second => Third;
    }

    fn both<'a>(leaf: &Leaf<'a, u8>) -> [Root<'a, u8>; 2] {
        let left = Left(BTreeMap::from([(0, [leaf.clone()])]));
        let right = Right(vec![leaf.clone()].into());
        [
            Root::Left(Some((0, Rc::from([left])))),
            Root::Right(Err(Box::new(right))),
        ]
    }

    #[test]
    fn sets_with_one_route_share_a_pass() {
        let number = 7;
        let [mut left, mut right] = both(&Leaf::First(&number));
        (LeftOnce, LeftTwice).apply(&mut left, Pass::BottomUp);
        (RightOnce, RightTwice).apply(&mut right, Pass::BottomUp);
        assert_eq!([left, right], both(&Leaf::Second(&number)));
    }

    #[test]
    fn sets_with_other_routes_take_turns_until_it_is_normal() {
        let number = 7;
        let [_, mut right] = both(&Leaf::First(&number));
        (LeftTwice, RightOnce).apply(&mut right, Pass::Normalize);
        assert_eq!(right, both(&Leaf::Third(&number))[1]);
    }
}

#[test]
fn an_impl_needs_only_its_own_parameters_beside_an_embedded_type() {
    #[derive(Term, Clone, Debug, PartialEq)]
    enum Outer<'a, 'b> {
        Text(&'b str),
        #[term(embed)]
        Item(Box<Item<'a>>),
    }
    #[derive(Term, Clone, Debug, PartialEq)]
    struct Item<'a> {
        leaf: Leaf<'a>,
    }
    #[derive(Term, Clone, Debug, PartialEq)]
    enum Leaf<'a> {
        Name(&'a str),
        Blank,
    }
    struct Toggle;
    rules! {
        impl<'a, 'b> Apply<Outer<'a, 'b>> for Toggle {}
        impl<'a> Apply<Leaf<'a>> for Toggle { #![allow(looping_rules)] Name(_) => Blank, Blank => Name("again") }
    }
    let item = |leaf| Outer::Item(Box::new(Item { leaf }));
    let mut outer = item(Leaf::Name("x"));
    (Toggle, Toggle).apply(&mut outer, Pass::BottomUp);
    assert_eq!(outer, item(Leaf::Blank));
    assert!(!Toggle.apply(&mut Outer::Text("x"), Pass::Root).changed());
}

/// Types to which no route can be trusted. Their sets make passes of their own.
mod without_a_route {
    use std::collections::{BTreeMap, btree_map};
    use std::ops::{Deref, DerefMut};

    use termatch::{Apply, Pass, Term, rules, signature};

    mod library {
        #[derive(Clone, Debug, PartialEq)]
        pub enum Leaf<N> {
            Zero,
            Value(N),
        }

        #[derive(Clone, Debug, PartialEq)]
        pub struct Tagged<N, Tag = ()>(pub Leaf<N>, pub Tag);
    }

    signature! {
        enum Leaf<N> in library { Zero, Value(N) }
        struct Tagged<N> in library (Leaf<N>, #[term(skip)] _);
    }

    /// It lacks an `IntoIterator` by value.
    #[derive(Clone, Debug, PartialEq)]
    struct Env<V>(BTreeMap<u8, V>);

    impl<V> Deref for Env<V> {
        type Target = BTreeMap<u8, V>;

        fn deref(&self) -> &Self::Target {
            &self.0
        }
    }

    impl<V> DerefMut for Env<V> {
        fn deref_mut(&mut self) -> &mut Self::Target {
            &mut self.0
        }
    }

    impl<'e, V> IntoIterator for &'e Env<V> {
        type Item = (&'e u8, &'e V);
        type IntoIter = btree_map::Iter<'e, u8, V>;

        fn into_iter(self) -> Self::IntoIter {
            self.0.iter()
        }
    }

    #[derive(Term, Clone, Debug, PartialEq)]
    struct Scope<N>(#[term(as = BTreeMap<u8, Leaf<N>>)] Env<Leaf<N>>);

    struct Clear;
    rules! {
        impl<N: Clone> Apply<Tagged<N, u8>> for Clear {}
        impl<N: Clone> Apply<Scope<N>> for Clear {}
        impl<N: Clone> Apply<Leaf<N>> for Clear { Value(_) => Zero }
    }

    #[test]
    fn their_terms_are_reached() {
        let mut tagged = library::Tagged(Leaf::Value("x"), 7);
        let mut scope = Scope(Env([(0, Leaf::Value("x"))].into()));
        (Clear, Clear).apply(&mut tagged, Pass::Normalize);
        (Clear, Clear).apply(&mut scope, Pass::Normalize);
        assert_eq!([&tagged.0, &scope.0[&0]], [&Leaf::Zero; 2]);
    }
}
