// A link holds the whole program in its fragment, which browsers send to no server.

export function writeLink(page, { language, text }) {
    const bytes = Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte));
    const encoded = btoa(bytes.join("")).replaceAll("+", "-").replaceAll("/", "_");
    return new URL(`#${language}=${encoded.replaceAll("=", "")}`, page).href;
}

/** Gives nothing for a fragment that is no program. */
export function readLink(fragment) {
    const [, language, encoded] = /^#(eff|rust)=([\w-]*)$/.exec(fragment) ?? [];
    if (!language || encoded.length % 4 === 1) return undefined;
    const bytes = atob(encoded.replaceAll("-", "+").replaceAll("_", "/"));
    const text = new TextDecoder().decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
    return { language, text };
}
