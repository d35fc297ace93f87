// The plan toward the chosen destination, solved again after every edit that can change it.

import { computed, effect, signal } from "@preact/signals";
import { entry, opening, routedTopology } from "../document/state.js";
import { Job } from "../sync/job.js";
import { settled } from "../view/delay.js";
import { options } from "../view/options.js";
import { dialog } from "../view/state.js";

/**
 * @typedef {{via: string, link: string}} NextHop
 * @typedef {object} Plan
 * @property {string} destination
 * @property {string[]} covered
 * @property {number} covered_weight
 * @property {number} upper_bound
 * @property {boolean} optimal
 * @property {Record<string, NextHop[]>} tables
 * @property {Record<string, Record<string, NextHop[]>>} ingress_tables
 * @property {Record<string, ("link" | "router" | "group")[]>} protection
 * @property {string[]} order
 * @property {string[]} unreachable
 * @property {string[]} notes
 * @typedef {{caption: string, groups: string[][], tables: Record<string, string[]> | null, best: number | null, bound: number | null}} Step
 * @typedef {{plan: Plan, reasons: Record<string, string>, steps: Step[] | null}} View
 * @typedef {{algorithm: string, obstacle: string | null, covered: number, weight: number, milliseconds: number}} Trial
 */

/** What an entry of a usual table is. A detour is an alternate whose packets the next router treats apart. @param {Plan} plan @param {NextHop} hop @param {number} index */
export const roleOf = (plan, { via, link }, index) =>
  index === 0 ? "primary" : entry(entry(plan.ingress_tables, via), link) ? "detour" : "alternate";

export const wantsSteps = signal(false);

/** The request for the chosen destination; null while there is no router. */
export const planRequest = computed(() =>
  options.value.to === null ? null : { topology: routedTopology.value, options: options.value },
);

/** @type {Job<View>} */
export const viewJob = new Job("view", () => planRequest.value && { ...planRequest.value, steps: wantsSteps.value });

const hasPaused = settled(planRequest, () => viewJob.status.value === "running", 400);

/** @type {Job<{obstacles: Record<string, string | null>}>} */
export const obstaclesJob = new Job("obstacles", () => (hasPaused.value ? planRequest.value : null));

/** @type {Job<{trials: Trial[], bound: number}>} */
export const trialsJob = new Job("trials", () => (dialog.value === "trials" ? planRequest.value : null));

effect(() => {
  opening.value;
  wantsSteps.value = false;
});
