// Who gained and lost cover by the last edit. The headline cannot show it when two routers swap.
import { useSignal } from "@preact/signals";
import { X } from "lucide-preact";
import { routerLabel } from "../document/state.js";
import { compareWith, editTotalsJob, LAST_EDIT, lastEdit } from "../results/changes.js";
import { counted, figure, listed } from "../text.js";
import { Button } from "../ui/buttons.jsx";
import { options } from "../view/options.js";
import { panel } from "../view/state.js";

export function LastEdit() {
  const dismissed = useSignal(/** @type {object | null} */ (null));
  const [edit, totals] = [lastEdit.value, editTotalsJob.result.value?.summary];
  if (!edit || edit === dismissed.value || !["plan", "advise"].includes(panel.value)) return null;
  const names = (/** @type {string[]} */ ids) => listed(ids.map(routerLabel), 3);
  const here = [
    ...(edit.lost.length ? [`${names(edit.lost)} lost cover`] : []),
    ...(edit.gained.length ? [`${names(edit.gained)} gained ${edit.lost.length ? "it" : "cover"}`] : []),
  ];
  const anywhere = totals && totals.lost + totals.gained > 0;
  if (!here.length && !anywhere) return null;
  return (
    <div class="last-edit" aria-live="polite">
      <span>
        {here.length > 0 && `Toward ${routerLabel(options.value.to ?? "")}: ${here.join("; ")}. `}
        {anywhere && (
          <span class="muted">
            In all, {counted(totals.lost, "pair")} lost cover and {figure(totals.gained)} gained it.
          </span>
        )}
      </span>
      <Button label="Review" onClick={() => compareWith(LAST_EDIT)} />
      <Button
        bare
        icon={X}
        label="Hide this note"
        onClick={() => {
          dismissed.value = edit;
        }}
      />
    </div>
  );
}
