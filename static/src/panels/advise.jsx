// The links worth building.
import { batch } from "@preact/signals";
import { Eye, Plus } from "lucide-preact";
import { addLink } from "../actions/drawing.js";
import { links as built, routerLabel } from "../document/state.js";
import { adviceCount, adviceJob, previewed } from "../results/studies.js";
import { counted, figure, percent } from "../text.js";
import { Button } from "../ui/buttons.jsx";
import { Callout, JobState } from "../ui/feedback.jsx";
import { Field } from "../ui/fields.jsx";
import { asWhole } from "../ui/parsing.js";

/** @import {Advice} from "../results/studies.js" */

/** @param {{advice: Advice, index: number}} props */
function Proposal({ advice: { links, pairs }, index }) {
  const { a, b, metric, area, length_km, gain, gain_alone, covered } = links[index];
  const isParallel = [...built.value, ...links.slice(0, index)].some((link) =>
    [a, b].every((end) => end === link.a || end === link.b),
  );
  const apply = () =>
    batch(() => {
      addLink.run({ a, b, metric, ...(area && { area }) });
      previewed.value = 0;
    });
  return (
    <div class="proposal">
      <div class="row ends">
        <h4>
          {routerLabel(a)} – {routerLabel(b)}
        </h4>
        <span class="badge good">+{counted(gain, "pair")}</span>
      </div>
      <p class="muted">
        {length_km !== null && `${figure(Math.round(length_km))} km, `}metric {figure(metric)}
        {area && `, area ${area}`}. Coverage reaches {percent(covered, pairs)}
        {index > 0 && " with those above"}.
        {gain !== gain_alone && ` Built alone, it covers ${counted(gain_alone, "more pair")}.`}
      </p>
      {isParallel && (
        <p class="muted">
          <b>A parallel link.</b> It helps only if it does not fail with the one that joins these two already.
        </p>
      )}
      <div class="row">
        <Button
          icon={Eye}
          label="Preview"
          pressed={previewed.value === index}
          onClick={() => {
            previewed.value = index;
          }}
        />
        <Button kind="outlined" icon={Plus} label="Add this link" onClick={apply} />
      </div>
    </div>
  );
}

export function AdvisePanel() {
  const advice = adviceJob.result.value;
  return (
    <section>
      <div class="row ends">
        <h2>Links worth building</h2>
        <Field
          label="How many"
          text={`${adviceCount.value}`}
          parse={asWhole(1, 50)}
          onCommit={(count) => {
            adviceCount.value = count ?? 3;
          }}
        />
      </div>
      <p class="muted">
        {advice && `${percent(advice.covered, advice.pairs)} of all pairs are covered now. `}
        Each gain is measured by solving again. A proposed metric is just high enough to move no shortest path.
      </p>
      {adviceJob.status.value === "idle" && (
        <div>
          <Button kind="primary" label="Find links" onClick={adviceJob.run} />
        </div>
      )}
      <JobState job={adviceJob} activity="Trying links" />
      {advice?.links.map(({ a, b }, index) => (
        <Proposal key={`${index} ${a} ${b}`} advice={advice} index={index} />
      ))}
      {advice && !advice.links.length && <Callout>No new link that was tried covers more.</Callout>}
    </section>
  );
}
