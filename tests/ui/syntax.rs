// Independent errors come in one build, and each is on the user's own tokens.

use eff::eff;

fn main() {
    let limit = 10;
    eff! {
        let double x = x *;
        let sign x = match x with 0 => 0 | _ => 1
        let triple x = 3 * x
        type shape = Circle(int)
    };
    eff! {
        let add a b = a + b;;
        if add (1, 2) == limit then lenght [] else 0
    };
    eff! {
        let x = 1
        print_endline x
    };
    eff! { let x = 1; x + 1 };
    eff! { #use "nowhere.eff" };
}
