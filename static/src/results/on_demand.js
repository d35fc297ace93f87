// Work over all destinations. On a small network it runs whenever it is in view; on a large one, when asked for.
import { computed, signal } from "@preact/signals";
import { routedTopology, routers, steady } from "../document/state.js";
import { Job } from "../sync/job.js";
import { forEveryDestination, options } from "../view/options.js";

const SMALL_NETWORK = 150;

export const isSmall = () => routers.value.length <= SMALL_NETWORK;

const optionsForAll = steady(() => forEveryDestination(options.value));
export const wholeRequest = computed(() => ({ topology: routedTopology.value, options: optionsForAll.value }));

/**
 * @template Result
 * @param {string} task @param {() => object | null} request @param {() => unknown} runsByItself @param {string} [channel]
 */
export function onDemand(task, request, runsByItself, channel) {
  const [wanted, asked] = [computed(request), signal(/** @type {object | null} */ (null))];
  /** @type {Job<Result>} */
  const job = new Job(
    task,
    () => (routers.value.length && (runsByItself() || asked.value === wanted.value) ? wanted.value : null),
    channel,
  );
  const run = () => {
    asked.value = wanted.value;
  };
  return Object.assign(job, { run });
}
