//! Searches and passes go by the nodes of a shared graph, also through `embed` and `through`.

use std::rc::Rc;

use termatch::{Apply, Pass, Rewrite, Term, is_match, rules};

#[derive(Term, Clone, Debug, PartialEq)]
struct Pair {
    left: E,
    right: E,
}

#[derive(Term, Clone, Debug, PartialEq)]
struct Binary {
    left: Box<E>,
    is_sum: bool,
    right: Box<E>,
}

#[derive(Term, Clone, Debug, PartialEq)]
enum E {
    Num(u32),
    #[term(embed)]
    Pair(Rc<Pair>),
    #[term(embed)]
    #[term(Add = { is_sum: true }, associative)]
    #[term(Mul = { is_sum: false }, associative)]
    Binary(Rc<Binary>),
    Block(#[term(through)] Rc<Stmt>),
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Stmt {
    Eval(E),
    Seq(#[term(through)] Rc<Stmt>, #[term(through)] Rc<Stmt>),
}

fn pairs(leaf: E) -> E {
    (0..60).fold(leaf, |e, _| {
        E::Pair(Rc::new(Pair {
            left: e.clone(),
            right: e,
        }))
    })
}

/// Sums of three products, and products of three sums.
fn applications(leaf: E) -> E {
    let binary = |left: E, is_sum, right: E| {
        E::Binary(Rc::new(Binary {
            left: left.into(),
            is_sum,
            right: right.into(),
        }))
    };
    (0..40).fold(leaf, |e, level| {
        binary(
            binary(e.clone(), level % 2 == 0, e.clone()),
            level % 2 == 0,
            e,
        )
    })
}

fn statements(leaf: E) -> Rc<Stmt> {
    (0..100).fold(Rc::new(Stmt::Eval(leaf)), |below, _| {
        Rc::new(Stmt::Seq(below.clone(), below))
    })
}

fn towers(leaf: u32) -> [E; 3] {
    [
        pairs(E::Num(leaf)),
        applications(E::Num(leaf)),
        E::Block(statements(E::Num(leaf))),
    ]
}

fn has(e: &E, wanted: u32) -> bool {
    is_match!(e: E, deep Num({ wanted }))
}

#[test]
fn a_search_goes_by_nodes() {
    assert!(towers(0).iter().all(|e| has(e, 0) && !has(e, 1)));

    let last = E::Block(Rc::new(Stmt::Seq(
        statements(E::Num(0)),
        Rc::new(Stmt::Eval(E::Num(1))),
    )));
    assert_eq!(rules! { all last: E { deep Num(n @ 1) => *n } }.count(), 1);
    assert!(!is_match!(last: E, _around[Num(2)]));
}

macro_rules! strategies {
    ($($name:ident $strategy:ident,)*) => {$(
        #[test]
        fn $name() {
            struct Count(u32);
            rules! { impl Rewrite<E> for Count { #![rules(strategy = $strategy)] Num(0) => { self.0 += 1; E::Num(1) } } }
            for tower in towers(0) {
                let (mut count, mut in_place, mut in_tuple) = (Count(0), tower.clone(), tower.clone());
                let by_value = count.normalize(tower.clone());
                count.apply(&mut in_place, Pass::Normalize);
                (&mut count,).apply(&mut in_tuple, Pass::Normalize);
                assert!([by_value, in_place, in_tuple].iter().all(|e| has(e, 1) && !has(e, 0)));
                assert!(count.0 <= 30, "{} steps", count.0);
            }
        }
    )*};
}

strategies! {
    innermost_goes_by_nodes innermost,
    outermost_goes_by_nodes outermost,
    lazy_goes_by_nodes lazy,
}

/// The number of each leaf, in order.
fn leaves(stmt: &Stmt, all: &mut Vec<u32>) {
    match stmt {
        Stmt::Eval(E::Num(n)) => all.push(*n),
        Stmt::Eval(_) => unreachable!(),
        Stmt::Seq(first, second) => [first, second]
            .into_iter()
            .for_each(|part| leaves(part, all)),
    }
}

#[test]
fn a_match_in_a_shared_statement_is_found_on_each_path() {
    for seed in 0..200 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut nodes: Vec<_> = (0..6).map(|n| Rc::new(Stmt::Eval(E::Num(n)))).collect();
        for _ in 0..18 {
            let [first, second] = [(); 2].map(|()| nodes[nodes.len() - 1 - rng.usize(..5)].clone());
            nodes.push(Rc::new(Stmt::Seq(first, second)));
        }
        let mut all = Vec::new();
        leaves(&nodes[nodes.len() - 1], &mut all);
        let expected: Vec<_> = (0..all.len())
            .filter(|&at| all[at] % 2 == 1)
            .map(|at| (vec![at], all[at]))
            .collect();

        let e = E::Block(nodes.pop().unwrap());
        let numbers: Vec<_> = rules! { all e: E { deep Num(n @ (1 | 3 | 5)) => *n } }.collect();
        assert!(
            numbers.iter().eq(expected.iter().map(|own| &own.1)),
            "seed {seed}"
        );
        let twice =
            rules! { all e: E { deep Num(n @ (1 | 3 | 5)) | Block(deep E::Num(n @ 1)) => *n } };
        assert!(twice.eq(numbers), "seed {seed}");
        let placed: Vec<_> =
            rules! { all e: E { around[Num(n @ (1 | 3 | 5))] => (around.position(), *n) } }
                .collect();
        assert_eq!(placed, expected, "seed {seed}");
    }
}

/// A block with the leaves 1 in a tower of so many `levels`, and then the leaves 2 and 3.
fn after_a_tower(levels: usize, second: u32) -> E {
    let eval = |leaf| Rc::new(Stmt::Eval(E::Num(leaf)));
    let tower = (0..levels).fold(eval(1), |below, _| Rc::new(Stmt::Seq(below.clone(), below)));
    let rest = Rc::new(Stmt::Seq(eval(second), eval(3)));
    E::Block(Rc::new(Stmt::Seq(tower, rest)))
}

fn position_of(e: &E, wanted: u32) -> Vec<usize> {
    rules! { match e: E { c[Num(n) if *n == wanted] => c.position(), _ => Vec::new() } }
}

#[test]
fn a_context_goes_by_nodes() {
    let e = after_a_tower(60, 2);
    assert_eq!(position_of(&e, 3), [(1 << 60) + 1]);
    let filled = rules! { match e: E { c[Num(2)] => c.fill(E::Num(7)), _ => E::Num(0) } };
    assert_eq!(position_of(&filled, 7), [1 << 60]);
    assert!(!has(&filled, 2) && has(&filled, 3));
}

/// Both alternatives find the last leaf, so the iterator must know where each match is.
fn count_twice_found(e: &E) -> usize {
    rules! { all e: E { deep Num(n @ (2 | 3)) | Block(Seq(_, Seq(_, Eval(Num(n))))) => *n } }
        .count()
}

#[test]
fn a_rule_that_may_find_a_match_twice_goes_by_nodes() {
    assert_eq!(count_twice_found(&after_a_tower(60, 2)), 2);
    assert_eq!(count_twice_found(&E::Block(statements(E::Num(0)))), 0);
}

#[test]
#[should_panic = "cannot count the operands"]
fn a_match_that_no_number_can_place_is_not_confused_with_another() {
    count_twice_found(&after_a_tower(64, 2));
}

#[test]
fn a_context_has_its_hole_on_each_path() {
    let e = after_a_tower(7, 1);
    let holes = rules! { all e: E { c[Num(1)] => (c.position(), c.fill(E::Num(7))) } };
    let mut count = 0;
    for (rank, (position, filled)) in holes.enumerate() {
        let E::Block(stmt) = &filled else {
            panic!("the root is no hole")
        };
        let (mut found, mut expected) = (Vec::new(), [vec![1; 129], vec![3]].concat());
        leaves(stmt, &mut found);
        expected[rank] = 7;
        assert_eq!((position, found), (vec![rank], expected));
        count += 1;
    }
    assert_eq!(count, 129);
}

#[test]
#[should_panic = "cannot count the operands"]
fn a_hole_that_no_number_can_place_is_not_confused_with_another() {
    position_of(&after_a_tower(64, 2), 2);
}

mod in_an_arena {
    use std::borrow::Borrow;

    use termatch::{Apply, Arena, ArenaMut, Pass, Term, rules};

    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    struct ExprId(usize);

    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    struct StmtId(usize);

    #[derive(Term, Clone, Debug, PartialEq)]
    #[term(id = ExprId)]
    enum Expr {
        A,
        B,
        C,
        Fill(ExprId),
        If(ExprId, #[term(through)] StmtId),
    }

    #[derive(Term, Clone, Debug, PartialEq)]
    #[term(id = StmtId)]
    enum Stmt {
        Eval(ExprId),
        Seq(StmtId, StmtId),
    }

    struct Graph(Vec<Expr>, Vec<Stmt>);

    macro_rules! arena {
        ($field:tt, $node:ty, $id:ident) => {
            impl Arena<$node> for Graph {
                type Id = $id;

                fn node(&self, id: &$id) -> impl Borrow<$node> {
                    &self.$field[id.0]
                }
            }

            impl ArenaMut<$node> for Graph {
                fn add(&mut self, node: $node) -> $id {
                    self.$field.push(node);
                    $id(self.$field.len() - 1)
                }
            }
        };
    }

    arena!(0, Expr, ExprId);
    arena!(1, Stmt, StmtId);

    rules! { impl Apply<ExprId as Expr> for Graph {
        #![rules(strategy = lazy)]
        A => B,
        If(If(..), _) => B,
        Fill(c[C]) => c[B],
    }}

    /// Fills the hole in `Fill(If(B, Seq(FIRST, Eval(C))))`, where `FIRST` is the last of the `statements`. Gives how many
    /// statements that adds.
    fn fill_after(mut statements: Vec<Stmt>) -> usize {
        let count = statements.len();
        statements.extend([
            Stmt::Eval(ExprId(1)),
            Stmt::Seq(StmtId(count - 1), StmtId(count)),
        ]);
        let nodes = vec![
            Expr::B,
            Expr::C,
            Expr::If(ExprId(0), StmtId(count + 1)),
            Expr::Fill(ExprId(2)),
        ];
        let (mut graph, mut root) = (Graph(nodes, statements), ExprId(3));
        assert_eq!(graph.apply(&mut root, Pass::Root).steps(), 1);
        let is_filled =
            rules! { match root: Expr in graph { If(B, Seq(_, Eval(B))) => true, _ => false } };
        assert!(is_filled);
        graph.1.len() - count - 2
    }

    #[test]
    fn filling_a_context_goes_by_nodes() {
        let mut statements = vec![Stmt::Eval(ExprId(0))];
        statements.extend((0..60).map(|below| Stmt::Seq(StmtId(below), StmtId(below))));
        assert_eq!(fill_after(statements), 2);
    }

    #[test]
    fn filling_a_context_turns_round_at_a_cycle() {
        assert_eq!(
            fill_after(vec![Stmt::Eval(ExprId(0)), Stmt::Seq(StmtId(1), StmtId(0))]),
            2
        );
    }

    #[test]
    fn lazy_goes_by_nodes() {
        let mut statements = vec![Stmt::Eval(ExprId(0))];
        statements.extend((0..100).map(|below| Stmt::Seq(StmtId(below), StmtId(below))));
        let mut graph = Graph(vec![Expr::A, Expr::If(ExprId(0), StmtId(100))], statements);
        assert_eq!(graph.apply(&mut ExprId(1), Pass::Normalize).steps(), 1);
        assert_eq!(graph.1.len(), 2 * 101);
    }
}
