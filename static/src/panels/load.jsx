// Each link's load in each direction, before and after the chosen failures.

import { showImport } from "../actions/files.js";
import { setOptions } from "../actions/planning.js";
import { catalog, chosen, igpTree } from "../catalog.js";
import { routerLabel, topology } from "../document/state.js";
import { failureSummary } from "../results/failures.js";
import { loadJob, uniformDemand, usualCapacity } from "../results/studies.js";
import { compact, counted, figure, percent } from "../text.js";
import { ActionButton, Button } from "../ui/buttons.jsx";
import { Callout, JobState, usePaged } from "../ui/feedback.jsx";
import { Field } from "../ui/fields.jsx";
import { asCapacity } from "../ui/parsing.js";
import { options } from "../view/options.js";
import { select } from "../view/state.js";

/** @import {Loads} from "../results/studies.js" */

/** @param {{loads: Loads}} props */
function Table({ loads: { links, traffic, notes } }) {
  const busiest = links.toSorted(
    (one, other) => Number(other.overloaded) - Number(one.overloaded) || other.after - one.after,
  );
  const { shown, more } = usePaged(busiest, 15);
  const over = links.filter(({ overloaded }) => overloaded).length;
  const isFailing = Boolean(failureSummary.value);
  return (
    <div class="fades">
      <p>
        {compact(traffic.offered)} offered, <b>{compact(traffic.lost)} lost</b> (
        {percent(traffic.lost, traffic.offered)}).
      </p>
      {notes.map((note) => (
        <Callout key={note}>{note}</Callout>
      ))}
      {notes.length > 0 && !chosen(catalog.trees, options.value.tree).shares && (
        <div>
          <Button
            kind="outlined"
            label="Split over equal-cost paths"
            onClick={() => setOptions.run({ tree: igpTree() })}
          />
        </div>
      )}
      {over > 0 && <Callout kind="warning">{counted(over, "link direction")} over capacity.</Callout>}
      <table class="sheet">
        <thead>
          <tr>
            <th scope="col">Direction</th>
            {isFailing && (
              <th scope="col" class="figure">
                Before
              </th>
            )}
            <th scope="col" class="figure">
              {isFailing ? "After" : "Load"}
            </th>
          </tr>
        </thead>
        <tbody>
          {shown.map(({ link, source, target, before, after, capacity, overloaded }) => (
            <tr key={`${link} ${source}`}>
              <th scope="row">
                <button type="button" class="name" onClick={() => select({ links: [link] })}>
                  {routerLabel(source)} → {routerLabel(target)}
                </button>
              </th>
              {isFailing && (
                <td class="figure" title={figure(before)}>
                  {compact(before)}
                </td>
              )}
              <td class="figure" title={figure(after)}>
                {compact(after)}
                {capacity && (
                  <small class={overloaded ? "fault" : "muted"}>
                    {overloaded && "over: "}
                    {percent(after, capacity)}
                  </small>
                )}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {more}
    </div>
  );
}

export function LoadView() {
  const demands = topology.value.demands?.length ?? 0;
  return (
    <>
      <section>
        <div class="fields">
          <Field
            label="Traffic for each pair"
            text={`${uniformDemand.value ?? ""}`}
            placeholder={demands ? counted(demands, "demand") : "1"}
            parse={asCapacity}
            onCommit={(value) => {
              uniformDemand.value = value ?? null;
            }}
          />
          <Field
            label="Default capacity"
            text={`${usualCapacity.value ?? ""}`}
            placeholder="Unlimited"
            parse={asCapacity}
            onCommit={(value) => {
              usualCapacity.value = value ?? null;
            }}
          />
        </div>
        {!demands && (
          <div class="row ends">
            <p class="muted">For real traffic, import a CSV of source, target and amount.</p>
            <ActionButton action={showImport} kind="outlined" />
          </div>
        )}
      </section>
      <section class="summary">
        <JobState job={loadJob} activity="Routing the demands" />
        {loadJob.shown.value && <Table loads={loadJob.shown.value} />}
      </section>
    </>
  );
}
