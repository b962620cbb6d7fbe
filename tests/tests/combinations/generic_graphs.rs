//! A shared subterm of a type that borrows is rewritten once, whatever holds it. Each tower has 2^60 paths.

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use termatch::{Apply, Pass, Rewrite, Seq, Shared, Term, rules, signature};

type Entry<'a, X> = (&'a str, Expr<'a, X>);

#[derive(Term, Clone)]
enum Expr<'a, X> {
    Old(&'a str, X),
    New(&'a str, X),
    Pair(Rc<Self>, Rc<Self>),
    List(Seq<Self>),
    Vector(Rc<Vec<Self>>),
    Queue(Rc<VecDeque<Option<Box<Self>>>>),
    Named(Rc<[(&'a str, Self)]>),
    Fixed(Rc<[(&'static str, Self)]>),
    Table(Shared<BTreeMap<&'a str, Self>>),
    Values(BTreeMap<u8, Result<X, Arc<[Self; 2]>>>),
    #[allow(clippy::redundant_allocation)]
    Twice(Rc<Box<Self>>, Rc<Box<Self>>),
    Block(Rc<Stmt<'a, X>>),
    Arms(#[term(through)] Rc<Arm<'a, X>>),
    Signed(Rc<Sign>),
}

#[derive(Term, Clone)]
struct Arm<'a, X> {
    cases: Rc<(Expr<'a, X>, Expr<'a, X>)>,
}

#[derive(Term, Clone)]
enum Stmt<'a, X> {
    Both(Expr<'a, X>, Expr<'a, X>),
}

/// Its impl has none of the parameters.
#[derive(Term, Clone)]
enum Sign {
    Minus,
    Plus,
    Both(Rc<(Sign, Sign)>),
}

fn towers<'a, X: Clone>(name: &'a str, value: &X) -> Vec<Expr<'a, X>> {
    let entries =
        |below: Expr<'a, X>| -> [Entry<'a, X>; 2] { [("a", below.clone()), (name, below)] };
    let levels: [&dyn Fn(Expr<'a, X>) -> Expr<'a, X>; 11] = [
        &|below| {
            let below = Rc::new(below);
            Expr::Pair(below.clone(), below)
        },
        &|below| Expr::List([below.clone(), below].into()),
        &|below| Expr::Vector(vec![below; 2].into()),
        &|below| Expr::Queue(Rc::new(vec![Some(Box::new(below)); 2].into())),
        &|below| Expr::Named(entries(below).into()),
        &|below| Expr::Fixed(vec![("a", below); 2].into()),
        &|below| Expr::Table(Shared::new(entries(below).into())),
        &|below| Expr::Values([(0, Err(Arc::new([below.clone(), below])))].into()),
        &|below| {
            let below = Rc::new(Box::new(below));
            Expr::Twice(below.clone(), below)
        },
        &|below| Expr::Block(Stmt::Both(below.clone(), below).into()),
        &|below| {
            let cases = Rc::new((below.clone(), below));
            Expr::Arms(Arm { cases }.into())
        },
    ];
    let signs = (0..60).fold(Sign::Minus, |below, _| {
        Sign::Both((below.clone(), below).into())
    });
    let tower = |level: &dyn Fn(_) -> _| {
        (0..60).fold(Expr::Old(name, value.clone()), |below, _| level(below))
    };
    let mut towers = Vec::from(levels.map(tower));
    towers.push(Expr::Signed(signs.into()));
    towers
}

macro_rules! counting {
    ($name:ident $strategy:ident) => {
        struct $name(u32);
        rules! {
            impl<'a, X: Clone> Rewrite<Expr<'a, X>> for $name {
                #![rules(strategy = $strategy)]
                Old(name, value) => { self.0 += 1; Expr::New(name, value.clone()) },
            }
            impl<'a, X: Clone> Rewrite<Stmt<'a, X>> for $name { #![rules(strategy = $strategy)] }
            impl Rewrite<Sign> for $name {
                #![rules(strategy = $strategy)]
                Minus => { self.0 += 1; Sign::Plus },
            }
        }
    };
}

counting!(Inner innermost);
counting!(Outer outermost);
counting!(Lazy lazy);

#[test]
fn by_value() {
    let text = String::from("borrowed");
    for tower in towers(&text, &text.as_str()) {
        let mut rules = (Inner(0), Outer(0), Lazy(0));
        let normal = rules.0.normalize(tower.clone());
        rules.1.normalize(tower.clone());
        rules.2.normalize(tower);
        for steps in [rules.0.0, rules.1.0, rules.2.0] {
            assert!((1..=2).contains(&steps), "{steps} steps");
        }
        let mut again = Inner(0);
        again.normalize(normal);
        assert_eq!(again.0, 0);
    }
}

#[test]
fn in_place() {
    let text = String::from("borrowed");
    for mut tower in towers(&text, &text.as_str()) {
        let steps = Inner(0).apply(&mut tower, Pass::BottomUp).steps();
        assert!((1..=2).contains(&steps), "{steps} steps");
        assert!(!Inner(0).apply(&mut tower, Pass::Normalize).changed());
    }
}

#[test]
fn a_run_may_begin_at_a_type_without_the_parameters() {
    assert!(matches!(Inner(0).normalize(Sign::Minus), Sign::Plus));
}

#[test]
fn behind_an_embedded_struct() {
    #[derive(Term, Clone)]
    enum Tree<'a> {
        Old(&'a str),
        New(&'a str),
        #[term(embed)]
        Fork(Rc<Fork<'a>>),
    }

    #[derive(Term, Clone)]
    struct Fork<'a> {
        sides: Rc<(Tree<'a>, Tree<'a>)>,
    }

    struct Renew;
    rules! { impl<'a> Rewrite<Tree<'a>> for Renew { Old(name) => New(name) } }

    let text = String::from("borrowed");
    let mut tower = (0..60).fold(Tree::Old(&text), |below, _| {
        let sides = Rc::new((below.clone(), below));
        Tree::Fork(Fork { sides }.into())
    });
    let mut normal = Renew.normalize(tower.clone());
    assert!(!Renew.apply(&mut normal, Pass::Normalize).changed());
    assert_eq!(Renew.apply(&mut tower, Pass::Normalize).steps(), 2);
}

pub mod library {
    use std::rc::Rc;

    #[derive(Clone, PartialEq)]
    pub enum Doc<'a> {
        Text(&'a str),
        Blank,
        Rows(Rc<[(&'a str, Doc<'a>)]>),
    }
}

#[test]
fn in_a_foreign_type() {
    signature! { enum Doc<'a> in library { Text(&str), Blank, Rows(Rc<[(&'a str, Doc<'a>)]>) } }

    struct Clear;
    rules! { impl<'a> Rewrite<Doc<'a>> for Clear { Text(_) => Blank } }

    let text = String::from("borrowed");
    let mut tower = (0..60).fold(Doc::Text(&text), |below, _| {
        Doc::Rows(vec![(text.as_str(), below); 2].into())
    });
    assert!(Clear.normalize_within(tower.clone(), 2).is_ok());
    assert_eq!(Clear.apply(&mut tower, Pass::Normalize).steps(), 2);
}

#[derive(Clone, PartialEq)]
struct Private<'a>(&'a str);

/// Its private field has a private type.
#[derive(Term, Clone)]
pub struct Public<'a> {
    weight: u8,
    children: Rc<[(Private<'a>, Public<'a>)]>,
}

#[test]
fn beside_a_private_type() {
    struct Lighten;
    rules! { impl<'a> Apply<Public<'a>> for Lighten {
        Public { weight: 1, children } => Public { weight: 0, children },
    }}

    let text = String::from("borrowed");
    let leaf = Public {
        weight: 1,
        children: [].into(),
    };
    let mut tower = (0..60).fold(leaf, |below, _| Public {
        weight: 0,
        children: vec![(Private(&text), below); 2].into(),
    });
    assert_eq!(Lighten.apply(&mut tower, Pass::Normalize).steps(), 2);
}

#[test]
fn in_a_signature_that_leaves_out_the_lifetime() {
    signature! { enum Doc in library { Text(&str), Blank, Rows(Rc<[(&str, Doc)]>) } }

    struct Clear;
    rules! { impl Apply<Doc<'_>> for Clear { Text(_) => Blank } }

    let text = String::from("borrowed");
    let mut doc = Doc::Rows([(text.as_str(), Doc::Text(&text))].into());
    Clear.apply(&mut doc, Pass::Normalize);
    assert!(doc == Doc::Rows([("borrowed", Doc::Blank)].into()));
}

#[test]
fn with_laws_clauses_and_a_rewritten_list() {
    #[derive(Term, Clone, Debug, PartialEq)]
    struct Node<'a> {
        #[term(embed)]
        kind: Kind<'a>,
        #[term(skip)]
        file: &'a str,
    }

    #[derive(Term, Clone, Debug, PartialEq)]
    #[term(embedded_in = Node<'a>)]
    enum Kind<'a> {
        Num(u32),
        Twice(Rc<Node<'a>>),
        #[term(associative, commutative)]
        Sum(Rc<Vec<Node<'a>>>),
        Steps(Seq<Node<'a>>),
    }

    struct Fold;
    rules! {
        impl<'a> Rewrite<Node<'a>> for Fold {
            Sum(Num(a), Num(b), rest*) => Sum(Num({ a + b }), rest*),
            Twice(x) where Num(n) = Sum(x, x) => Num(n),
        }
        impl<'a> Rewrite<Seq<Node<'a>>> for Fold {
            [Num(0), rest*] => [rest*],
        }
    }

    let text = String::from("borrowed");
    let node = |kind| Node { kind, file: &text };
    let sum = node(Kind::Sum(Rc::new(
        (1..=100).map(|n| node(Kind::Num(n))).collect(),
    )));
    let steps = [node(Kind::Num(0)), node(Kind::Twice(sum.into()))];
    let mut subject = node(Kind::Steps(steps.into()));
    let is_folded = |node: &Node<'_>| termatch::is_match!(node: Node<'_>, Steps([Num(10_100)]));
    assert!(is_folded(&Fold.normalize(subject.clone())));
    Fold.apply(&mut subject, Pass::Normalize);
    assert!(is_folded(&subject));
}
