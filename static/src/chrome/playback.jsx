// Under the canvas: a run, step by step.
import { Pause, Play, X } from "lucide-preact";
import { firstStep, lastStep, play, stepBack, stepForward } from "../actions/playback.js";
import { hasOrder } from "../results/ordering.js";
import { viewJob, wantsSteps } from "../results/plan.js";
import { closePlayback, frame, frameCount, isPlaying, seek } from "../results/playback.js";
import { figure } from "../text.js";
import { ActionButton, Button } from "../ui/buttons.jsx";
import { Term } from "../ui/term.jsx";
import { Strip } from "./strip.jsx";

/** @param {{step: import("../results/playback.js").Step}} props */
function Figures({ step: { covered, weight, best, bound } }) {
  return (
    <>
      {weight !== null && (
        <span>
          Covered: <b>{figure(covered.length)}</b>
          {weight !== covered.length && `, of weight ${figure(weight)}`}
        </span>
      )}
      {best !== null && best !== weight && (
        <span>
          Best so far: <b>{figure(best)}</b>
        </span>
      )}
      {bound !== null && (
        <span>
          <Term name="bound">Bound</Term>: <b>{figure(bound)}</b>
        </span>
      )}
    </>
  );
}

export function Playback() {
  if (!wantsSteps.value) return null;
  const { index = 0, step, order = [] } = frame.value ?? {};
  const waiting = viewJob.error.value ? "There is no run to play." : "Waiting for the run…";
  const isGrowing = order.length < (viewJob.result.value?.plan.order.length ?? 0);
  return (
    <section class="playback" aria-label="Playback">
      {hasOrder.value && <Strip order={order} current={isGrowing || step?.placed ? order.at(-1) : undefined} />}
      <p class="caption" aria-live={isPlaying.value ? "off" : "polite"}>
        {step?.caption ?? waiting}
      </p>
      <div class="figures">{step && <Figures step={step} />}</div>
      <div class="controls">
        <ActionButton bare action={firstStep} />
        <ActionButton bare action={stepBack} />
        <ActionButton bare action={play} icon={isPlaying.value ? Pause : Play} kind="primary" />
        <ActionButton bare action={stepForward} />
        <ActionButton bare action={lastStep} />
        <input
          type="range"
          aria-label="Step"
          min={0}
          max={Math.max(0, frameCount.value - 1)}
          value={index}
          onInput={({ currentTarget }) => seek(Number(currentTarget.value))}
        />
        <span class="count">{frameCount.value ? `${index + 1} / ${frameCount.value}` : ""}</span>
        <Button bare icon={X} label="Close playback" onClick={closePlayback} />
      </div>
    </section>
  );
}
