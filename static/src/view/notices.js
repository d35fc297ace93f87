// Short messages that float over the page.
import { signal } from "@preact/signals";
import { Refusal } from "../refusal.js";
import { capitalised } from "../text.js";

/** @typedef {{text: string, action?: {label: string, run(): unknown}, stays?: boolean}} Notice */

const SHOWN_FOR = 8000;

export const notices = signal(/** @type {Notice[]} */ ([]));

/** @param {Notice} notice */
export function dismiss(notice) {
  notices.value = notices.value.filter((other) => other !== notice);
}

/** @param {string} text @param {Omit<Notice, "text">} more */
export function notify(text, more = {}) {
  const notice = { text, ...more };
  notices.value = [...notices.value.filter((other) => other.text !== text), notice];
  if (!notice.stays) setTimeout(() => dismiss(notice), SHOWN_FOR);
}

/** Runs work that needs the server, and tells the user if it is refused. @param {() => unknown} work */
export async function attempt(work) {
  try {
    await work();
    return true;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    notify(capitalised(error.message));
    return false;
  }
}
