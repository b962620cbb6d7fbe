//! Deep terms are rewritten, compared and dropped on whatever stack the caller has.

use termatch::{Apply, Pass, Rewrite, Shared, Term, rules};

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

/// Recurses as sqlparser does, and tells whether `stacker` always knew of room.
fn is_roomy(levels: u32) -> bool {
    stacker::maybe_grow(64 << 10, 1 << 20, || {
        let frame = std::hint::black_box([levels; 256]);
        let room = stacker::remaining_stack().unwrap();
        (16 << 10..1 << 30).contains(&room) && (frame[0] == 0 || is_roomy(levels - 1))
    })
}

#[test]
fn a_guard_may_use_stacker_on_any_segment() {
    under_each_strategy!(Renew { Chain { Old if is_roomy(50_000) => New } } {
        assert!(Renew::default().normalize(chain(Chain::Old)) == chain(Chain::New));
    });
}

#[derive(Term, Clone, PartialEq)]
#[allow(clippy::large_enum_variant, reason = "its size is under test")]
enum Wide {
    End,
    Data(Payload),
    Tag(u8),
    Fork(Shared<Wide>, Shared<Wide>),
}

#[derive(Clone, PartialEq)]
struct Payload([u64; 100]);

macro_rules! many_rules {
    ($what:ident for $name:ident: $($tag:literal)*) => {
        struct $name;
        rules! { impl $what<Wide> for $name {
            $(Fork(Fork(Tag($tag), a), Fork(b, Data(_))) if a != b
                => Fork(Fork(a, Fork(b, a)), Fork(Fork(End, b), Tag($tag))),)*
            Data(_) => Tag(0),
        }}
    };
}

many_rules!(Apply for InPlace: 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24);
many_rules!(Rewrite for ByValue: 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24);

#[test]
fn many_rules_on_large_nodes_have_room() {
    let comb =
        |end: Wide| (0..20_000).fold(end, |rest, _| Wide::Fork(rest.into(), Wide::End.into()));
    let data = || Wide::Data(Payload([0; 100]));
    let mut wide = comb(data());
    InPlace.apply(&mut wide, Pass::Normalize);
    assert!(wide == comb(Wide::Tag(0)));
    assert!(ByValue.normalize(comb(data())) == wide);
}
