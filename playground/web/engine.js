// A worker that answers one request at a time, and can be stopped in the middle of one.

let compiled;

async function compile() {
    const response = await fetch(new URL("eff.wasm", import.meta.url));
    if (!response.ok) throw new Error("the playground could not be fetched");
    return WebAssembly.compile(await response.arrayBuffer());
}

export class Engine {
    #worker;
    #queue = Promise.resolve();
    #abort;

    /** Gives the answer, and throws if the module crashes or is stopped. */
    ask(request, onPrint) {
        const answer = this.#queue.then(() => this.#send(request, onPrint));
        this.#queue = answer.catch(() => {});
        return answer;
    }

    /** Also frees the module's memory. */
    stop() {
        this.#worker?.terminate();
        this.#worker = undefined;
        this.#abort?.(new Error("stopped"));
    }

    #send(request, onPrint) {
        return new Promise((resolve, reject) => {
            this.#abort = reject;
            const worker = (this.#worker ??= new Worker(new URL("worker.js", import.meta.url)));
            worker.onerror = () => reject(new Error("the playground could not be fetched"));
            worker.onmessage = ({ data }) => {
                if ("printed" in data) onPrint(data.printed);
                else if ("crash" in data) reject(new Error(data.crash));
                else resolve(data.answer);
            };
            (compiled ??= compile()).then((module) => worker.postMessage({ module, request }), reject);
        });
    }
}
