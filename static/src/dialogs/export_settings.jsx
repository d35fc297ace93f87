// The format of an export, and how its routers are addressed.
import { batch } from "@preact/signals";
import { catalog, chosen } from "../catalog.js";
import { routerLabel } from "../document/state.js";
import { exportOptions, forAll, format, isConfig, isForAll, showing, writer } from "../results/exporting.js";
import { Choose, Field } from "../ui/fields.jsx";
import { asText, asWhole } from "../ui/parsing.js";
import { options } from "../view/options.js";

const FORMATS = [
  ...catalog.formats.map((choice) => ({
    ...choice,
    group: choice.kind === "tables" ? "Routing tables" : "Router configs",
  })),
  ...catalog.writers.map((choice) => ({
    ...choice,
    name: `network:${choice.name}`,
    title: `Network as ${choice.title}`,
    group: "The network itself",
  })),
];

/** @param {string} name @param {unknown} value */
function set(name, value) {
  exportOptions.value = { ...exportOptions.value, [name]: value ?? catalog.exportDefaults[name] };
}

/** @param {{name: string, label: string, placeholder?: string, parse?(typed: string): unknown}} props */
const Setting = ({ name, parse = asText, ...others }) => (
  <Field text={`${exportOptions.value[name]}`} parse={parse} onCommit={(value) => set(name, value)} {...others} />
);

/** @param {{name: string, label: string, choices: [unknown, string][]}} props */
const Pick = ({ name, label, choices }) => (
  <Choose
    label={label}
    value={JSON.stringify(exportOptions.value[name])}
    onChange={(value) => set(name, JSON.parse(value))}
    choices={choices.map(([value, title]) => ({ name: JSON.stringify(value), title }))}
  />
);

const Addressing = () => (
  <>
    <div class="fields">
      <Pick
        name="family"
        label="Address family"
        choices={[
          ["auto", "Automatic"],
          ["ipv4", "IPv4"],
          ["ipv6", "IPv6"],
          ["both", "Both"],
        ]}
      />
      <Setting name="distance" label="Base distance" parse={asWhole(1, 253)} />
      <Setting name="loopback_pool" label="IPv4 loopback pool" />
      <Setting name="link_pool" label="IPv4 link pool" />
      <Setting name="loopback_pool6" label="IPv6 loopback pool" />
      <Setting name="link_pool6" label="IPv6 link pool" />
    </div>
    <details>
      <summary>Subnets and interfaces</summary>
      <div class="fields">
        <Pick
          name="link_prefix"
          label="IPv4 subnets"
          choices={[
            [31, "/31"],
            [30, "/30"],
          ]}
        />
        <Pick
          name="link_prefix6"
          label="IPv6 subnets"
          choices={[
            [127, "/127"],
            [126, "/126"],
            [64, "/64"],
          ]}
        />
        <Setting name="interface_prefix" label="Interface prefix" placeholder="The target’s" />
        <Pick
          name="interface_numbers"
          label="Interface numbers"
          choices={[
            ["link", "By link"],
            ["consecutive", "From 1"],
          ]}
        />
        <Pick
          name="keep_addresses"
          label="Given addresses"
          choices={[
            [true, "Keep"],
            [false, "Replace"],
          ]}
        />
        <Pick
          name="keep_interfaces"
          label="Given interfaces"
          choices={[
            [true, "Keep"],
            [false, "Replace"],
          ]}
        />
      </div>
    </details>
  </>
);

export function ExportSettings() {
  const target = !writer.value && chosen(catalog.formats, format.value);
  const scopes = [
    { name: "all", disabled: Boolean(options.value.order), title: "All destinations" },
    { name: "one", title: `Only ${routerLabel(options.value.to ?? "")}` },
  ];
  const setFormat = (/** @type {string} */ name) =>
    batch(() => {
      format.value = name;
      showing.value = { router: showing.value.router };
    });
  return (
    <div>
      <Choose label="Format" value={format.value} choices={FORMATS} onChange={setFormat} />
      <p class="muted">
        {target ? target.summary : "Routers, links and positions, to open again here or in other tools."}
      </p>
      {target && isConfig.value && (
        <p>
          <span class={`badge ${target.tested ? "good" : ""}`}>
            {target.tested ? "Tested with real packets" : "Follows the manual; not run"}
          </span>
        </p>
      )}
      {target && (
        <Choose
          label="Destinations"
          value={isForAll.value ? "all" : "one"}
          choices={scopes}
          onChange={(name) => {
            forAll.value = name === "all";
          }}
        />
      )}
      {isConfig.value && <Addressing />}
    </div>
  );
}
