// Under the canvas: playback, the legend and zoom.
import { Pause, Play, X } from "lucide-preact";
import { firstStep, lastStep, play, stepBack, stepForward } from "../actions/planning.js";
import { zoomIn, zoomOut, zoomToFit } from "../actions/viewing.js";
import { legendOf } from "../canvas/legend.js";
import { shapeAttributes } from "../canvas/marks.js";
import { scene } from "../canvas/scene.js";
import { wantsSteps } from "../results/plan.js";
import { closePlayback, frame, frameCount, isPlaying, seek } from "../results/playback.js";
import { ActionButton, Button } from "../ui/buttons.jsx";
import { panel } from "../view/state.js";

export function Playback() {
  if (!wantsSteps.value) return null;
  const index = frame.value?.index ?? 0;
  return (
    <section class="playback" aria-label="Playback">
      <p aria-live={isPlaying.value ? "off" : "polite"}>{frame.value?.caption ?? "Waiting for the run…"}</p>
      <div>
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

const Legend = () => (
  <ul class="legend" aria-label="Legend">
    {legendOf(scene.value).map(({ label, width, shapes }, row) => (
      <li key={`${row} ${label}`}>
        <svg width={width} height="18" aria-hidden="true">
          {shapes({ x: 0, y: 9 }).map((shape, index) => (
            <path key={index} {...shapeAttributes(shape)} />
          ))}
        </svg>
        {label}
      </li>
    ))}
  </ul>
);

export const Footer = () => (
  <div class="footer">
    <Legend />
    {!wantsSteps.value && panel.value === "plan" && (
      <ActionButton action={play} label="Play" hint="Play the algorithm back, step by step (P)" />
    )}
    <span class="divider" />
    <ActionButton bare action={zoomOut} />
    <ActionButton bare action={zoomToFit} />
    <ActionButton bare action={zoomIn} />
  </div>
);
