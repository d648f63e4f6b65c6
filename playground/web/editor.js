// CodeMirror, with errors, types and completions from the checker.

import { autocompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { linter, lintKeymap } from "@codemirror/lint";
import { EditorView, hoverTooltip, keymap, lineNumbers } from "@codemirror/view";
import { element } from "./dom.js";
import { Engine } from "./engine.js";
import { highlight } from "./highlight.js";

/** One serves every editor on the page. */
const checker = new Engine();

const PAUSE = 250;

/** `page` has `run()`, `checked({ problems, obstacle })` and `pointed(symbol)`. */
export function createEditor({ language, text }, page) {
    const ask = (ask, state, offset) => checker.ask({ ask, language, text: state.doc.toString(), offset });
    const nameAt = (state, offset) => ask("hover", state, offset).catch(() => null);

    async function check(view) {
        const crashed = ({ message }) => ({ problems: [{ from: 0, to: 0, line: 1, severity: "error", message }] });
        const { state } = view;
        const answer = await ask("check", state).catch(crashed);
        if (view.state.doc === state.doc) page.checked(answer);
        return answer.problems;
    }

    async function hover(view, offset, side) {
        const name = await nameAt(view.state, side < 0 ? offset - 1 : offset);
        return name && { pos: name.from, end: name.to, above: true, create: () => ({ dom: card(name.symbol) }) };
    }

    async function complete(context) {
        const word = context.matchBefore(/[\w']*/);
        const isWanted = context.explicit || context.matchBefore(/[a-zA-Z_][\w']*[.#]?/);
        if (!isWanted) return null;
        const symbols = await ask("complete", context.state, word.from).catch(() => []);
        const options = symbols.map((symbol) => ({ label: symbol.name, info: () => card(symbol) }));
        return { from: word.from, options, validFor: /^[\w']*$/ };
    }

    // What hover shows is also shown for the cursor, since a keyboard and a finger do not hover.
    let timer;
    function follow({ view, selectionSet, docChanged }) {
        if (!selectionSet && !docChanged) return;
        clearTimeout(timer);
        timer = setTimeout(async () => {
            const { head } = view.state.selection.main;
            const name = (await nameAt(view.state, head)) ?? (await nameAt(view.state, Math.max(head - 1, 0)));
            page.pointed(name?.symbol);
        }, PAUSE);
    }

    const run = { key: "Mod-Enter", run: () => (page.run(), true) };
    return new EditorView({
        doc: text.replace(/\n$/, ""),
        extensions: [
            lineNumbers(),
            history(),
            bracketMatching(),
            highlight(language),
            linter(check, { delay: PAUSE }),
            hoverTooltip(hover, { hideOnChange: true }),
            // While typing, Enter makes a new line until an arrow key has chosen a completion.
            autocompletion({ override: [complete], icons: false, selectOnOpen: false }),
            keymap.of([run, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
            EditorView.updateListener.of(follow),
            EditorView.editorAttributes.of({ class: "hljs" }),
            EditorView.contentAttributes.of({ "aria-label": "Program" }),
        ],
    });
}

function card({ signature, docs }) {
    const comment = docs ? [element("p", {}, docs)] : [];
    return element("div", { className: "eff-card" }, element("samp", {}, signature), ...comment);
}
