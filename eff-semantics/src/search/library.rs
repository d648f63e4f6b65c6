//! The declarations that generated programs may use.

/// Each declaration, after the words that call for it. It uses only those before it.
const DECLARATIONS: &[(&[&str], &str)] = &[
    (&["bell", "ring"], "type bell = effect operation ring : unit -> unit end"),
    (&["port", "send"], "type ('a, 'b) port = effect operation send : 'a -> 'b end"),
    (&["Done", "Paused"], "type ('a, 'b) step = Done of 'b | Paused of ('a -> ('a, 'b) step)"),
    (&["Never", "Later"], "type later = Never | Later of (unit -> later)"),
    (&["item"], "type 'a box = {item : 'a}"),
    (&["held"], "type purse = {held : bell}"),
    (&["tower"], "let tower = new bell @ () with operation ring () @ s -> ((), s) end"),
    (&["quiet"], "let quiet c = handler c#ring () k -> k ()"),
    (&["echo"], "let echo c = handler c#ring () k -> k (); k ()"),
    (&["mint"], "let mint () = new bell"),
    (&["ring_then"], "let ring_then c f = c#ring (); f ()"),
    (&["with_bell"], "let with_bell f = let c = new bell in with quiet c handle f c"),
    (&["each"], "let each g f = let p = new port in handle g p#send with p#send x k -> f x; k ()"),
    (&["apply"], "let apply f x = f x"),
    (&["twice"], "let twice f x = let _ = f x in f x"),
    (&["swap"], "let swap r x = let old = !r in r := x; old"),
    (&["fix"], "let rec fix f x = f (fix f) x"),
];

/// `phrases`, after the declarations that they need.
pub fn with_declarations(phrases: &str) -> String {
    let mut text = format!(";;\n{phrases}\n");
    for (names, declaration) in DECLARATIONS.iter().rev() {
        let mut words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        if words.any(|word| names.contains(&word)) {
            text = format!("{declaration}\n{text}");
        }
    }
    text
}
