// Questions about the whole network: its coverage, its load, and which links to build.

import { signal } from "@preact/signals";
import { routedTopology, steady, topology } from "../document/state.js";
import { addressed, numberThat, orNone, wholeFrom } from "../view/address.js";
import { panel } from "../view/state.js";
import { failed, shownOptionsForAll, whatIfView } from "./failures.js";
import { isSmall, onDemand, wholeRequest } from "./on_demand.js";
import { reportView } from "./sweeps.js";

/**
 * @import {Failed} from "./failures.js"
 * @typedef {{pairs: number, link_protected: number, link_possible: number, router_protected: number, router_possible: number}} Coverage
 * @typedef {{summary: Coverage, csv: string} & Record<"destinations" | "routers", (Coverage & {id: string})[]>} Report
 * @typedef {{link: string, source: string, target: string, before: number, after: number, capacity: number | null, overloaded: boolean}} LinkLoad
 * @typedef {{failed: Failed, uniform: number | null, traffic: {offered: number, lost: number}, links: LinkLoad[], notes: string[]}} Loads
 * @typedef {{a: string, b: string, metric: number, area?: string | null, length_km: number | null, gain: number, gain_alone: number, covered: number}} Proposal
 * @typedef {{pairs: number, covered: number, links: Proposal[], candidates: number}} Advice
 */

/** @type {ReturnType<typeof onDemand<Report>>} */
export const reportJob = onDemand(
  "report",
  () => wholeRequest.value,
  () => panel.value === "report" && reportView.value === "coverage" && isSmall(),
);

const AMOUNT = orNone(numberThat((amount) => amount > 0 && amount <= 1e18));
export const uniformDemand = addressed("traffic", null, AMOUNT);
export const usualCapacity = addressed("capacity", null, AMOUNT);
const demands = steady(() => topology.value.demands ?? []);

/** @type {ReturnType<typeof onDemand<Loads>>} */
export const loadJob = onDemand(
  "load",
  () => ({
    topology: { ...routedTopology.value, demands: demands.value },
    options: shownOptionsForAll.value,
    failed: failed.value,
    uniform: uniformDemand.value,
    capacity: usualCapacity.value,
  }),
  () => panel.value === "whatif" && whatIfView.value === "load",
);

export const adviceCount = addressed("advice", 3, wholeFrom(1, 50));
/** The proposal that the canvas previews. */
export const previewed = signal(0);

/** @type {ReturnType<typeof onDemand<Advice>>} */
export const adviceJob = onDemand(
  "advise",
  () => ({ ...wholeRequest.value, links: adviceCount.value }),
  () => panel.value === "advise" && isSmall(),
);
