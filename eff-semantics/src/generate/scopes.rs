//! Programs that enter scopes and leave them in every way, and a check of what they print.
//!
//! Each scope prints `+scope/outer` as it starts and `-scope` as its clean-up does. No handler here
//! resumes twice or keeps a continuation, so each scope must be left once, after all those inside it.

use std::collections::HashMap;

use super::Choices;

const PREAMBLE: &str = r#"type source = effect operation ask : int -> unit end
instance io : source
let first : unit exception = new exception
let second : unit exception = new exception
let count = ref 0
let gates : unit Channel.t Channel.t = Channel.make 1000
let tick () = Channel.iter Channel.close gates
let pause () = let gate = Channel.make 1 in Channel.send gates gate; ignore (Channel.receive gate)
let scope outer body clean_up =
  incr count;
  let own = !count in
  print_line ("+" ^ to_string own ^ "/" ^ to_string outer);
  Task.ensure (fun () -> print_line ("-" ^ to_string own); clean_up outer) (fun () -> body own)
let main body =
  handle (handle body 0 with io#ask _ k -> k ()) with first#raise _ _ -> () | second#raise _ _ -> ()
;;
"#;

pub fn generate(choices: &mut Choices) -> String {
    format!("{PREAMBLE}Task.race [(fun () -> main (fun s -> {})); tick]", term(choices, 1.0))
}

/// A term of type `unit`, in the scope `s`.
fn term(choices: &mut Choices, share: f32) -> String {
    choices.enter(share);
    let form = choices.grow(&[1, 5, 8, 2, 3, 3, 1, 1, 1, 1, 1, 1, 1]);
    let leaf = ["pause ()", "raise first ()", "raise second ()", "io#ask 0", "io#ask 1", "()"];
    let leaf = leaf[choices.weighted(&[6, 1, 1, 1, 1, 1])];
    let mut part = |share| term(choices, share);
    let text = match form {
        0 => leaf.to_owned(),
        1 => format!("{}; {}", part(0.5), part(0.7)),
        2 => format!("scope s (fun s -> {}) (fun s -> {})", part(0.8), part(0.2)),
        3 => format!("handle {} with first#raise _ _ -> {}", part(0.8), part(0.2)),
        4 => format!("ignore (Task.all [(fun () -> {}); (fun () -> {})])", part(0.6), part(0.6)),
        5 => format!("Task.race [(fun () -> {}); (fun () -> {})]", part(0.6), part(0.6)),
        6 => format!("ignore (Task.map_limit 2 (fun _ -> {}) [1; 2; 3])", part(0.5)),
        7 => format!("Task.shield (fun () -> {})", part(0.8)),
        8 => format!("handle {} with io#ask _ _ -> {}", part(0.8), part(0.2)),
        9 => format!("handle {} with io#ask _ k -> {}; k ()", part(0.8), part(0.4)),
        10 => {
            format!("handle {} with io#ask n k -> if n = 0 then k () else {}", part(0.8), part(0.2))
        }
        11 => format!(
            "Task.bracket (fun () -> {}) (fun () -> {}) (fun () -> {})",
            part(0.3),
            part(0.3),
            part(0.5)
        ),
        _ => format!(
            "Task.saga (fun saga -> Task.step saga (fun () -> {}) (fun () -> {}); {})",
            part(0.3),
            part(0.3),
            part(0.6)
        ),
    };
    choices.leave();
    format!("({text})")
}

/// How many scopes the output enters.
///
/// # Errors
/// With the line at which it breaks the rule.
pub fn check(output: &str) -> Result<usize, String> {
    let (mut open, mut entered) = (HashMap::new(), 0);
    for line in output.lines() {
        let is_right = match line[1..].split_once('/') {
            Some((own, outer)) => {
                entered += 1;
                (outer == "0" || open.contains_key(outer)) && open.insert(own, outer).is_none()
            }
            None => open.remove(&line[1..]).is_some() && !open.values().any(|&it| *it == line[1..]),
        };
        if !is_right {
            return Err(line.to_owned());
        }
    }
    open.keys().min().map_or(Ok(entered), |own| Err(format!("+{own} is never left")))
}
