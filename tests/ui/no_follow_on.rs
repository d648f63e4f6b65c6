// A call that fails causes no other error or warning, wherever it stands and however it is used.

use eff::eff;

eff! {
    pub mod shapes {
        pub type shape = Square of int
        pub let area (Square side) = side * width
    }
}

eff! { let one = first let two = second }

use shapes::{Shape, area};

fn main() {
    let mut count = 0;
    let numbers: Vec<i64> = eff! { rust { count += 1 }; [1; true] };
    let unknown = eff! { 1 + };
    eff! { not 1 }
    println!("{}", area(Shape::Square(2)) + numbers[0] + unknown.anything());
}

// Nor does an error in one phrase hide those of the others, whatever their stage.
fn three_stages() -> i64 {
    eff! {
        instance cell : int ref
        let double x = x * * 2
        let name = "n" + 1
        let read () = cell.lookup ()
        ;;
        double (read ()) + name
    }
}
