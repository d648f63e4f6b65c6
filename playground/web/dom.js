// A string among an element's children is always text, and never markup.

export function element(tag, properties = {}, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
}

export function button(label, onclick) {
    return element("button", { type: "button", onclick }, label);
}
