// The format of an export, and its destinations.
import { batch, computed } from "@preact/signals";
import { catalog, chosen } from "../catalog.js";
import { routerLabel } from "../document/state.js";
import { forAll, format, isConfig, isForAll, showing, target } from "../results/exporting.js";
import { prefixChoices } from "../results/plan.js";
import { Choose } from "../ui/fields.jsx";
import { chooseOptions, options } from "../view/options.js";
import { ConfigSettings } from "./config_settings.jsx";

const formats = computed(() => {
  const { title, targets } = chosen(catalog.schemes, options.value.scheme);
  /** @param {string} name */
  const groupOf = (name) => (targets.includes(name) ? "Router configs" : `Router configs that cannot carry ${title}`);
  return [
    ...catalog.formats.map((choice) => ({
      ...choice,
      group: choice.kind === "tables" ? "Routing tables" : groupOf(choice.name),
    })),
    ...catalog.writers.map((choice) => ({
      ...choice,
      name: `network:${choice.name}`,
      title: `Network as ${choice.title}`,
      group: "The network itself",
    })),
  ];
});

function Destinations() {
  const hasPrefixes = prefixChoices.value.length > 0;
  const disabled = Boolean(options.value.order);
  const scopes = [
    { name: "all", disabled, title: hasPrefixes ? "All routers, but no prefixes" : "All destinations" },
    ...(hasPrefixes ? [{ name: "prefixes", disabled, title: "All routers and prefixes" }] : []),
    { name: "one", title: `Only ${routerLabel(options.value.to ?? "")}` },
  ];
  const whole = hasPrefixes && options.value.prefixes ? "prefixes" : "all";
  const choose = (/** @type {string} */ name) =>
    batch(() => {
      forAll.value = name !== "one";
      if (hasPrefixes && forAll.value) chooseOptions({ prefixes: name === "prefixes" });
    });
  return <Choose label="Destinations" value={isForAll.value ? whole : "one"} choices={scopes} onChange={choose} />;
}

export function ExportSettings() {
  const setFormat = (/** @type {string} */ name) =>
    batch(() => {
      format.value = name;
      showing.value = { router: showing.value.router };
    });
  return (
    <div>
      <Choose label="Format" value={format.value} choices={formats.value} onChange={setFormat} />
      <p class="muted">
        {target.value?.summary ?? "Routers, links and positions, to open again here or in other tools."}
      </p>
      {isConfig.value && (
        <p>
          <span class={`badge ${target.value?.tested ? "good" : ""}`}>
            {target.value?.tested ? "Tested with real packets" : "Follows the manual; not run"}
          </span>
        </p>
      )}
      {target.value && <Destinations />}
      {isConfig.value && <ConfigSettings />}
    </div>
  );
}
