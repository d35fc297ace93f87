// What is failed, and what that does to packets. None of it touches the document.
import { batch, computed, effect, signal } from "@preact/signals";
import {
  groupNames,
  linkById,
  opening,
  options,
  routedTopology,
  routerById,
  routers,
  steady,
} from "../document/state.js";
import { Job } from "../sync/job.js";
import { counted } from "../text.js";
import { panel, toggled, tool } from "../view/state.js";
import { onDemand } from "./on_demand.js";

/**
 * @import {NextHop} from "./plan.js"
 * @typedef {{links: string[], routers: string[], groups: string[]}} Failed
 * @typedef {"delivered" | "rerouted" | "dropped" | "looped" | "cut_off" | "down"} Outcome
 * @typedef {{delivered: number, dropped: number, looped: number, cut_off: number}} Outcomes
 * @typedef {{source: string, outcome: Outcome, hops: NextHop[], at: string, cost: number, best_hops: NextHop[], best_cost: number | null}} Packet
 * @typedef {object} Forwarding
 * @property {string} destination
 * @property {Failed} failed
 * @property {string[]} dead_links
 * @property {Record<string, Outcome>} outcomes
 * @property {Record<string, string>} dropped_at
 * @property {Record<string, string>} primaries Router -> its primary link.
 * @property {[string, string, number][]} used The link, the router that sends over it, and how many sources do.
 * @property {Packet | null} packet
 * @typedef {{summary: Outcomes, rerouted: number, destinations: ({destination: string} & Omit<Outcomes, "delivered">)[]}} Totals
 */

/** @type {Failed} */
const NONE_FAILED = { links: [], routers: [], groups: [] };
/** Up to this many routers the server keeps all tables between clicks, so the totals follow each one. */
const MOST_FOR_TOTALS = 1000;

const chosen = signal(NONE_FAILED);
export const followed = signal("");
export const whatIfView = signal(/** @type {"failures" | "sweep" | "load"} */ ("failures"));
/** A destination or scheme that is being looked at in place of the document's. */
export const lens = signal(/** @type {{to?: string, scheme?: string}} */ ({}));

export const failed = steady(() => ({
  links: chosen.value.links.filter((id) => linkById.value.has(id)),
  routers: chosen.value.routers.filter((id) => routerById.value.has(id)),
  groups: chosen.value.groups.filter((name) => groupNames.value.includes(name)),
}));

/** Such as "2 links and 1 router"; empty while nothing is failed. */
export const failureSummary = computed(() => {
  const { links, routers, groups } = failed.value;
  const parts = /** @type {const} */ ([
    [links, "link"],
    [routers, "router"],
    [groups, "risk group"],
  ]);
  return new Intl.ListFormat("en-GB").format(
    parts.flatMap(([ids, noun]) => (ids.length ? counted(ids.length, noun) : [])),
  );
});

export const shownOptions = steady(() => {
  const { to = "", scheme = options.value.scheme } = panel.value === "whatif" ? lens.value : {};
  const max_stretch = scheme === options.value.scheme ? options.value.max_stretch : null;
  return { ...options.value, scheme, max_stretch, to: routerById.value.has(to) ? to : options.value.to };
});

/** @param {keyof Failed} part @param {string} id */
export function toggleFailure(part, id) {
  batch(() => {
    chosen.value = { ...failed.value, [part]: toggled(failed.value[part], id) };
    panel.value = "whatif";
  });
}

/** @param {Partial<Failed>} down @param {{to?: string, scheme?: string}} through @param {string} source */
export function showFailure(down, through = {}, source = "") {
  batch(() => {
    chosen.value = { ...NONE_FAILED, ...down };
    lens.value = through;
    followed.value = source;
    panel.value = "whatif";
  });
}

export function repair() {
  batch(() => {
    chosen.value = NONE_FAILED;
    lens.value = {};
    followed.value = "";
  });
}

const forwardRequest = computed(() => {
  const follow =
    routerById.value.has(followed.value) && followed.value !== shownOptions.value.to ? followed.value : null;
  return { topology: routedTopology.value, options: shownOptions.value, failed: failed.value, follow };
});

/** @type {Job<Forwarding>} */
export const forwardJob = new Job(
  "forward",
  () => (panel.value === "whatif" && routers.value.length ? forwardRequest.value : null),
  "whatif",
);

export const shownOptionsForAll = steady(() => ({ ...shownOptions.value, to: null }));

/** @type {ReturnType<typeof onDemand<Totals>>} */
export const totalsJob = onDemand(
  "whatif",
  () =>
    failureSummary.value
      ? { topology: routedTopology.value, options: shownOptionsForAll.value, failed: failed.value }
      : null,
  () => panel.value === "whatif" && whatIfView.value === "failures" && routers.value.length <= MOST_FOR_TOTALS,
  "totals",
);

effect(() => {
  opening.value;
  repair();
  whatIfView.value = "failures";
});

// In What-if a click fails things, and elsewhere it must not.
effect(() => {
  if (panel.value === "whatif") tool.value = "fail";
  else if (tool.peek() === "fail") tool.value = "select";
});
