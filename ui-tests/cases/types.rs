enum NoDerive {
    Leaf,
}

type Children = Vec<Tree>;

#[derive(termatch::Term)]
enum Tree {
    Node(Children),
}

fn f(e: &NoDerive) {
    termatch::rules! { match e: NoDerive { Leaf => {} } }
}

impl Tree {
    fn g(&self) {
        termatch::rules! { match self: Self { Node(_) => {} } }
    }

    fn h(&self) {
        termatch::rules! { match self: Tree { Node([]) => {} _ => {} } }
    }
}

fn main() {}
