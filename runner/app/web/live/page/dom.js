// Building blocks. Text from a test only ever becomes text nodes.

/** @typedef {Node | string | false | null | undefined} Child */

/** @param {string} tag @param {Record<string, string | (() => void)>} attributes @param {...(Child | Child[])} children */
export function el(tag, attributes, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  for (const child of children.flat()) if (child) node.append(child);
  return node;
}

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

export const families = ["x86", "ARM", "RISC-V"];

/** @param {string} action @param {number[]} numbers The only thing that a request can hold. */
export async function ask(action, numbers) {
  const response = await fetch(action, { method: "POST", body: numbers.join(" ") });
  if (response.status === 409) return null;
  if (!response.ok) throw new Error((await response.text()).trim());
  return response.json();
}
