// Highlights Eff: in `eff` fences, and between the braces of `eff!` in `rust` fences. Then
// starts the playground.
(() => {
    const keywords = {
        keyword:
            "and as begin do done downto effect else end finally for fun function handle " +
            "handler if in instance law let match mod new of operation perform pub rec rust " +
            "then to type val while with",
        literal: "true false",
        built_in: "bool empty float int list nat option string unit",
    };
    const common = [
        { className: "string", begin: '"', end: '"', contains: [hljs.BACKSLASH_ESCAPE] },
        { className: "meta", begin: /#use\b|#!?\[[^\]]*\]/ },
        { className: "title", begin: /[#.][a-z_]\w*/ },
        { className: "symbol", begin: /\B'[a-z]\w*/ },
        { className: "variable", begin: /\$\w+/ },
        { className: "type", begin: /\b[A-Z]\w*/ },
        { className: "number", begin: /\b\d[\d_]*(\.\d*)?/ },
    ];

    hljs.registerLanguage("eff", () => ({
        keywords,
        contains: [hljs.COMMENT(/\(\*/, /\*\)/, { contains: ["self"] }), ...common],
    }));

    const inline = [hljs.C_LINE_COMMENT_MODE, hljs.C_BLOCK_COMMENT_MODE, ...common];
    const braces = { begin: /\{/, end: /\}/, keywords, contains: [...inline, "self"] };
    const rust = hljs.getLanguage("rust").rawDefinition();
    rust.contains.unshift({
        begin: /\beff! *\{/,
        end: /\}/,
        keywords,
        contains: [...inline, braces],
    });
    hljs.registerLanguage("rust", () => rust);

    hljs.registerLanguage("output", () => ({
        contains: [
            { className: "deletion", begin: /^(error|warning)\b/ },
            { className: "meta", begin: /^\$ .*/ },
        ],
    }));
    hljs.registerAliases("console", { languageName: "output" });

    // mdBook has already highlighted the page, without these grammars.
    for (const code of document.querySelectorAll("pre > code")) {
        const language = /language-(eff|rust|output|console)\b/.exec(code.className)?.[1];
        if (!language) continue;
        for (const span of code.querySelectorAll("[class^=hljs-]")) {
            span.replaceWith(...span.childNodes);
        }
        code.classList.remove("no-highlight");
        hljs.highlightBlock(code);
    }

    // The playground is there only if it was built, and only a server can hand it to a page.
    const playground = new URL(`${path_to_root}playground/main.js`, location.href);
    if (location.protocol !== "file:") import(playground.href).catch(() => {});
})();
