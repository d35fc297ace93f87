// What is sent, and what links can take: the part of a request that every question about load shares.
import { computed } from "@preact/signals";
import { routedTopology, steady, topology } from "../document/state.js";
import { addressed, numberThat, orNone } from "../view/address.js";

const AMOUNT = orNone(numberThat((amount) => amount > 0 && amount <= 1e18));
export const uniformDemand = addressed("traffic", null, AMOUNT);
export const usualCapacity = addressed("capacity", null, AMOUNT);
const demands = steady(() => topology.value.demands ?? []);

export const loadedTopology = computed(() => ({ ...routedTopology.value, demands: demands.value }));

export const trafficRequest = computed(() => ({
  topology: loadedTopology.value,
  uniform: uniformDemand.value,
  capacity: usualCapacity.value,
}));
