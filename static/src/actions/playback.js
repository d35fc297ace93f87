// Actions that play a run back.
import { ChevronFirst, ChevronLast, Play, StepBack, StepForward } from "lucide-preact";
import { viewJob, wantsSteps } from "../results/plan.js";
import { frame, frameCount, playOrPause, seek } from "../results/playback.js";
import { action } from "./registry.js";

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
