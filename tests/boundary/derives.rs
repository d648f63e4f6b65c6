//! Attributes on exported types and their members, and the traits of steps.

use std::collections::HashSet;
use std::net::Ipv4Addr;

use eff::eff;

/// Has no traits.
pub struct Socket;

eff! {
    pub mod wire {
        pub type address = rust { Ipv4Addr }

        #[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(tag = "kind", content = "of", rename_all = "lowercase")]
        pub type 'a message = Ping | #[serde(rename = "data")] Payload of 'a * nat list

        #[derive(Clone, Copy, core::fmt::Debug, Eq, Hash)]
        #[derive(serde::Serialize)]
        pub type peer = { host : address; #[serde(skip)] port : nat }

        #[derive(Default)]
        #[repr(u8)]
        #[non_exhaustive]
        pub type level = Low | #[default] High

        pub let echo (message : string message) = message
        pub let next peer = { host = peer.host; port = peer.port + 1 }
    }
}

#[test]
fn serde_reads_and_writes_exported_types() {
    let text = r#"{"kind":"data","of":["tea",[1,2]]}"#;
    let message = wire::echo(serde_json::from_str(text).unwrap());
    assert_eq!(message, wire::Message::Payload("tea".into(), vec![1, 2]));
    assert_eq!(serde_json::to_string(&message).unwrap(), text);
}

#[test]
fn derives_add_to_the_traits_that_a_type_has_anyway() {
    let peer = wire::Peer { host: Ipv4Addr::LOCALHOST, port: 80 };
    assert_eq!(HashSet::from([peer, wire::next(peer), peer]).len(), 2);
    assert_eq!(serde_json::to_string(&peer).unwrap(), r#"{"host":"127.0.0.1"}"#);
    assert!(wire::Message::Ping < wire::Message::Payload((), Vec::new()));
    assert_eq!(wire::Level::default() as u8, 1);
}

macro_rules! deriving {
    ($(#[$attribute:meta])* $name:ident: $path:path) => {
        eff! { mod $name { $(#[$attribute])* #[derive($path)] pub type flag = On | Off } }
    };
}

deriving!(#[derive(Hash)] passed_on: std::clone::Clone);

#[test]
fn a_macro_can_pass_derives_on() {
    assert_eq!(HashSet::from([passed_on::Flag::On, passed_on::Flag::Off]).len(), 2);
}

eff! {
    mod asking {
        type socket = rust { Socket }
        effect Ask : string * int list -> bool
        effect Send : socket -> unit

        pub let choose a b : 'a ! {Ask} = if perform (Ask ("first?", [1])) then a else b
        pub let send () : int ! {Send} = perform (Send (rust { Socket })); 1
        pub let open () : socket ! {Ask} = rust { Socket }
    }
}

#[test]
fn steps_are_debug_and_clone_where_their_parts_are() {
    let step = asking::choose('a', 'b').step();
    assert_eq!(format!("{step:?}"), r#"Ask("first?", [1], Continuation { .. })"#);
    let results = [(step.clone(), true), (step, false)].map(|(step, answer)| match step {
        asking::ChooseStep::Ask(_, _, k) => format!("{:?}", k.resume(answer)),
        asking::ChooseStep::Done(_) => panic!(),
    });
    assert_eq!(results, ["Done('a')", "Done('b')"]);

    // A step shares a Rust value that is a parameter, and so can be cloned though that cannot.
    let step = asking::send().step();
    assert!(matches!(
        (step.clone(), step),
        (asking::SendStep::Send(..), asking::SendStep::Send(..))
    ));
    assert!(matches!(asking::open().step(), asking::OpenStep::Done(Socket)));
}
