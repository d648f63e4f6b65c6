// Tries the built book in headless Chromium, as a reader would. The argument is Chromium's path.

import assert from "node:assert/strict";
import { readdir, readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const BOOK = fileURLToPath(new URL("../book/book", import.meta.url));
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

// Under /plain/ it serves the book as it is when the playground has not been built.
const server = createServer(async (request, response) => {
    const [, edition, ...path] = new URL(request.url, "http://localhost").pathname.split("/");
    const isLeftOut = edition === "plain" && path[0] === "playground";
    const body = isLeftOut ? undefined : await readFile(join(BOOK, ...path)).catch(() => undefined);
    const type = TYPES[extname(path.at(-1) ?? "")] ?? "application/octet-stream";
    response.writeHead(body ? 200 : 404, { "content-type": type }).end(body);
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
const site = `http://127.0.0.1:${server.address().port}`;

const browser = await chromium.launch({ executablePath: process.argv[2], args: ["--disable-gpu", "--disable-quic"] });
const page = await browser.newPage();
page.setDefaultTimeout(60_000);
const thrown = [];
page.on("pageerror", (error) => thrown.push(error));

after(async () => {
    await browser.close();
    server.close();
    assert.deepEqual(thrown, []);
});

const named = (name, within = page) => within.getByRole("button", { name, exact: true });
const shows = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();

async function write(text) {
    await page.goto(`${site}/book/playground.html`);
    await page.getByRole("textbox", { name: "Program" }).fill(text);
}

/** What the run prints, and any failure. */
async function run(within = page) {
    await named("Run", within).click();
    await within.locator(".eff-result[aria-busy=false]").waitFor();
    return (await within.locator(".eff-result samp").allTextContents()).join("");
}

test("an example is edited in place, by keyboard", async () => {
    await page.goto(`${site}/book/tutorial/first-handler.html`);
    await named("Edit").first().press("Enter");
    await page.locator(".cm-focused").waitFor();
    for (let line = 0; line < 14; line += 1) await page.keyboard.press("ArrowDown");
    for (const key of ["End", "ArrowLeft"]) await page.keyboard.press(key);
    await page.keyboard.type(" the crab");
    await page.keyboard.press("Control+Enter");
    await shows(".eff-output", "Hello, Ferris the crab!");
    await page.keyboard.press("Escape");
    await page.keyboard.press("Tab");
    assert.equal(await page.evaluate(() => document.activeElement.textContent), "Run");
    assert.match(page.url(), /first-handler/);
});

test("an error is underlined and explained, and goes when it is mended", async () => {
    await write('effect Ask : int\n;; print_line "😀"; perform Ask');
    await shows(".eff-problems", "error on line 2: unhandled operation");
    assert.equal(await page.locator(".cm-lintRange-error").textContent(), "perform Ask");
    assert.equal(await run(), "The program has errors.");
    await page.getByRole("textbox", { name: "Program" }).fill("1");
    await page.locator(".eff-problems:empty").waitFor({ state: "attached" });
});

test("types are shown on hover and at the cursor, and members are completed", async () => {
    await write("effect Ask : int\n(** Asks twice. *)\nlet sum () = perform Ask + perform Ask\nlet again = sum");
    await shows(".eff-type", "sum : unit -> int ! {Ask");
    await page.locator(".cm-line").nth(2).hover({ position: { x: 50, y: 8 } });
    await shows(".cm-tooltip", /sum : unit -> int.*Asks twice\./);
    await page.keyboard.type(" ;; std#");
    await page.getByRole("option", { name: "read", exact: true }).waitFor();
    assert.deepEqual(await page.getByRole("option").allTextContents(), ["print", "read"]);
});

test("a loop is stopped, and the next run works", async () => {
    await write('print_line "going"; while true do () done');
    await named("Run").click();
    await shows(".eff-output", "going");
    await named("Stop").press("Enter");
    await shows(".eff-result", "stopped");
    await page.getByRole("textbox", { name: "Program" }).fill("print (length (range 1 200000))");
    assert.equal(await run(), "200000");
});

test("an endless recursion ends with a message", async () => {
    await write("let rec down n = 1 + down (n - 1) ;; down 0");
    assert.match(await run(), /needs more memory than the page has/);
});

test("a term is stepped through to its value", async () => {
    await write("effect Ask : int\n;; handle perform Ask + 1 with effect Ask k -> k 41");
    await named("Step through").click();
    await shows(".eff-stepper", "1 of ");
    const first = await page.locator(".eff-term").textContent();
    await named("Next").click();
    assert.notEqual(await page.locator(".eff-term").textContent(), first);
    await page.getByRole("slider").press("End");
    assert.equal(await page.locator(".eff-term").textContent(), "val 42");
});

test("a link carries the program, whose text and output are never markup", async () => {
    const markup = "<b id='bold'>é</b>";
    await write(`(** ${markup} *)\nlet text = "${markup}" ;; print_line text; failwith text`);
    await named("Share").click();
    const link = await page.getByRole("textbox", { name: "Link" }).inputValue();
    await page.goto("about:blank");
    await page.goto(link);
    assert.ok((await run()).startsWith(`${markup}\nerror: failure: ${markup}`));
    await page.locator(".cm-line").nth(1).hover({ position: { x: 50, y: 8 } });
    await shows(".cm-tooltip", markup);
    assert.equal(await page.locator("#bold").count(), 0);
});

test("an example with Rust blocks is checked, and says that it cannot run", async () => {
    await page.goto(`${site}/book/tutorial/rust.html`);
    await named("Edit").first().click();
    await shows(".eff-problems", "can be checked here but not run: it has Rust blocks");
    assert.ok(await named("Run").isDisabled());
});

test("nothing sticks out of a narrow screen", async () => {
    const wide = page.viewportSize();
    await page.setViewportSize({ width: 340, height: 700 });
    await page.goto(`${site}/book/tutorial/first-handler.html`);
    await named("Edit").first().click();
    await named("Step through").click();
    await shows(".eff-stepper", "1 of ");
    const parts = page.locator(".eff-playground :is(button, input, samp, .cm-editor)");
    const edges = await parts.evaluateAll((all) => all.map((part) => part.getBoundingClientRect().right));
    assert.ok(Math.max(...edges) <= 340, `${edges}`);
    await page.setViewportSize(wide);
});

test("without the playground, the book reads as it is written", async () => {
    await page.goto(`${site}/plain/tutorial/first-handler.html`, { waitUntil: "networkidle" });
    assert.equal(await named("Edit").count(), 0);
    assert.ok(await page.locator("code.language-rust .hljs-keyword", { hasText: "handler" }).count());
});

test("every example does what its page says", async (t) => {
    const counts = { run: 0, refused: 0, checked: 0 };
    const files = await readdir(BOOK, { recursive: true });
    for (const file of files.filter((name) => name.endsWith(".html") && !/^(print|index|playground)\./.test(name))) {
        if (!/language-(eff|rust)/.test(await readFile(join(BOOK, file), "utf8"))) continue;
        await page.goto(`${site}/book/${file}`);
        await page.locator("link[href$='playground/main.css']").waitFor({ state: "attached" });
        const examples = await page.locator(".eff-listing").evaluateAll((listings) => {
            const all = [...document.querySelectorAll("main pre > code")];
            return listings.map((listing) => {
                const code = listing.querySelector("code");
                const next = all[all.indexOf(code) + 1];
                const output = next?.classList.contains("language-output") ? next.textContent : undefined;
                return { isRefused: /\b(error|compile_fail)\b/.test(code.className), output };
            });
        });
        for (const [index, { isRefused, output }] of examples.entries()) {
            const place = `example ${index + 1} of ${file}`;
            await named("Edit").first().click();
            const example = page.locator(".eff-playground").nth(index);
            await example.locator(".eff-problems[aria-busy=false]").waitFor({ state: "attached" });
            const errors = await example.locator(".eff-problems .eff-error").allTextContents();
            const isRunnable = await named("Run", example).isEnabled();
            if (isRefused && errors.length > 0) {
                const [, message] = /^error on line \d+: (.*)/.exec(errors[0]);
                assert.ok(output?.includes(message) ?? true, `${place}: ${message}`);
                counts.refused += 1;
                continue;
            }
            assert.deepEqual(errors, [], place);
            assert.ok(!(isRefused && isRunnable), `${place} should be refused`);
            if (isRunnable) {
                const printed = await run(example);
                // Warnings are shown apart from the output.
                const wanted = output?.replace(/^warning\b[^]*?\n\n/gm, "");
                if (wanted !== undefined) assert.equal(printed.trimEnd(), wanted.trimEnd(), place);
                else assert.doesNotMatch(printed, /error: /, place);
            }
            counts[isRunnable ? "run" : "checked"] += 1;
        }
    }
    t.diagnostic(JSON.stringify(counts));
    assert.ok(counts.run >= 25 && counts.refused >= 10 && counts.checked >= 10);
});
