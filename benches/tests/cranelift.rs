//! The shapes of Cranelift's rules match where ISLE says.

#![cfg(has_workloads)]

mod plain {
    include!(concat!(env!("OUT_DIR"), "/cranelift_plain.rs"));
}

mod commutative {
    include!(concat!(env!("OUT_DIR"), "/cranelift_commutative.rs"));
}

fn check<N>(set: &str, nodes: &[N], search: fn(&[N], u32, &mut Vec<u32>)) {
    let folder = termatch_benches::workloads().unwrap().join("cranelift");
    let expected = std::fs::read_to_string(folder.join(format!("{set}.expected"))).unwrap();
    assert_eq!(expected.lines().count(), nodes.len());
    for (line, value) in expected.lines().zip(0..) {
        let expected: Vec<u32> = line
            .split_whitespace()
            .map(|word| word.parse().unwrap())
            .collect();
        let mut found = Vec::new();
        search(nodes, value, &mut found);
        found.sort_unstable();
        found.dedup();
        assert_eq!(found, expected, "value {value}");
    }
}

#[test]
fn without_laws() {
    check("plain", plain::NODES, plain::search);
}

#[test]
fn with_commutative_operators() {
    check("commutative", commutative::NODES, commutative::search);
}
