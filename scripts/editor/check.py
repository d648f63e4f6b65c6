"""What rust-analyzer must answer inside `eff!`. In each piece of text, ‸ is the cursor."""

import statistics
import sys
import time
from pathlib import Path

from client import Editor

failures = []


def expect(what, holds, found):
    if not holds:
        failures.append(what)
        print(f"FAILED {what}\n  found: {found}")


def at(piece):
    before, after = piece.split("‸")
    assert editor.text.count(before + after) == 1, piece
    return editor.text.index(before + after) + len(before)


def edit(old, new, text=None):
    """Makes one change to the file as it was opened, and gives the place of the cursor."""
    text = text or original
    assert text.count(old) == 1, old
    editor.write(text.replace(old, new.replace("‸", "")))
    return text.index(old) + new.find("‸")


def hovers(piece, *lines):
    found = editor.hover(at(piece))
    expect(f"hover at {piece!r} shows {lines}", set(lines) <= set(found.split("\n")), found)


def leads(piece, binder):
    found = editor.definitions(at(piece))
    expect(f"{piece!r} leads to {binder!r}", found == {at(binder)}, found)


def refers(*pieces):
    for piece in pieces:
        found = editor.references(at(piece))
        expect(f"the references from {piece!r} are {pieces}", found == set(map(at, pieces)), found)


def offers(old, new, exactly=None, some="", never=""):
    found = set(editor.completions(edit(old, new)))
    holds = found == set(exactly.split()) if exactly is not None else found >= set(some.split())
    expect(f"completion at {new!r}", holds and not found & set(never.split()), sorted(found))


def hover():
    hovers("let ‸cost item", "cost : string -> int ! {catalogue.price}", "The price of one item.")
    hovers("‸cost row.item", "cost : string -> int ! {catalogue.price}", "The price of one item.")
    hovers("let ‸total", "total : line list -> int ! {catalogue.price}")
    hovers("twice ‸action", "action : 'a -> 'a ! 'd")
    hovers("let ‸each", "each : int")
    hovers("let ‸again", "again : unit -> int ! {catalogue.price}")
    hovers("name ‸k ->", "k : int -> 'a ! ('d - {catalogue.price})")
    operation = "catalogue.price : string -> int ! {catalogue.price}"
    hovers("= catalogue.‸price item", operation, "What one of these costs.")
    hovers("perform (‸Log text", "Log : string -> unit ! {Log}")
    hovers("row.‸count", "count : int")
    hovers("in ‸Card", "Card : string -> payment")
    hovers("(row : ‸line)", "type line = {", "    item : string;", "One row of an order.")
    hovers("cash.‸round", "round : int -> int ! {}", "Rounds down to whole tens.")
    hovers("(‸map subtotal", "map : ('a -> 'b ! 'd) -> 'a list -> 'b list ! 'd", MAP)
    hovers("(‸string_length", "string_length : string -> int ! {}")
    hovers("\" ‸^ who", "(^) : string -> string -> string ! {}")
    hovers("= ‸format", 'format : "…" -> … -> string ! {}')
    hovers("{‸word:>", "word : string")
    hovers(">‸width$", "width : int")
    hovers("{‸max_int}", "max_int : int")
    hovers("count : ‸int", "type int")
    hovers("double (‸upto", "upto : int -> int ! {}")
    hovers("{ ‸text.to_uppercase", "let text: &str")
    hovers("place.‸has_root", "pub fn has_root(&self) -> bool")
    hovers("ErrorKind::‸NotFound", "An entity was not found, often a file.")


def navigation():
    leads("‸cost row.item", "let ‸cost item")
    leads("cost ‸row.item", "(‸row : line)")
    leads("row.‸item", "{ ‸item : string")
    leads("| catalogue.‸price", "operation ‸price")
    leads("! {‸catalogue", "instance ‸catalogue")
    leads("perform (‸Log", "effect ‸Log")
    leads("(rows : ‸line", "type ‸line")
    leads("= ‸cost + 1", "shadowed ‸cost")
    leads("to_string ‸cost", "let ‸cost = cost")
    leads("cash.‸round", "let ‸round")
    leads("‸double (upto", "let ‸double")
    leads(">‸width$", ") ‸width =")
    leads("shop::‸greeting", "let ‸greeting")
    leads("let ‸greeting", "let ‸greeting")
    leads("(‸map subtotal", "(‸map subtotal")
    leads("{ ‸text.to_uppercase", "shout (‸text")
    leads("= ‸place.has_root", "(‸place : path")
    leads("(place : ‸path", "type ‸path")
    leads("> $‸limit", "(‸limit: i64")
    refers("(‸limit: i64", "> $‸limit", "+ $‸limit")
    refers("let ‸cost item", "‸cost row.item", "‸cost \"bag\"")
    refers("operation ‸price", "= catalogue.‸price item", "{catalogue.‸price}", "| catalogue.‸price")
    refers("let ‸cost = cost", "to_string ‸cost")
    refers("(‸word : string", "{‸word:>", ", {‸word}")
    refers("let ‸round", "cash.‸round")


def completion():
    last = "each * row.count"
    scope = "each again row cost twice catalogue Card Log cash map format Array Some"
    offers(last, "each * ‸", some=scope, never="subtotal total action item secret fn Vec")
    offers(last, "each * ag‸", some=scope)
    offers(last, "each * (row.count + ‸)", some=scope)
    offers("cost row.item", "cost ‸", some="row cost", never="each again")
    offers("catalogue.price item", "catalogue.‸", exactly="price restock")
    offers("catalogue.price item", "catalogue.re‸ item", exactly="price restock")
    offers("| catalogue.price name k -> k (string_length name)", "| catalogue.‸", exactly="price restock")
    offers("! {catalogue.price}", "! {catalogue.‸}", exactly="price restock")
    offers(last, "each * row.‸", exactly="item count")
    offers("cash.round", "cash.‸", exactly="round double")
    offers(last, "Queue.‸", some="empty push pop", never="each map_of fold_left")
    offers("(row : line)", "(row : pa‸)", some="parcel payment int list", never="cost")
    hiding = editor.completions(edit(last, "let map = 1 in ma‸"))["map"]
    expect("a variable hides the prelude's", "map : int\n" in hiding["documentation"]["value"], hiding)
    offers("let cost item", "let co‸ item", exactly="")
    offers("double (upto 1)", "double (up‸)", some="upto double round", never="secret n")
    offers("text.to_uppercase()", "text.to_‸", some="to_lowercase")


def half_typed():
    slips = [
        "each * ", "each * row.", "each * ro", "each * row.item", "if each > 1 then", "match row with",
        "let more = each", "each * (1 +)", "handle each with | catalogue.", "each * row.count then",
    ]
    line = original[: original.index("each * row.count")].count("\n")
    for slip in slips:
        edit("each * row.count", slip)
        before = len(failures)
        hovers("let ‸each", "each : int")
        hovers("let ‸total", "total : line list -> int ! {catalogue.price}")
        hovers("‸cost row.item", "cost : string -> int ! {catalogue.price}")
        hovers("let ‸message", "let message: String")
        hovers("let ‸call", "let call: TotalCall")
        hovers("let ‸answer", "let answer: i64")
        leads("cost ‸row.item", "(‸row : line)")
        lines = {editor.text[:start].count("\n") for start, _ in editor.errors()}
        expect("the errors are on the line of the slip", lines == {line}, editor.errors())
        if len(failures) > before:
            print(f"  after typing {slip!r}")

    edit("each * row.count", "each * row.count in")
    hovers("let ‸call", "let call: TotalCall")
    edit("#use crate::money as cash", '#use crate::money as cash #use "pri"')
    hovers("let ‸call", "let call: TotalCall")
    hovers("let ‸each", "each : int")
    expect("a file that is not there is one error", len(editor.errors()) == 1, editor.errors())
    edit("weight : int;", "weight : ;")
    hovers("let ‸call", "let call: TotalCall")
    edit("amount / 10 * 10", "amount / 10 * ")
    hovers("cash.‸round", "Rounds down to whole tens.")
    hovers("let ‸call", "let call: TotalCall")


def notes():
    expect("a sound program has no errors", editor.errors() == [], editor.errors())
    edit("! {catalogue.price}", "! {}")
    [(start, message)] = editor.errors()
    expect("the error is on the call", start == at("= ‸catalogue.price item"), start)
    annotation = original[:original.index("! {catalogue.price}")].count("\n") + 1
    [note] = [line for line in message.split("\n") if "the annotation is here" in line]
    expect("a note has its true place or none", note.endswith("here") or f"lib.rs:{annotation}:" in note, note)
    leads("= ‸catalogue.price item", "instance ‸catalogue")


SECTION = """
        /// The goods of one aisle.
        type aisle# = { label# : string; stock# : (string * int) list }

        let price# (shelf : aisle#) =
            let each (name, count) = count * catalogue.price name in
            fold_left (fun sum row -> sum + each row) 0 shelf.stock#

        let capped# limit = handler
            | catalogue.price name k -> k (min limit (catalogue.price name))
            | val sum -> if sum > limit then (perform (Log "dear"); sum) else sum

        pub let bill# (names : string list) : int ! {catalogue.price, Log} =
            let shelf = { label# = "#"; stock# = map (fun name -> (name, 2)) names } in
            with capped# 100 handle price# shelf + cost "box"
"""


def speed():
    sections = "".join(SECTION.replace("#", str(number)) for number in range(18))
    # Completion takes longest at the end of a module.
    last = "        let late (row : line) = let each = 2 in each + row.count\n"
    text = original.replace("        pub let greeting", sections + last + "        pub let greeting")
    lines = text[text.index("pub mod shop"):text.index("pub fn welcome")].count("\n")
    for name, ask, typed, wanted in [
        ("hover", editor.hover, "{} * ‸each", "each : int"),
        ("completion of a field", editor.completions, "{} * each * row.‸", "count"),
        ("completion of a name", editor.completions, "{} * ea‸", "each"),
    ]:
        times = []
        for number in range(7):
            start = time.monotonic()
            found = ask(edit("each + row.count", typed.format(number), text))
            times.append(time.monotonic() - start)
            expect(f"{name} in a long module", wanted in found, found)
        median = statistics.median(times)
        print(f"  {name} after an edit in a module of {lines} lines: {median * 1000:.0f} ms")
        expect(f"{name} takes under half a second", median < 0.5 or "--strict" not in sys.argv, median)


MAP = "Applies a function to each item, from the first, and gives the results."

editor = Editor([sys.argv[1]], Path(sys.argv[2]), {"checkOnSave": False, "cachePriming": {"enable": False}})
original = editor.text
try:
    for check in [hover, navigation, completion, half_typed, notes, speed]:
        print(check.__name__.replace("_", " "), flush=True)
        editor.write(original)
        check()
finally:
    editor.close()
sys.exit(f"{len(failures)} failed" if failures else 0)
