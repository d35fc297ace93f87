// The What-if panel: chosen failures, sweeps, and load.

import { X } from "lucide-preact";
import { isPort, portLabel } from "../document/ports.js";
import { groupNames, linkLabel, routerLabel } from "../document/state.js";
import { failed, failureSummary, moment, toggleFailure, whatIfView } from "../results/failures.js";
import { viewJob } from "../results/plan.js";
import { usePaged } from "../ui/feedback.jsx";
import { Switch } from "../ui/tabs.jsx";
import { LoadView } from "./load.jsx";
import { OutcomesView } from "./outcomes.jsx";
import { PrefixesChoice } from "./prefixes_choice.jsx";
import { SweepView } from "./sweep.jsx";

const MOMENTS = {
  before: "Nothing has failed yet.",
  backups: "The first instant: tables are as they were.",
  converged: "The routers have computed new routes.",
};

/**
 * Things that fail by their name, since the canvas has nothing to click for them.
 * @param {{title: string, part: "groups" | "ports", names: string[], labelOf?(name: string): string}} props
 */
function Switches({ title, part, names, labelOf = (name) => name }) {
  const { shown, more } = usePaged([...new Set([...names, ...failed.value[part]])], 12);
  if (!shown.length) return null;
  return (
    <>
      <div class="chips">
        <span class="muted">{title}</span>
        {shown.map((name) => (
          <button
            type="button"
            key={name}
            aria-pressed={failed.value[part].includes(name)}
            onClick={() => toggleFailure(part, name)}
          >
            {labelOf(name)}
          </button>
        ))}
      </div>
      {more}
    </>
  );
}

function Failures() {
  const { links, routers } = failed.value;
  /** @type {["links" | "routers", string, string][]} */
  const down = [
    ...routers.map((id) => /** @type {["routers", string, string]} */ (["routers", id, routerLabel(id)])),
    ...links.map((id) => /** @type {["links", string, string]} */ (["links", id, linkLabel(id)])),
  ];
  const shownDown = usePaged(down, 12);
  const lanPorts = viewJob.shown.value?.ports ?? [];
  return (
    <section>
      <h3>Failed</h3>
      {!failureSummary.value && (
        <p class="muted">Nothing yet. Click links and routers on the canvas. The saved network stays as it is.</p>
      )}
      {down.length > 0 && (
        <div class="chips">
          {shownDown.shown.map(([part, id, label]) => (
            <button
              type="button"
              key={part + id}
              aria-pressed="true"
              title="Restore"
              onClick={() => toggleFailure(part, id)}
            >
              {label}
              <X size={12} aria-hidden="true" />
            </button>
          ))}
        </div>
      )}
      {shownDown.more}
      {lanPorts.some((port) => port.links.some((link) => links.includes(link))) && (
        <p class="muted">A link on a LAN fails with the ports at both its ends, and so with their other links.</p>
      )}
      <Switches title="Risk groups" part="groups" names={groupNames.value} />
      <Switches
        title="Ports on LANs"
        part="ports"
        names={lanPorts.map(({ name }) => name).filter(isPort)}
        labelOf={portLabel}
      />
      {failureSummary.value && (
        <>
          <Switch setting={moment} choices={{ before: "Before", backups: "On backups", converged: "Converged" }} />
          <p class="muted">{MOMENTS[moment.value]}</p>
        </>
      )}
    </section>
  );
}

export function WhatIfPanel() {
  const view = whatIfView.value;
  return (
    <>
      <Switch setting={whatIfView} choices={{ failures: "Failures", sweep: "Sweep", load: "Load" }} />
      {view !== "sweep" && <Failures />}
      {view === "failures" && <OutcomesView />}
      {view === "sweep" && <PrefixesChoice />}
      {view === "sweep" && <SweepView />}
      {view === "load" && <LoadView />}
    </>
  );
}
