// One example that is being edited: its editor, its buttons and what they show.

import { button, element } from "./dom.js";
import { createEditor } from "./editor.js";
import { Engine } from "./engine.js";
import { writeLink } from "./link.js";
import { createStepper } from "./stepper.js";

export class Playground {
    #example;
    #editor;
    /** Only while a program runs. */
    #engine;
    #run = button("Run", () => this.run());
    #step = button("Step through", () => this.#trace());
    #stop = button("Stop", () => this.#engine?.stop());
    #type = element("samp", { className: "eff-type" });
    #problems = element("div", { className: "eff-problems", role: "status", ariaBusy: true });
    #result = element("div", { className: "eff-result" });
    root = element("div", { className: "eff-playground", role: "group", ariaLabel: "Playground" });

    constructor(example) {
        this.#example = example;
        this.#editor = createEditor(example, this);
        this.#run.ariaKeyShortcuts = "Control+Enter Meta+Enter";
        this.#stop.disabled = true;
        const others = [button("Share", () => this.#share()), button("Reset", () => this.#reset())];
        const bar = element("div", { className: "eff-bar" }, this.#run, this.#step, this.#stop, ...others);
        this.root.append(this.#editor.dom, this.#type, bar, this.#problems, this.#result);
        // The book turns its pages with the arrow keys, and searches with letters.
        this.root.onkeydown = (event) => event.stopPropagation();
    }

    focus() {
        this.#editor.focus();
    }

    pointed(symbol) {
        this.#type.textContent = symbol?.signature ?? "";
    }

    checked({ problems, obstacle }) {
        const lines = problems.map(({ severity, line, message }) =>
            element("samp", { className: `eff-${severity}` }, `${severity} on line ${line}: ${message}`),
        );
        this.#problems.replaceChildren(...lines, ...(obstacle ? [element("p", {}, obstacle)] : []));
        this.#problems.ariaBusy = false;
        this.#run.disabled = this.#step.disabled = Boolean(obstacle);
    }

    async run() {
        const output = element("samp", { className: "eff-output", role: "log", ariaLabel: "Output" });
        // Prints may come far faster than the page is drawn.
        let waiting = "";
        const flush = () => {
            output.append(waiting);
            waiting = "";
        };
        const print = (text) => {
            if (!waiting) requestAnimationFrame(flush);
            waiting += text;
        };
        const answer = await this.#ask("run", [output], print);
        flush();
        if (answer && !answer.failure && !output.textContent) this.#say("The program printed nothing.");
    }

    async #trace() {
        const answer = await this.#ask("trace", []);
        if (answer?.steps?.length) this.#result.prepend(createStepper(answer.steps));
    }

    /** Each run has a worker of its own. Gives nothing if a later run has taken its place. */
    async #ask(ask, shown, print) {
        this.#engine?.stop();
        const engine = (this.#engine = new Engine());
        this.#result.replaceChildren(...shown);
        this.#setRunning(true);
        const request = { ask, ...this.#current(), seed: Math.floor(Math.random() * 2 ** 53) };
        const answer = await engine.ask(request, print).catch(({ message }) => ({ failure: message }));
        engine.stop();
        if (engine !== this.#engine) return undefined;
        this.#setRunning(false);
        if (answer.failure) this.#result.append(element("samp", { className: "eff-error", role: "alert" }, answer.failure));
        return answer;
    }

    #setRunning(isRunning) {
        if (!isRunning && document.activeElement === this.#stop) this.#run.focus();
        this.#stop.disabled = !isRunning;
        this.#result.ariaBusy = isRunning;
    }

    #current() {
        return { language: this.#example.language, text: this.#editor.state.doc.toString() };
    }

    #say(text) {
        this.#result.append(element("p", { role: "status" }, text));
    }

    #clear(...shown) {
        this.#engine?.stop();
        this.#engine = undefined;
        this.#setRunning(false);
        this.#result.replaceChildren(...shown);
    }

    #share() {
        const link = writeLink(new URL("../playground.html", import.meta.url), this.#current());
        const field = element("input", { type: "text", readOnly: true, value: link, ariaLabel: "Link" });
        this.#clear(field);
        field.focus();
        field.select();
        // A browser may refuse, and the link is then there to be copied by hand.
        navigator.clipboard?.writeText(link).then(() => this.#say("The link is copied."), () => {});
    }

    #reset() {
        const insert = this.#example.text.replace(/\n$/, "");
        this.#editor.dispatch({ changes: { from: 0, to: this.#editor.state.doc.length, insert } });
        this.#clear();
    }
}
