// The plan toward the chosen destination, solved again after every edit that can change it.

import { computed, effect, signal } from "@preact/signals";
import {
  byTitle,
  entry,
  isDestination,
  isRouter,
  opening,
  prefixes,
  routedTopology,
  steady,
} from "../document/state.js";
import { Job } from "../sync/job.js";
import { settled } from "../view/delay.js";
import { options } from "../view/options.js";
import { dialog } from "../view/state.js";

/**
 * @typedef {{via: string, link: string}} NextHop
 * @typedef {object} Plan
 * @property {string} destination
 * @property {string[]} owners The routers at which packets arrive.
 * @property {string[]} covered
 * @property {number} covered_weight
 * @property {number} upper_bound
 * @property {boolean} optimal
 * @property {Record<string, NextHop[]>} tables
 * @property {Record<string, number>} primaries How many of a table's first entries are primaries, where not 1.
 * @property {Record<string, Record<string, NextHop[]>>} ingress_tables
 * @property {Record<string, ("link" | "port" | "router" | "group")[]>} protection
 * @property {Record<string, NextHop[]>} repairs The path that a router wraps packets along when its whole table is down.
 * @property {Record<string, {node: string, link?: string}[]>} segments What steers them, where routers choose that.
 * @property {string[]} exposed Routers whose packets one failure can lose, though it leaves them a path.
 * @property {string[]} order
 * @property {string[]} unreachable
 * @property {string[]} notes
 * @typedef {object} View
 * @property {Plan} plan
 * @property {Record<string, string>} reasons Why each uncovered router is so.
 * @property {Record<string, string>} causes The same, as keys of the catalog's causes.
 * @property {number} possible How many sources some scheme could cover.
 * @property {string[]} by_default The routers that follow their default route.
 * @property {{name: string, router: string, links: string[]}[]} ports Those that several links share.
 * @property {Record<string, string[]>} prefixes Every prefix, with its owners.
 * @property {import("./playback.js").Step[] | null} steps
 * @typedef {{cause: string, tree: string | null}} Obstacle `tree` is one on which the algorithm does apply.
 * @typedef {{algorithm: string, obstacle: Obstacle | null, covered: number, weight: number, milliseconds: number}} Trial
 */

/** @param {Plan} plan @param {string} router */
export const primaryCount = (plan, router) => entry(plan.primaries, router) ?? 1;

/** A router's next hops, with what each is. A detour is an alternate whose packets the next router treats apart. @param {Plan} plan @param {string} router */
export const hopsOf = (plan, router) =>
  (entry(plan.tables, router) ?? []).map(({ via, link }, index) => {
    const spare = entry(entry(plan.ingress_tables, via), link) ? "detour" : "alternate";
    return { via, link, role: index < primaryCount(plan, router) ? "primary" : spare };
  });

/** How many routers have a route and are no owner. @param {Plan} plan */
export const sourceCount = (plan) => Object.keys(plan.tables).length;

export const wantsSteps = signal(false);

/** The request for the chosen destination; null while there is no router. */
export const planRequest = computed(() =>
  options.value.to === null ? null : { topology: routedTopology.value, options: options.value },
);

/** @type {Job<View>} */
export const viewJob = new Job("view", () => planRequest.value && { ...planRequest.value, steps: wantsSteps.value });

/** The routers at which packets for the chosen destination arrive. */
export const owners = steady(() => {
  const to = options.value.to ?? "";
  return isRouter(to) ? [to] : (entry(viewJob.shown.value?.prefixes, to) ?? []);
});

/** The server knows of default routes too, but may not have answered yet. */
export const prefixChoices = steady(() => {
  const known = [...prefixes.value].filter((prefix) => !isRouter(prefix));
  const all = new Set([...known, ...Object.keys(viewJob.shown.value?.prefixes ?? {}), options.value.to ?? ""]);
  return [...all].filter((id) => !isRouter(id) && isDestination(id)).sort(byTitle);
});

const hasPaused = settled(planRequest, () => viewJob.status.value === "running", 400);

/** @type {Job<{obstacles: Record<string, Obstacle>}>} */
export const obstaclesJob = new Job("obstacles", () => (hasPaused.value ? planRequest.value : null));

/** @type {Job<{trials: Trial[], bound: number}>} */
export const trialsJob = new Job("trials", () => (dialog.value === "trials" ? planRequest.value : null));

effect(() => {
  opening.value;
  wantsSteps.value = false;
});
