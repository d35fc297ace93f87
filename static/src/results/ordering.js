// The order on the strip, and the changes that a person asks of it. The server decides what each change comes to.
import { batch, computed, effect, signal, untracked } from "@preact/signals";
import { catalog, chosen } from "../catalog.js";
import { same } from "../document/changes.js";
import { opening } from "../document/state.js";
import { Job } from "../sync/job.js";
import { addressed, YES_OR_NO } from "../view/address.js";
import { chooseOptions, options } from "../view/options.js";
import { panel } from "../view/state.js";
import { owners, planRequest, viewJob, wantsSteps } from "./plan.js";

/**
 * @typedef {{move?: {router: string, place: number}, turn?: string}} Change With neither, the order is mended.
 * @typedef {{order: string[] | null, objection: string | null, cycle: import("./playback.js").Arrow[]}} Answer
 */

const MOST_TAKEN_BACK = 100;

export const wantsStrip = addressed("strip", false, YES_OR_NO);
export const hasOrder = computed(
  () => options.value.to !== null && chosen(catalog.schemes, options.value.scheme).usesAlgorithm,
);
/** Whether the strip is there to be changed. In playback it only shows. */
export const isOrdering = computed(
  () => wantsStrip.value && hasOrder.value && panel.value === "plan" && !wantsSteps.value,
);

const wish = signal(/** @type {(Change & {order: string[]}) | null} */ (null));

/** @type {Job<Answer>} */
export const reorderJob = new Job("reorder", () => wish.value && { ...planRequest.value, ...wish.value });

/** The answer to a wish that was not granted. */
export const refusal = computed(() => (reorderJob.result.value?.objection ? reorderJob.result.value : null));

/** Without waiting for the tables. */
const settledOrder = computed(
  () => viewJob.result.value?.plan.order ?? options.value.order ?? viewJob.shown.value?.plan.order ?? [],
);

/** @param {string[]} order @param {string} router @param {number} place */
export const withMoved = (order, router, place) => order.filter((id) => id !== router).toSpliced(place, 0, router);

/** A router that was moved stays where it was put until the server has answered. */
export const shownOrder = computed(() => {
  const move = reorderJob.status.value === "running" && wish.value?.move;
  return move ? withMoved(settledOrder.value, move.router, move.place) : settledOrder.value;
});

/** Each router's number. The owners are all 0, as they are one destination. @param {string[]} order */
export function placesIn(order) {
  const last = owners.value.length - 1;
  return new Map(order.map((router, index) => [router, Math.max(0, index - last)]));
}

/** @param {Change} change */
export function askFor(change) {
  wish.value = { ...change, order: settledOrder.value };
}

export function dismissRefusal() {
  wish.value = null;
}

/** Makes an order the person's own; null hands the choice back to the algorithm. @param {string[] | null} order */
export function adopt(order) {
  batch(() => {
    wish.value = null;
    chooseOptions({ to: options.value.to, order });
  });
}

effect(() => {
  const answer = reorderJob.result.value;
  if (!answer || answer.objection) return;
  untracked(() => (same(answer.order, settledOrder.value) ? dismissRefusal() : adopt(answer.order)));
});

effect(() => {
  planRequest.value;
  isOrdering.value;
  dismissRefusal();
});

/** The orders so far toward this destination, the present one last. They are no edits, so Undo has none of them. */
const trail = signal(/** @type {(string[] | null)[]} */ ([]));
export const canTakeBack = computed(() => trail.value.length > 1);

export function takeBack() {
  batch(() => {
    trail.value = trail.value.slice(0, -1);
    adopt(trail.value.at(-1) ?? null);
  });
}

let trailOf = "";
effect(() => {
  const [{ to, order }, earlier] = [options.value, trail.peek()];
  const subject = `${opening.value} ${to}`;
  if (subject !== trailOf) trail.value = [order];
  else if (hasOrder.value && !same(order, earlier.at(-1))) trail.value = [...earlier.slice(-MOST_TAKEN_BACK), order];
  trailOf = subject;
});
