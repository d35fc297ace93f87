// Actions that choose what is planned, and that play a run back.

import { batch } from "@preact/signals";
import {
  Bookmark,
  ChevronFirst,
  ChevronLast,
  Diamond,
  ListOrdered,
  Play,
  RotateCcw,
  StepBack,
  StepForward,
} from "lucide-preact";
import { catalog } from "../catalog.js";
import { pinned } from "../document/operations.js";
import { doc } from "../document/state.js";
import { replayed } from "../results/failures.js";
import { viewJob, wantsSteps } from "../results/plan.js";
import { frame, frameCount, playOrPause, seek } from "../results/playback.js";
import { notify } from "../view/notices.js";
import { chooseDefaultPlan, chooseOptions, isDefaultPlan, options } from "../view/options.js";
import { dialog, selection } from "../view/state.js";
import { hasRouters } from "./drawing.js";
import { commit } from "./history.js";
import { action, edit } from "./registry.js";

/** @import {Options} from "../document/types.js" */

export const setOptions = action({
  label: "Change options",
  run: (/** @type {Partial<Options>} */ chosen) =>
    batch(() => {
      if ("scheme" in chosen) replayed.value = null;
      chooseOptions(chosen);
    }),
});

export const saveDefaultPlan = action({
  label: "Make this plan the default",
  group: "Plan",
  icon: Bookmark,
  available: () => !isDefaultPlan.value,
  run() {
    const unusual = Object.entries(options.value).filter(([name, value]) => value !== catalog.defaults[name]);
    commit("Change default plan", { ...doc.value, options: Object.fromEntries(unusual) });
    notify("Whoever opens this network now starts from this plan.");
  },
});

export const showDefaultPlan = action({
  label: "Back to the default plan",
  group: "Plan",
  icon: RotateCcw,
  available: () => !isDefaultPlan.value,
  run: chooseDefaultPlan,
});

export const setDestination = action({
  label: "Make destination",
  group: "Plan",
  icon: Diamond,
  keys: ["Shift+D"],
  available: () => selection.value.routers.length === 1 && selection.value.routers[0] !== options.value.to,
  run: (/** @type {string | void} */ router) => setOptions.run({ to: router ?? selection.value.routers[0] }),
});

export const pinPrimary = edit({
  label: "Pin primary",
  apply: (before, /** @type {{router: string, neighbour?: string}} */ { router, neighbour }) =>
    pinned(before, options.value.to ?? "", router, neighbour),
});

export const compareAlgorithms = action({
  label: "Compare algorithms",
  group: "Plan",
  icon: ListOrdered,
  available: hasRouters,
  run() {
    dialog.value = "trials";
  },
});

const canPlay = () => wantsSteps.value || viewJob.result.value;
const position = () => frame.value?.index ?? -1;

export const play = action({
  label: "Play or pause",
  group: "Plan",
  icon: Play,
  keys: ["P"],
  available: canPlay,
  run: playOrPause,
});
export const firstStep = action({
  label: "First step",
  group: "Plan",
  icon: ChevronFirst,
  keys: ["Home"],
  available: () => frame.value,
  run: () => seek(0),
});
export const stepBack = action({
  label: "Previous step",
  group: "Plan",
  icon: StepBack,
  keys: [","],
  available: () => frame.value,
  run: () => seek(position() - 1),
});
export const stepForward = action({
  label: "Next step",
  group: "Plan",
  icon: StepForward,
  keys: ["."],
  available: canPlay,
  run: () => seek(position() + 1),
});
export const lastStep = action({
  label: "Last step",
  group: "Plan",
  icon: ChevronLast,
  keys: ["End"],
  available: () => frame.value,
  run: () => seek(frameCount.value),
});
