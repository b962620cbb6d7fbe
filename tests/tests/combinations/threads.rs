//! What a search keeps does not stay in a future.

use std::borrow::Borrow;
use std::task::{Context, Poll, Waker};

use termatch::{Arena, Term, rules};

#[derive(Term, Clone)]
enum Path {
    End(usize),
    Via(Box<Path>),
}

#[derive(Term, Clone)]
#[term(id = usize)]
enum Hop {
    End(u8),
    Via(usize),
}

/// It computes its nodes.
struct Route;

impl Arena<Hop> for Route {
    type Id = usize;

    fn node(&self, id: &usize) -> impl Borrow<Hop> {
        id.checked_sub(1).map_or(Hop::End(9), Hop::Via)
    }
}

fn sent(future: impl Future<Output = usize> + Send) -> Poll<usize> {
    std::pin::pin!(future).poll(&mut Context::from_waker(Waker::noop()))
}

#[test]
fn an_arm_that_awaits_leaves_its_future_send() {
    let path = Path::Via(Box::new(Path::End(6)));
    let ready = std::future::ready::<usize>;
    let extractor = async {
        rules! { match path: Path {
            Via(End(n)) where half: usize = { n / 2 } => ready(*half).await,
            _ => 0,
        }}
    };
    let context = async {
        rules! { match path: Path { around[End(_)] => ready(around.position().len()).await, _ => 0 } }
    };
    let arena = async {
        rules! { match 1: Hop in Route { Via(End(n)) => ready(usize::from(*n)).await, _ => 0 } }
    };
    assert_eq!(
        [sent(extractor), sent(context), sent(arena)],
        [3, 1, 9].map(Poll::Ready)
    );
}
