// Text only ever goes into the page as text.
export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const option = (value, text = value) => element("option", {value}, String(text));
export const paragraphs = (texts, className = "") => texts.map((text) => element("p", {className}, text));
