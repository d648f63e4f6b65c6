// Colours Eff, and Rust with Eff in it, through the classes that the book's themes style.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

const RUST_KEYWORDS = "async await const enum fn impl loop move mut return struct use";

/** `eff.js` has Eff's own words, for the listings. */
function words(language) {
    const { keyword, literal, built_in } = hljs.getLanguage("eff").rawDefinition().keywords;
    const keywords = language === "rust" ? `${keyword} ${RUST_KEYWORDS}` : keyword;
    const classes = { keyword: keywords, atom: literal, typeName: built_in };
    const entries = Object.entries(classes);
    return new Map(entries.flatMap(([tag, all]) => all.split(" ").map((word) => [word, tag])));
}

const PATTERNS = [
    [/^"(?:[^"\\]|\\.)*"?|^'(?:[^'\\]|\\.[^']*)'/, "string"],
    [/^#use\b|^#!?\[[^\]]*\]/, "meta"],
    [/^[#.][a-z_]\w*/, "propertyName"],
    [/^['$][a-z]\w*/, "labelName"],
    [/^\d[\d_]*(?:\.\d*)?/, "number"],
];

function grammar(language) {
    const known = words(language);
    const [open, close] = language === "rust" ? ["/*", "*/"] : ["(*", "*)"];
    return StreamLanguage.define({
        startState: () => ({ comments: 0 }),
        token(stream, state) {
            if (language === "eff" && stream.match(/^\(\*\.?\)/)) return null;
            if (stream.match(open)) state.comments += 1;
            if (state.comments > 0) {
                if (stream.match(close)) state.comments -= 1;
                else if (!stream.current()) stream.next();
                return "comment";
            }
            if (language === "rust" && stream.match(/^\/\/.*/)) return "comment";
            const pattern = PATTERNS.find(([pattern]) => stream.match(pattern));
            if (pattern) return pattern[1];
            const [word] = stream.match(/^\w[\w']*/) ?? [stream.next()];
            return known.get(word) ?? (/^[A-Z]/.test(word) ? "className" : null);
        },
        languageData: { commentTokens: { block: { open, close } } },
    });
}

const CLASSES = {
    keyword: "keyword",
    atom: "literal",
    typeName: "built_in",
    className: "type",
    string: "string",
    meta: "meta",
    propertyName: "title",
    labelName: "symbol",
    number: "number",
    comment: "comment",
};

const style = HighlightStyle.define(
    Object.entries(CLASSES).map(([tag, name]) => ({ tag: tags[tag], class: `hljs-${name}` })),
);

export function highlight(language) {
    return [grammar(language), syntaxHighlighting(style)];
}
