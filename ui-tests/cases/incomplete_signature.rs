mod other {
    pub enum Light {
        Red,
        Green,
    }
}

termatch::signature! { enum Light in other { Red } }

fn main() {}
