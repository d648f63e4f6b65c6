use eff::eff;

eff! {
    mod logging {
        effect Log : string -> unit
    }
}

eff! {
    mod shop {
        #use logging
        effect Price : int
        pub let total () : int ! {Log, Price} = perform (Log "total"); perform Price
    }
}

struct Screen;

impl logging::LogHandler for Screen {
    type Error = ();

    fn log(&mut self, _: &str) -> Result<(), ()> {
        Ok(())
    }
}

struct Prices;

impl shop::PriceHandler for Prices {
    type Error = String;

    fn price(&mut self) -> Result<i64, String> {
        Ok(1)
    }
}

fn one_is_missing() {
    shop::total().run(&mut (Screen, 0));
}

fn their_errors_differ() {
    shop::total().run(&mut (Screen, Prices));
}

fn they_are_not_async() {
    shop::total().run_async(&mut Screen);
}

eff! {
    mod greeter {
        #use logging
        pub let greet () : unit ! {Log} = perform (Log "hello")
    }
}

fn two_could_answer() {
    greeter::greet().run(&mut (Screen, Screen));
}

fn main() {}
