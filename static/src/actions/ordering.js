// Actions on the order: show it, and change it by hand.
import { ArrowLeftRight, GalleryHorizontal, RotateCcw, Undo2 } from "lucide-preact";
import { linkById } from "../document/state.js";
import { adopt, askFor, canTakeBack, hasOrder, isOrdering, takeBack, wantsStrip } from "../results/ordering.js";
import { hopsOf, viewJob } from "../results/plan.js";
import { closePlayback } from "../results/playback.js";
import { options } from "../view/options.js";
import { panel, selection } from "../view/state.js";
import { action } from "./registry.js";

export const showOrder = action({
  label: "Show the order",
  group: "Plan",
  icon: GalleryHorizontal,
  keys: ["Shift+O"],
  available: () => hasOrder.value,
  checked: () => isOrdering.value,
  run() {
    wantsStrip.value = !isOrdering.value;
    panel.value = "plan";
    closePlayback();
  },
});

/** @param {string} id */
export function canTurn(id) {
  const [link, plan] = [linkById.value.get(id), viewJob.shown.value?.plan];
  if (!isOrdering.value || !link || !plan) return false;
  return ![link.a, link.b].some((end) => hopsOf(plan, end).some((hop) => hop.link === id && hop.role === "primary"));
}

export const turnLink = action({
  label: "Turn the spare link",
  group: "Plan",
  icon: ArrowLeftRight,
  keys: ["X"],
  available: () => selection.value.links.length === 1 && canTurn(selection.value.links[0]),
  run: () => askFor({ turn: selection.value.links[0] }),
});

export const takeBackOrder = action({
  label: "Take back the last change of order",
  group: "Plan",
  icon: Undo2,
  keys: ["Shift+Z"],
  available: () => hasOrder.value && canTakeBack.value,
  run: takeBack,
});

export const dropOrder = action({
  label: "Back to the algorithm’s order",
  group: "Plan",
  icon: RotateCcw,
  available: () => options.value.order,
  run: () => adopt(null),
});
