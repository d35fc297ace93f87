// A network's shape, small.

import { circle, xy } from "../canvas/marks.js";
import { placeOf } from "../document/state.js";
import { boundsOf } from "../plane.js";

/** @param {{topology: import("../document/types.js").Topology}} props */
export function Thumbnail({ topology: { routers, links } }) {
  const places = new Map(routers.map((router) => [router.id, placeOf(router)]));
  const { left, top, width, height } = boundsOf([...places.values()]);
  const dot = Math.max(width / 2, height, 300) / (16 + Math.sqrt(routers.length) * 6);
  const at = (/** @type {string} */ id) => xy(places.get(id) ?? { x: 0, y: 0 });
  return (
    <svg
      class="thumbnail"
      aria-hidden="true"
      viewBox={`${left - 3 * dot} ${top - 3 * dot} ${width + 6 * dot} ${height + 6 * dot}`}
    >
      <path
        d={links.map(({ a, b }) => `M${at(a)}L${at(b)}`).join("")}
        stroke="var(--faint)"
        vector-effect="non-scaling-stroke"
      />
      <path d={[...places.values()].map((place) => circle(place, dot)).join("")} fill="var(--covered)" />
    </svg>
  );
}
