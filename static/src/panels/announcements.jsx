// What a router tells its IGP: its prefixes, and what it passes between the levels of IS-IS.
import { X } from "lucide-preact";
import { useState } from "preact/hooks";
import { changeRouters } from "../actions/drawing.js";
import { areasOf } from "../document/areas.js";
import { withFields } from "../document/operations.js";
import { entriesOf, prefixOf } from "../document/prefixes.js";
import { links } from "../document/state.js";
import { figure } from "../text.js";
import { Button } from "../ui/buttons.jsx";
import { usePaged } from "../ui/feedback.jsx";
import { Choose, Field, Typed } from "../ui/fields.jsx";
import { asArea, asPrefixes, asPrefixMetric, Unusable } from "../ui/parsing.js";

/** @import {Prefix, Router} from "../document/types.js" */

/** A pasted list of prefixes is far longer than a name. */
const LONGEST_LIST = 1_000_000;

const ATTACHED = [
  { name: "", title: "Automatic", summary: "Attached if it has links of both levels" },
  { name: "true", title: "Yes" },
  { name: "false", title: "No" },
];

/** @param {{router: Router}} props */
function Prefixes({ router }) {
  const entries = entriesOf(router);
  const { shown, more } = usePaged(entries, 6);
  const hasAreas = links.value.some(({ area }) => area) || entries.some(({ area }) => area);
  /** @param {Prefix[]} next */
  const set = (next) => changeRouters.run({ ids: [router.id], fields: { prefixes: next.length ? next : undefined } });
  /** @param {number} index @param {Partial<Prefix>} fields */
  const change = (index, fields) => set(entries.with(index, withFields(entries[index], fields)));
  /** @param {string} typed */
  const asNew = (typed) => {
    // A prefix may be announced again in another area.
    const known = new Set(entries.filter(({ area }) => !area).map(({ prefix }) => prefixOf(prefix)));
    const prefixes = asPrefixes(typed) ?? [];
    const repeated = prefixes.find((prefix) => known.has(prefix));
    if (repeated) throw new Unusable(`It announces ${repeated} already.`);
    return prefixes.map((prefix) => ({ prefix }));
  };
  return (
    <>
      {entries.length > 0 && (
        <table class="prefixes" aria-label="Prefixes">
          <thead>
            <tr>
              <th scope="col">Prefix</th>
              <th scope="col">Metric</th>
              {hasAreas && <th scope="col">Area</th>}
              <td />
            </tr>
          </thead>
          <tbody>
            {shown.map(({ prefix, metric, area }, index) => (
              <tr key={`${index} ${prefix}`}>
                <th scope="row">{prefix}</th>
                <td>
                  <Typed
                    label={`Metric of ${prefix}`}
                    text={`${metric ?? 0}`}
                    parse={asPrefixMetric}
                    onCommit={(value) => change(index, { metric: value || undefined })}
                  />
                </td>
                {hasAreas && (
                  <td>
                    <Typed
                      label={`Area of ${prefix}`}
                      text={area ?? ""}
                      placeholder="Own"
                      parse={asArea}
                      onCommit={(value) => change(index, { area: value })}
                    />
                  </td>
                )}
                <td>
                  <Button bare icon={X} label={`Remove ${prefix}`} onClick={() => set(entries.toSpliced(index, 1))} />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      {more}
      <Field
        label="Add prefixes"
        text=""
        longest={LONGEST_LIST}
        placeholder="192.0.2.0/24, 2001:db8::/48"
        parse={asNew}
        onCommit={(added) => set([...entries, ...added])}
      />
    </>
  );
}

/** @param {string} typed */
const asLeaks = (typed) => (/^(none|nothing)$/i.test(typed.trim()) ? [] : asPrefixes(typed));

/** @param {{router: Router}} props */
const Levels = ({ router: { id, attached, leaks } }) => (
  <>
    <Choose
      label="Attached: a way out of level 1"
      value={`${attached ?? ""}`}
      choices={ATTACHED}
      onChange={(name) => changeRouters.run({ ids: [id], fields: { attached: name ? name === "true" : undefined } })}
    />
    <Field
      label="Leaks between the levels"
      text={leaks ? leaks.join(", ") || "none" : ""}
      longest={LONGEST_LIST}
      placeholder="All of level 1 goes up. Or prefixes, or none"
      parse={asLeaks}
      onCommit={(value) => changeRouters.run({ ids: [id], fields: { leaks: value } })}
    />
  </>
);

/** Folded away on a router that has nothing to show here. @param {{router: Router}} props */
export function Announcements({ router }) {
  const count = router.prefixes?.length ?? 0;
  const saysLevels = router.attached != null || router.leaks != null;
  const inLevelOne = links.value.some(
    ({ a, b, area }) => (a === router.id || b === router.id) && areasOf(area).includes("L1"),
  );
  const [startsOpen] = useState(count > 0 || saysLevels);
  return (
    <details class="announcements" open={startsOpen}>
      <summary>
        {inLevelOne || saysLevels ? "Prefixes and levels" : "Prefixes"}
        {count > 0 && ` (${figure(count)})`}
      </summary>
      <div>
        <Prefixes router={router} />
        {(inLevelOne || saysLevels) && <Levels router={router} />}
      </div>
    </details>
  );
}
