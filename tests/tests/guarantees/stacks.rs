//! Deep terms are rewritten, compared and dropped on whatever stack the caller has.

use termatch::{Rewrite, Shared, Term};

#[derive(Term, Clone, PartialEq)]
enum Chain {
    Old,
    New,
    Link(Shared<Chain>),
}

fn chain(end: Chain) -> Chain {
    (0..50_000).fold(end, |rest, _| Chain::Link(rest.into()))
}

fn go_deep() {
    under_each_strategy!(Renew { Chain { Old => New } } {
        let result = Renew::default().normalize(chain(Chain::Old));
        assert!(result == chain(Chain::New));
        assert!(!result.equivalent(&chain(Chain::Old)));
    });
}

#[test]
fn on_small_threads() {
    for kibibytes in [64, 256] {
        std::thread::Builder::new()
            .stack_size(kibibytes << 10)
            .spawn(go_deep)
            .unwrap()
            .join()
            .unwrap();
    }
}

#[test]
fn on_a_coroutine() {
    let stack = corosensei::stack::DefaultStack::new(64 << 10).unwrap();
    corosensei::on_stack(stack, go_deep);
    go_deep();
}
