mod other {
    pub enum Shape {
        Dot,
        Circle(u32),
        Group(Vec<Shape>),
    }

    pub struct Frame {
        pub width: u32,
        pub height: u32,
    }
}

mod wrong_field {
    termatch::signature! { enum Shape in super::other { Circle(i64), .. } }
}

mod with_a_law {
    termatch::signature! { enum Shape in super::other { #[term(commutative)] Group(Vec<Shape>, ..), .. } }
}

mod nowhere {
    termatch::signature! { enum Shape { Dot, .. } }
}

termatch::signature! { struct Frame in other { width: u32, .. } }

fn build() -> Frame {
    termatch::term!(Frame: Frame { width: 1 })
}

fn main() {}
