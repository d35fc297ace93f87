// Actions that find the way in a large network.
import { Focus, FoldVertical, ScanSearch, Waypoints } from "lucide-preact";
import { scene } from "../canvas/scene.js";
import { zoomTo } from "../canvas/stage.js";
import { linkById } from "../document/state.js";
import { focus, foldsStubs, setFocus } from "../view/focus.js";
import { selection, soleTarget } from "../view/state.js";
import { hasRouters, hasSelection } from "./drawing.js";
import { action } from "./registry.js";

const group = "View";

export const zoomToSelection = action({
  label: "Zoom to the selection",
  group,
  icon: ScanSearch,
  keys: ["Z"],
  available: hasSelection,
  run() {
    const links = selection.value.links.flatMap((id) => linkById.value.get(id) ?? []);
    zoomTo(new Set([...selection.value.routers, ...links.flatMap(({ a, b }) => [a, b])]));
  },
});

export const focuses = /** @type {const} */ ([
  ["neighbourhood", Focus, "B"],
  ["path", Waypoints, "Shift+B"],
]).map(([extent, icon, key]) => {
  const checked = () => focus.value?.router === selection.value.routers[0] && focus.value?.extent === extent;
  return action({
    label: `Dim all but its ${extent}`,
    group,
    icon,
    keys: [key],
    available: () => soleTarget()?.part === "routers",
    checked,
    run() {
      if (checked()) return setFocus(null);
      setFocus({ router: selection.value.routers[0], extent });
      zoomTo([...scene.value.routers].flatMap(([id, { dimmed }]) => (dimmed ? [] : id)));
    },
  });
});

export const clearFocus = action({
  label: "Dim nothing",
  group,
  available: () => focus.value,
  run: () => setFocus(null),
});

export const foldStubs = action({
  label: "Fold single-homed routers",
  group,
  icon: FoldVertical,
  keys: ["U"],
  available: hasRouters,
  checked: () => foldsStubs.value,
  run() {
    foldsStubs.value = !foldsStubs.value;
  },
});
