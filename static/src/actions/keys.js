// From key presses to actions.
import { focusCanvas } from "../canvas/stage.js";
import { contextMenu, dialog } from "../view/state.js";
import { actions, isAvailable, perform } from "./registry.js";

const IS_APPLE = /Mac|iPhone|iPad/.test(navigator.userAgent);
/** These keys work a focused button or tab, so they reach an action only from the canvas. */
const CONTROL_KEYS = /^(Enter|Space|Arrow\w+|Home|End)$/;

/** @type {Record<string, string>} */
const SPELLINGS = {
  Mod: IS_APPLE ? "⌘" : "Ctrl",
  ArrowLeft: "←",
  ArrowRight: "→",
  ArrowUp: "↑",
  ArrowDown: "↓",
  Escape: "Esc",
};

/** A key as it is printed. @param {string} key */
export const spelt = (key) => key.replace(/[A-Z]\w+/g, (word) => SPELLINGS[word] ?? word);

/** Whether keys, and pasted text, belong to a field or a dialog. @param {Event} event */
export function isTyping({ target }) {
  return Boolean(
    dialog.value ||
      contextMenu.value ||
      (target instanceof Element && target.closest("input, select, textarea, [role=menu]")),
  );
}

/** @param {KeyboardEvent} event */
function nameOf(event) {
  const key = event.key === " " ? "Space" : event.key.length === 1 ? event.key.toUpperCase() : event.key;
  // Which modifiers make a symbol such as ? or ] depends on the keyboard, so they are no part of its name.
  const isSymbol = /^[^A-Z]$/.test(key);
  const mod = (event.ctrlKey || event.metaKey) && !event.getModifierState("AltGraph");
  return [mod && "Mod", !isSymbol && event.altKey && "Alt", !isSymbol && event.shiftKey && "Shift", key]
    .filter(Boolean)
    .join("+");
}

export function startKeys() {
  addEventListener("keydown", (event) => {
    if (event.defaultPrevented || !event.key) return;
    const name = nameOf(event);
    const onChoice =
      /** @type {Element} */ (event.target).matches("select, [type=checkbox]") &&
      !dialog.value &&
      name.startsWith("Mod+");
    if (isTyping(event) && !onChoice) return;
    const onCanvas = event.target === document.body || /** @type {Element} */ (event.target).matches(".canvas");
    if (CONTROL_KEYS.test(name) && !onCanvas) return;
    // The browser's own paste event brings the clipboard without a permission prompt; and selected text is copied as text.
    if (name === "Mod+V" || (name === "Mod+C" && String(getSelection()))) return;
    const chosen = actions.find((candidate) => candidate.keys?.includes(name) && isAvailable(candidate));
    if (!chosen) return;
    event.preventDefault();
    // Whoever draws or selects with a key means the next Enter for the canvas, not for a button clicked long ago.
    if (["Edit", "Select", "Tools"].includes(chosen.group ?? "")) focusCanvas();
    perform(chosen);
  });
}
