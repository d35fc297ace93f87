// The schemes side by side, under the same failures.
import { batch } from "@preact/signals";
import { RefreshCw } from "lucide-preact";
import { catalog, chosen } from "../catalog.js";
import { routerLabel } from "../document/state.js";
import { showFailure, whatIfView } from "../results/failures.js";
import { comparison } from "../results/sweeps.js";
import { compact, counted, figure, percent } from "../text.js";
import { Button } from "../ui/buttons.jsx";
import { options } from "../view/options.js";
import { RouterName } from "./router_name.jsx";
import { SweepControls } from "./sweep.jsx";

/** @import {Comparison, SchemeResult} from "../results/sweeps.js" */

/** @param {number | null} stretch */
const times = (stretch) => (stretch === null ? "–" : `${stretch.toFixed(stretch < 10 ? 2 : 0)}×`);
/** @param {number} count */
const brief = (count) => (count < 100_000 ? figure(count) : compact(count));
/** @param {string} scheme */
const titleOf = (scheme) => chosen(catalog.schemes, scheme).title;

/** @type {[string, (result: SchemeResult, pairs: number) => string][]} */
const MEASURES = [
  ["Covered", ({ covered }, pairs) => percent(covered, pairs)],
  [
    "Delivered",
    ({ summary }) =>
      percent(
        summary.delivered,
        Object.values(summary).reduce((sum, count) => sum + count),
      ),
  ],
  ["Dropped", ({ summary }) => brief(summary.dropped)],
  ["Looping", ({ summary }) => brief(summary.looped)],
  ["Stretch", ({ mean_stretch }) => times(mean_stretch)],
  ["At worst", ({ max_stretch }) => times(max_stretch)],
];

/** @param {{result: SchemeResult}} props */
function Loop({ result: { scheme, loop, summary } }) {
  if (!loop) return null;
  const watch = () =>
    batch(() => {
      showFailure(loop.failed, { to: loop.destination, scheme }, loop.source);
      whatIfView.value = "failures";
    });
  return (
    <section>
      <h3>Where {titleOf(scheme)} loops</h3>
      <p class="muted">
        {counted(summary.looped, "pair")} would circle and load their links until the network reconverges.
      </p>
      <div>
        <Button kind="outlined" icon={RefreshCw} label={`Watch ${titleOf(scheme)} loop`} onClick={watch} />
      </div>
    </section>
  );
}

/** @param {{result: Comparison}} props */
function Findings({ result: { schemes, pairs, lfa_only, permutation_only, destinations } }) {
  const here = destinations.find(({ destination }) => destination === options.value.to);
  return (
    <>
      <section>
        <table class="sheet dense">
          <thead>
            <tr>
              <th scope="col">
                <span class="unseen">Measure</span>
              </th>
              {schemes.map(({ scheme }) => (
                <th key={scheme} scope="col" class="figure">
                  {titleOf(scheme)}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {MEASURES.map(([title, read]) => (
              <tr key={title}>
                <th scope="row">{title}</th>
                {schemes.map((result) => (
                  <td key={result.scheme} class="figure">
                    {read(result, pairs)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
        <p class="muted">Stretch is a rerouted packet’s cost over that of the best path left.</p>
      </section>
      {schemes.map((result) => (
        <Loop key={result.scheme} result={result} />
      ))}
      <section>
        <h3>Where LFA covers more</h3>
        <p class="muted">
          LFA covers {counted(lfa_only, "pair")} that Permutation does not, and misses {figure(permutation_only)} that
          it does.
          {here &&
            here.lfa_only > 0 &&
            ` Toward ${routerLabel(here.destination)} it alone covers these, ringed on the canvas:`}
        </p>
        <div class="chips">
          {here?.lfa_only_routers.map((id) => (
            <RouterName key={id} id={id} />
          ))}
        </div>
      </section>
    </>
  );
}

export const SchemesView = () => (
  <>
    <section>
      <SweepControls study={comparison} />
    </section>
    {comparison.job.result.value && <Findings result={comparison.job.result.value} />}
  </>
);
