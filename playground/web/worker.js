// Hands each request to the WebAssembly module, and passes on what that posts.

let instance;

function post(start, length) {
    const bytes = new Uint8Array(instance.exports.memory.buffer, start >>> 0, length);
    postMessage(JSON.parse(new TextDecoder().decode(bytes)));
}

onmessage = ({ data: { module, request } }) => {
    try {
        instance ??= new WebAssembly.Instance(module, { page: { post } });
        const bytes = new TextEncoder().encode(JSON.stringify(request));
        const start = instance.exports.room_for_request(bytes.length) >>> 0;
        new Uint8Array(instance.exports.memory.buffer).set(bytes, start);
        instance.exports.answer_request();
    } catch (error) {
        instance = undefined;
        const lack = error instanceof RangeError ? "stack" : "memory, or the checker has a bug";
        postMessage({ crash: `the page has run out of ${lack}` });
    }
};
