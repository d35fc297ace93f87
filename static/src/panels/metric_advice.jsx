// The metrics worth changing.
import { batch } from "@preact/signals";
import { Eye, Check as Tick } from "lucide-preact";
import { changeLinks } from "../actions/drawing.js";
import { linkLabel } from "../document/state.js";
import { allowsOverload, mostLengthening, previewed } from "../results/studies.js";
import { counted, figure, percent } from "../text.js";
import { Button } from "../ui/buttons.jsx";
import { Check, Field } from "../ui/fields.jsx";
import { asNumber } from "../ui/parsing.js";
import { TrafficFields } from "./traffic_fields.jsx";

/** @import {Advice} from "../results/studies.js" */

/** A change is only known to gain, and to keep the limits, after those above it. @param {{advice: Advice, index: number}} props */
export function MetricProposal({ advice: { metrics, pairs }, index }) {
  const { link, before, metric, gain, covered, lengthening } = metrics[index];
  const wanted = new Map(metrics.slice(0, index + 1).map((change) => [change.link, change.metric]));
  const apply = () =>
    batch(() => {
      changeLinks.run({
        ids: [...wanted.keys()],
        fields: ({ id }) => ({ metric: wanted.get(id), reverse_metric: undefined }),
      });
      previewed.value = 0;
    });
  return (
    <div class="proposal">
      <div class="row ends">
        <h4>{linkLabel(link)}</h4>
        <span class="badge good">
          {gain >= 0 && "+"}
          {counted(gain, "pair")}
        </span>
      </div>
      <p class="muted">
        Metric {figure(before)} → <b>{figure(metric)}</b>. Coverage reaches {percent(covered, pairs)}
        {index > 0 && " with those above"}, and{" "}
        {lengthening > 1 ? `paths grow by up to ${Math.ceil(100 * lengthening - 100.001)}%` : "no path grows"}.
      </p>
      <div class="row">
        <Button
          icon={Eye}
          label="Preview"
          pressed={previewed.value === index}
          onClick={() => {
            previewed.value = index;
          }}
        />
        <Button
          kind="outlined"
          icon={Tick}
          label={index ? `Set these ${index + 1}` : "Set this metric"}
          onClick={apply}
        />
      </div>
    </div>
  );
}

export const MetricLimits = () => (
  <details class="limits">
    <summary>Limits</summary>
    <div>
      <Field
        label="Most that a path may grow, as a factor"
        text={`${mostLengthening.value}`}
        parse={asNumber("1 or more", (factor) => factor >= 1)}
        onCommit={(factor) => {
          mostLengthening.value = factor ?? 1.5;
        }}
      />
      <Check
        label="Overload no link"
        checked={!allowsOverload.value}
        onChange={(checked) => {
          allowsOverload.value = !checked;
        }}
      />
      {!allowsOverload.value && <TrafficFields />}
    </div>
  </details>
);
