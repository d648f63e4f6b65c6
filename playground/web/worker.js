// Hands each request to the WebAssembly module, and passes on what that posts.

let instance;

/** Whether the module has said why it is about to stop. */
let hasPanicked;

function post(start, length) {
    const bytes = new Uint8Array(instance.exports.memory.buffer, start >>> 0, length);
    const message = JSON.parse(new TextDecoder().decode(bytes));
    hasPanicked = "crash" in message;
    postMessage(message);
}

onmessage = ({ data: { module, request } }) => {
    hasPanicked = false;
    try {
        instance ??= new WebAssembly.Instance(module, { page: { post } });
        const bytes = new TextEncoder().encode(JSON.stringify(request));
        const start = instance.exports.room_for_request(bytes.length) >>> 0;
        new Uint8Array(instance.exports.memory.buffer).set(bytes, start);
        instance.exports.answer_request();
    } catch (error) {
        instance = undefined;
        if (hasPanicked) return;
        const crash =
            error instanceof WebAssembly.RuntimeError
                ? "the program needs more memory than the page has, as an endless recursion does"
                : "the program or its data is nested too deeply for this browser";
        postMessage({ crash });
    }
};
