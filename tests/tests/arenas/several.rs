//! Several node types in one arena.

use termatch::{Apply, Pass, Term, rules, term};

use crate::stores::store;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct ExprId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct StmtId(usize);

#[derive(Term, Clone)]
#[term(id = ExprId)]
enum Expr {
    Num(i64),
    Neg(ExprId),
    Block(#[term(through)] StmtId),
}

#[derive(Term, Clone)]
#[term(id = StmtId)]
enum Stmt {
    Return(ExprId),
    Seq(Vec<StmtId>),
}

#[derive(Default)]
struct Ir(Vec<Expr>, Vec<Stmt>);

store!(0, Expr, ExprId, ExprId);
store!(1, Stmt, StmtId, StmtId);

rules! { impl Apply<ExprId as Expr> for Ir {
    Neg(Num(n)) => Num({ -n }),
    Block(Return(x)) => x,
}}

#[test]
fn a_pattern_goes_from_one_node_type_to_another() {
    let mut ir = Ir::default();
    let twice = |ir: &Ir, id: StmtId| {
        rules! { match id: Stmt in ir {
            Seq([first @ Return(Neg(_)), first]) => true,
            _ => false,
        }}
    };
    let same = term!(Stmt in ir: Seq([Return(Neg(Num(1))), Return(Neg(Num(1)))]));
    let other = term!(Stmt in ir: Seq([Return(Neg(Num(1))), Return(Neg(Num(2)))]));
    assert!(twice(&ir, same) && !twice(&ir, other));
    let numbers: Vec<i64> = rules! { all other: Stmt in ir { deep Expr::Num(n) => *n } }.collect();
    assert_eq!(numbers, [1, 2]);
}

#[test]
fn a_pass_goes_through_another_node_type() {
    let mut ir = Ir::default();
    let mut id = term!(Expr in ir: Block(Seq([Seq([Return(Neg(Block(Return(Num(1)))))])])));
    assert_eq!(ir.apply(&mut id, Pass::Normalize).steps(), 2);
    assert!(
        rules! { match id: Expr in ir { Block(Seq([Seq([Return(Num(-1))])])) => true, _ => false } }
    );
}

#[test]
fn a_cycle_in_the_other_type_ends() {
    let mut ir = Ir(
        vec![Expr::Block(StmtId(0))],
        vec![
            Stmt::Seq(vec![StmtId(0), StmtId(1)]),
            Stmt::Return(ExprId(0)),
        ],
    );
    assert!(!ir.apply(&mut ExprId(0), Pass::Normalize).changed());
    assert_eq!(
        rules! { all ExprId(0): Expr in ir { deep x => *x } }.count(),
        1
    );
}

/// `levels` sequences, each of which has the one below twice, over the statement `bottom`.
fn tower(ir: &mut Ir, bottom: StmtId, levels: usize) -> StmtId {
    (0..levels).fold(bottom, |below, _| term!(Stmt in ir: Seq([below, below])))
}

#[test]
fn a_search_goes_by_the_nodes_of_the_other_type() {
    let mut ir = Ir::default();
    let bottom = term!(Stmt in ir: Return(Num(1)));
    let top = tower(&mut ir, bottom, 60);
    let id = term!(Expr in ir: Block(Seq([top, Return(Num(2))])));
    let has = |wanted: i64| rules! { match id: Expr in ir { deep (Num(n) if *n == wanted) => true, _ => false } };
    assert_eq!([has(1), has(2), has(3)], [true, true, false]);
}

#[test]
fn a_search_has_a_match_for_each_path_through_the_other_type() {
    let mut ir = Ir::default();
    let bottom = term!(Stmt in ir: Return(Num(1)));
    let top = tower(&mut ir, bottom, 8);
    let id = term!(Expr in ir: Block(top));
    assert_eq!(
        rules! { all id: Expr in ir { deep Num(n) => *n } }.count(),
        256
    );
}

#[test]
fn a_cycle_is_cut_where_each_path_closes_it() {
    // Two sequences hold each other, and the root holds both. So each is listed on two paths.
    let mut ir = Ir(vec![], vec![Stmt::Seq(vec![]), Stmt::Seq(vec![])]);
    for (own, other, leaf) in [(0, 1, 0), (1, 0, 1)] {
        let bottom = term!(Stmt in ir: Return(Num({ leaf })));
        ir.1[own] = Stmt::Seq(vec![tower(&mut ir, bottom, 6), StmtId(other)]);
    }
    let id = term!(Expr in ir: Block(Seq([{ StmtId(0) }, { StmtId(1) }])));
    let numbers: Vec<i64> = rules! { all id: Expr in ir { deep Num(n) => *n } }.collect();
    assert_eq!(numbers, [[0; 64], [1; 64], [1; 64], [0; 64]].concat());
}
