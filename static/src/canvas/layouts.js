// Ways to arrange all routers at once. Each returns their new places.
import cytoscape from "cytoscape";
import { neighboursIn } from "../document/operations.js";
import { links, placeOf, routers } from "../document/state.js";
import { distance, median } from "../plane.js";
import { locatedRouters } from "./map.js";
import { elementId } from "./stage.js";

/**
 * @import {Point} from "../document/types.js"
 * @import {Plan} from "../results/plan.js"
 */

const LINK_LENGTH = 120;
/** Past this many routers the spring phase would hold the page up for many seconds, so the spectral one stands alone. */
const MOST_FOR_SPRINGS = 700;

/** @returns {Promise<Map<string, Point>>} */
export async function forceLayout() {
  const { default: fcose } = await import("cytoscape-fcose");
  cytoscape.use(fcose);
  const node = (/** @type {string} */ id) => elementId("routers", id);
  const elements = [
    ...routers.value.map(({ id }) => ({ data: { id: node(id) } })),
    ...links.value.map(({ id, a, b }) => ({ data: { id: elementId("links", id), source: node(a), target: node(b) } })),
  ];
  const scratch = cytoscape({ headless: true, styleEnabled: true, elements });
  const quality = routers.value.length > MOST_FOR_SPRINGS ? "draft" : "default";
  const settings = {
    name: "fcose",
    quality,
    animate: false,
    fit: false,
    idealEdgeLength: () => 90,
    nodeRepulsion: () => 20_000,
  };
  scratch.layout(settings).run();
  const places = new Map(routers.value.map(({ id }) => [id, { ...scratch.getElementById(node(id)).position() }]));
  scratch.destroy();
  return places;
}

/** The destination on top, and each router centred over those that route through it. @param {Plan} plan */
export function treeLayout({ owners, tables, unreachable }) {
  const children = Map.groupBy(Object.keys(tables), (router) => tables[router][0].via);
  /** @type {Map<string, Point>} */
  const places = new Map();
  const stack = [...unreachable, ...owners].map((id) => ({ id, y: 0 }));
  let column = 0;
  for (let next = stack.pop(); next; next = stack.pop()) {
    const below = children.get(next.id) ?? [];
    places.set(next.id, { x: below.length ? 0 : column++ * 0.8 * LINK_LENGTH, y: next.y });
    for (const id of below.toReversed()) stack.push({ id, y: next.y + LINK_LENGTH });
  }
  for (const [id, place] of [...places].reverse()) {
    const xs = children.get(id)?.map((child) => places.get(child)?.x ?? 0);
    if (xs) place.x = (xs[0] + xs[xs.length - 1]) / 2;
  }
  return places;
}

/** Successive turns never point the same way. @param {Point} centre @param {number} reach @param {number} turn */
const beside = ({ x, y }, reach, turn) => ({
  x: x + reach * Math.cos(2.4 * turn),
  y: y + reach * Math.sin(2.4 * turn),
});

/** Routers at their longitude and latitude. Those that share one fan out, and those without go beside their neighbours. */
export function geographicLayout() {
  const onMap = new Map(locatedRouters.value.map(({ router, onMap }) => [router.id, onMap]));
  const lengths = links.value.flatMap(({ a, b }) => {
    const [from, to] = [onMap.get(a), onMap.get(b)];
    return (from && to && distance(from, to)) || [];
  });
  const scale = LINK_LENGTH / (median(lengths) || 1);
  const places = new Map([...onMap].map(([id, { x, y }]) => [id, { x: x * scale, y: y * scale }]));
  for (const town of Map.groupBy(places.keys(), (id) => JSON.stringify(places.get(id))).values()) {
    for (const [index, id] of town.entries())
      places.set(id, beside(places.get(id) ?? { x: 0, y: 0 }, 30 * Math.sqrt(index), index));
  }
  const neighbours = neighboursIn(links.value);
  // A Map's iteration takes in what is added on the way, which makes this breadth first.
  for (const [id, place] of places) {
    for (const neighbour of neighbours.get(id) ?? []) {
      if (!places.has(neighbour)) places.set(neighbour, beside(place, 50, places.size));
    }
  }
  return new Map(routers.value.map((router) => [router.id, places.get(router.id) ?? placeOf(router)]));
}
