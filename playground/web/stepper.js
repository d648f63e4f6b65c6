// Shows a trace one step at a time, with the redex marked.

import { button, element } from "./dom.js";

export function createStepper(steps) {
    const term = element("samp", { className: "eff-term" });
    const caption = element("span", { ariaLive: "polite" });
    const slider = element("input", { type: "range", min: 0, max: steps.length - 1, ariaLabel: "Step" });

    function show(wanted) {
        const at = Math.min(Math.max(wanted, 0), steps.length - 1);
        const [before, redex, after] = steps[at].term;
        term.replaceChildren(before, element("mark", {}, redex), after);
        caption.textContent = `${at + 1} of ${steps.length}: ${steps[at].next}`;
        slider.value = at;
    }

    const move = (by) => () => show(slider.valueAsNumber + by);
    slider.oninput = move(0);
    show(0);
    const controls = [button("Back", move(-1)), button("Next", move(1)), slider, caption];
    return element("div", { className: "eff-stepper" }, element("div", { className: "eff-bar" }, ...controls), term);
}
