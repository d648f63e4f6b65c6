use eff::eff;

eff! {
    mod client {
        effect Fetch : string -> string
        effect Line : string -> unit
        type history = History of string list

        pub let pages names : string list ! {Fetch} = map (fun name -> perform (Fetch name)) names
        pub let lines () : unit ! {Line} = iter (fun line -> perform (Line line)) ["a"; "b"]
        pub let history () = History []
        pub let counter () = let count = ref 0 in fun () -> incr count; !count
    }
}

struct Server;

impl client::AsyncFetchHandler for Server {
    type Error = ();

    async fn fetch(&mut self, name: &str) -> Result<String, ()> {
        Ok(name.into())
    }
}

fn spawn(_: impl Future + Send + 'static) {}

fn a_future() {
    spawn(async { client::pages(["a"]).run_async(&mut Server).await });
}

fn a_step() {
    let step = client::pages(["a"]).step();
    std::thread::spawn(move || drop(step));
}

fn a_function() {
    std::thread::spawn(client::counter());
}

fn a_generator() {
    let lines = client::lines();
    std::thread::spawn(|| lines.count());
}

fn a_private_type() {
    std::thread::spawn(client::history);
}

fn main() {}
