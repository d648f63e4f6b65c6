//! Handlers that are written once: for several modules, and beside others in one call.

use eff::eff;

eff! {
    #[send]
    pub mod logging {
        type sink = effect
            operation emit : string -> unit
            operation flush : unit -> unit
        end
        instance log : sink
        effect Now : int

        pub let info text : unit ! {log.emit} = log.emit text
    }
}

eff! {
    #[send]
    pub mod orders {
        #use logging
        type stock = effect operation count : string -> int end
        instance shelf : stock

        pub let greet () : unit ! {log.emit} = info "hello"
        pub let check item : int ! {shelf, log.emit, Now} = info item; shelf.count item + perform Now
    }
}

eff! {
    pub mod reports {
        #use logging
        #use orders
        pub let both () : int ! {shelf, log, Now} = greet (); log.flush (); check "tea"
    }
}

#[derive(Default)]
struct Screen(Vec<String>);

impl logging::LogHandler for Screen {
    type Error = &'static str;

    fn emit(&mut self, text: &str) -> Result<(), Self::Error> {
        self.0.push(text.into());
        Ok(())
    }
}

impl logging::AsyncLogHandler for Screen {
    type Error = &'static str;

    async fn emit(&mut self, text: &str) -> Result<(), Self::Error> {
        logging::LogHandler::emit(self, text)
    }
}

/// Answers two instances.
struct Shop;

impl orders::ShelfHandler for Shop {
    type Error = &'static str;

    fn count(&mut self, item: &str) -> Result<i64, Self::Error> {
        if item.is_empty() { Err("no such item") } else { Ok(item.len() as i64) }
    }
}

impl orders::AsyncShelfHandler for Shop {
    type Error = &'static str;

    async fn count(&mut self, item: &str) -> Result<i64, Self::Error> {
        tokio::task::yield_now().await;
        orders::ShelfHandler::count(self, item)
    }
}

/// No export of `logging` lists `Now`.
impl logging::NowHandler for Shop {
    type Error = &'static str;

    fn now(&mut self) -> Result<i64, Self::Error> {
        Ok(100)
    }
}

impl logging::AsyncNowHandler for Shop {
    type Error = &'static str;

    async fn now(&mut self) -> Result<i64, Self::Error> {
        Ok(200)
    }
}

/// Has the traits of the modules that use the instance, and not that of `logging`.
#[derive(Default)]
struct Journal(String);

impl orders::LogHandler for Journal {
    type Error = &'static str;

    fn emit(&mut self, text: &str) -> Result<(), Self::Error> {
        self.0 += &text.to_uppercase();
        Ok(())
    }
}

impl reports::LogHandler for Journal {
    type Error = &'static str;

    fn emit(&mut self, text: &str) -> Result<(), Self::Error> {
        self.0 += text;
        Ok(())
    }

    fn flush(&mut self) -> Result<(), Self::Error> {
        self.0.push('|');
        Ok(())
    }
}

#[test]
fn the_trait_of_the_declaring_module_serves_the_others() {
    let mut screen = Screen::default();
    assert_eq!(logging::info("first").run(&mut screen), Ok(()));
    assert_eq!(orders::greet().run(&mut screen), Ok(()));
    let object: &mut dyn logging::LogHandler<Error = _> = &mut screen;
    assert_eq!(orders::greet().run(object), Ok(()));
    assert_eq!(screen.0, ["first", "hello", "hello"]);
}

#[test]
fn each_module_keeps_its_own_trait() {
    let mut journal = Journal::default();
    assert_eq!(orders::greet().run(&mut journal), Ok(()));
    assert_eq!(reports::both().run(&mut (Shop, &mut journal)), Ok(103));
    assert_eq!(journal.0, "HELLOhello|tea");
}

#[test]
fn handlers_combine_in_any_order() {
    let mut handlers = (Screen::default(), Shop);
    assert_eq!(orders::check("rice").run(&mut handlers), Ok(104));
    assert_eq!(orders::greet().run(&mut handlers), Ok(()));
    let (screen, _) = &mut handlers;
    assert_eq!(
        orders::check("").run(&mut (Box::new(Shop), (0, &mut *screen))),
        Err("no such item")
    );
    assert_eq!(screen.0, ["rice", "hello", ""]);
}

#[tokio::test]
async fn combined_handlers_run_under_spawn() {
    let task = tokio::spawn(async {
        let mut screen = Screen::default();
        let found = orders::check("rice").run_async(&mut (&mut screen, Shop)).await;
        (found, orders::check("").run_async(&mut (Shop, &mut screen)).await, screen.0)
    });
    let lines = vec!["rice".to_owned(), String::new()];
    assert_eq!(task.await.unwrap(), (Ok(204), Err("no such item"), lines));
}

eff! {
    mod counting {
        #use logging
        let calls = ref 0

        pub let share n : int ! {Now} = incr calls; perform Now / n
        pub let rec countdown : int -> unit ! {Now} = fun n ->
            if n > 0 then (calls := !calls + perform Now; countdown (n - 1))
        pub let calls_so_far () = !calls
    }
}

#[test]
fn resources_answer_what_an_export_does_not_list() {
    assert_eq!(counting::share(4).run(&mut Shop), Ok(25));
    assert_eq!(counting::countdown(2).run(&mut Shop), Ok(()));
    assert_eq!(counting::calls_so_far(), 201);
    let message = crate::panic_message(|| counting::share(0).run(&mut Shop));
    assert!(message.starts_with("divisionByZero"), "{message}");
}

#[test]
fn an_eff_caller_can_handle_what_is_not_listed() {
    let shares = eff! {
        #use logging #use counting ;;
        let attempt n = handle share n with effect Now k -> k 12 | divisionByZero.raise () _ -> -1 in
        (attempt 3, attempt 0, calls_so_far ())
    };
    assert_eq!(shares, (4, -1, 2));
}
