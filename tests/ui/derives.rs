use eff::eff;

pub struct Socket;

eff! {
    mod network {
        pub type socket = rust { Socket }

        #[derive(Eq)]
        pub type point = { x : float }

        #[derive(Copy)]
        pub type host = Named of string

        effect Port : int
        pub let connect () : socket ! {Port} = rust { Socket }
    }
}

eff! {
    mod hidden {
        #[derive(Default)]
        type point = { x : int }
    }
}

fn main() {
    println!("{:?}", network::connect().step());
}
