// Stepping through a run: first what the algorithm did, then the order that it chose.
import { batch, computed, effect, signal } from "@preact/signals";
import { entry, routerLabel } from "../document/state.js";
import { figure, listed } from "../text.js";
import { panel } from "../view/state.js";
import { hopsOf, planRequest, viewJob, wantsSteps } from "./plan.js";

/** @import {Step, View} from "./plan.js" */

const position = signal(0);
export const isPlaying = signal(false);

const run = computed(() => (wantsSteps.value ? viewJob.result.value : null));
export const frameCount = computed(() =>
  run.value ? (run.value.steps?.length ?? 0) + run.value.plan.order.length : 0,
);

/** @type {import("@preact/signals").ReadonlySignal<{index: number, caption: string, step?: Step, placed?: string[]} | null>} */
export const frame = computed(() => {
  if (!run.value) return null;
  const steps = run.value.steps ?? [];
  const index = Math.min(position.value, frameCount.value - 1);
  if (index < steps.length) return { index, step: steps[index], caption: stepCaption(steps[index]) };
  const placed = run.value.plan.order.slice(0, index - steps.length + 1);
  return { index, placed, caption: placingCaption(run.value, placed[placed.length - 1]) };
});

/** @param {Step} step */
function stepCaption({ caption, best, bound }) {
  const figures = [best === null ? "" : `Covered: ${figure(best)}.`, bound === null ? "" : `Bound: ${figure(bound)}.`];
  return [caption, ...figures].join(" ").trim();
}

/** @param {View} view @param {string} router */
function placingCaption({ plan, reasons }, router) {
  const { primaries = [], alternates = [] } = Object.groupBy(hopsOf(plan, router), ({ role }) =>
    role === "primary" ? "primaries" : "alternates",
  );
  const names = (/** @type {{via: string}[]} */ hops) => [...new Set(hops.map(({ via }) => routerLabel(via)))];
  if (!primaries.length) return `The order starts at the destination, ${routerLabel(router)}.`;
  const place = `Place ${routerLabel(router)} after its ${primaries.length > 1 ? "primaries" : "primary"}, ${listed(names(primaries))}.`;
  const reason = entry(reasons, router);
  if (reason) return `${place} It stays uncovered. ${reason}`;
  return `${place} It is covered${alternates.length ? `, by way of ${listed(names(alternates))}` : ""}.`;
}

/** Opens the playback at a frame, paused. @param {number} index */
export function seek(index) {
  batch(() => {
    panel.value = "plan";
    wantsSteps.value = true;
    isPlaying.value = false;
    position.value = Math.max(0, Math.min(index, frameCount.value - 1));
  });
}

export function playOrPause() {
  const [wasPlaying, index] = [isPlaying.value, frame.value?.index ?? 0];
  seek(!wasPlaying && index === frameCount.value - 1 ? 0 : index);
  isPlaying.value = !wasPlaying;
}

export function closePlayback() {
  wantsSteps.value = false;
}

effect(() => {
  if (!isPlaying.value || !frame.value) return;
  const { index, step } = frame.value;
  // A short run lingers on each frame; a long one takes about a minute.
  const delay = Math.max(60, Math.min(step ? 2200 : 1100, 60_000 / frameCount.value));
  const timer = setTimeout(() => {
    if (index + 1 < frameCount.value) position.value = index + 1;
    else isPlaying.value = false;
  }, delay);
  return () => clearTimeout(timer);
});

effect(() => {
  planRequest.value;
  wantsSteps.value;
  position.value = 0;
  isPlaying.value = false;
});

effect(() => {
  if (panel.value !== "plan") closePlayback();
});
