// Puts an Edit button on each example. The editor is fetched when the first one is pressed.

import { button, element } from "./dom.js";
import { readLink } from "./link.js";

/** The examples that the page could not even check. */
const NEEDS_RUSTC = /macro_rules!|#!?\[cfg|#use "/;

function languageOf(code) {
    if (NEEDS_RUSTC.test(code.textContent)) return undefined;
    if (code.classList.contains("language-eff")) return "eff";
    const isRust = code.classList.contains("language-rust");
    return isRust && /\beff! *\{/.test(code.textContent) ? "rust" : undefined;
}

async function open(listing, example) {
    const { Playground } = await import("./playground.js");
    const playground = new Playground(example);
    listing.replaceWith(playground.root);
    return playground;
}

document.head.append(element("link", { rel: "stylesheet", href: new URL("main.css", import.meta.url) }));

for (const code of document.querySelectorAll("main pre > code")) {
    const language = languageOf(code);
    if (!language) continue;
    const listing = element("div", { className: "eff-listing" });
    const example = { language, text: code.textContent };
    code.parentElement.replaceWith(listing);
    listing.append(code.parentElement);
    if (listing.closest("#eff-scratch")) {
        open(listing, readLink(location.hash) ?? example);
        addEventListener("hashchange", () => readLink(location.hash) && location.reload());
    } else {
        const edit = button("Edit", async () => (await open(listing, example)).focus());
        listing.append(element("div", { className: "eff-bar" }, edit));
    }
}
