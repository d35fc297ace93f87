// What to send, and what links without a capacity can take.
import { topology } from "../document/state.js";
import { uniformDemand, usualCapacity } from "../results/traffic.js";
import { counted } from "../text.js";
import { Field } from "../ui/fields.jsx";
import { asCapacity } from "../ui/parsing.js";

export function TrafficFields() {
  const demands = topology.value.demands?.length ?? 0;
  return (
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
  );
}
