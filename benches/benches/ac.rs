//! Rewriting modulo associativity and commutativity, beside Maude.

use oracle::Tree;
use termatch_benches::measure::{best_of, figure, mean, once, row, table, time};
use termatch_benches::{ac, peers};

fn main() {
    table(
        "Rewriting modulo A and AC",
        &["problem", "termatch", "Maude", "times as fast"],
    );
    let mut ratios = Vec::new();
    for (name, size, result, solve) in ac::PROBLEMS {
        let (ours, found) = best_of(|| once(|| solve(size)));
        assert_eq!(found, result, "{name}");
        let Some(maude) = peers::maude(&peers::file(&format!("{name}.maude"))) else {
            row(&[name, &time(ours), "", ""]);
            continue;
        };
        let whole =
            ac::whole_result(name, size).unwrap_or_else(|| Tree::parse(&result.to_string()));
        assert!(
            ac::in_order(Tree::parse(maude.results.trim())) == whole,
            "Maude disagrees on {name}"
        );
        ratios.push(maude.seconds / ours);
        row(&[
            name,
            &time(ours),
            &time(maude.seconds),
            &figure(maude.seconds / ours),
        ]);
    }
    row(&["geometric mean", "", "", &figure(mean(&ratios))]);
}
