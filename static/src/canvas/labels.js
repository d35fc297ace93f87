// Places names and metrics so that none covers another. What finds no room waits for a closer zoom.

import { areaTitle } from "../document/areas.js";
import { neighboursIn } from "../document/operations.js";
import { routerById } from "../document/state.js";
import { distance, median } from "../plane.js";
import { ringedIn, ringRadius } from "./annotations.js";
import { areaPlaces } from "./areas.js";
import { radiusOf } from "./figures.js";
import { along, curveOf } from "./geometry.js";
import { LINK_LOOKS, palette } from "./looks.js";
import { textWidth } from "./marks.js";

/**
 * @import {Point} from "../document/types.js"
 * @import {Target} from "../view/state.js"
 * @import {Frame} from "./geometry.js"
 * @import {Mark, Text} from "./marks.js"
 * @import {Scene} from "./scene.js"
 * @typedef {Point & {halfWidth: number, halfHeight: number, owner?: string}} Box
 * @typedef {Text & Box & {target?: Target}} Label
 */

const CELL = 48;
const CROWDED_SCALE = 0.45;
const MOST_TRIED_FROM_AFAR = 500;
const LONGEST_NAME = 32;
const SHORTEST_LABELLED_LINK = 84;
/** Below, right, above, left, and the corners. */
const SIDES = [
  [0, 1],
  [1, 0],
  [0, -1],
  [-1, 0],
  [0.7, 0.7],
  [0.7, -0.7],
  [-0.7, 0.7],
  [-0.7, -0.7],
];

/** The boxes taken so far, in a grid. */
class Room {
  /** @type {Map<number, Box[]>} */
  #cells = new Map();

  /** @param {Box} box */
  #keys({ x, y, halfWidth, halfHeight }) {
    const keys = [];
    for (let column = Math.floor((x - halfWidth) / CELL); column * CELL <= x + halfWidth; column++) {
      for (let row = Math.floor((y - halfHeight) / CELL); row * CELL <= y + halfHeight; row++)
        keys.push(column * 1e6 + row);
    }
    return keys;
  }

  /** @param {Box} box @param {string} [except] The owner of a box that does not count. */
  isFree(box, except) {
    const overlaps = (/** @type {Box} */ other) =>
      (except === undefined || other.owner !== except) &&
      Math.abs(box.x - other.x) < box.halfWidth + other.halfWidth &&
      Math.abs(box.y - other.y) < box.halfHeight + other.halfHeight;
    return !this.#keys(box).some((key) => this.#cells.get(key)?.some(overlaps));
  }

  /** @param {Box} box */
  take(box) {
    for (const key of this.#keys(box)) this.#cells.get(key)?.push(box) ?? this.#cells.set(key, [box]);
  }
}

/** @param {Scene} scene @param {Frame} frame @param {string[]} urgent Routers to name whatever they cover. @returns {Label[]} */
export function placeLabels(scene, frame, urgent) {
  const [room, dots] = [new Room(), new Room()];
  for (const [id, { look, dimmed }] of scene.routers) {
    // In a crowd, the names in focus would otherwise find no room.
    if (dimmed && frame.scale < CROWDED_SCALE) continue;
    const radius = radiusOf(look, frame.scale);
    const box = { ...frame.at(id), halfWidth: radius, halfHeight: radius, owner: id };
    room.take(box);
    dots.take(box);
  }
  return [
    ...names(scene, frame, room, dots, urgent),
    ...linkTexts(scene, frame, room),
    ...areaNames(scene, frame, room),
  ];
}

/** @param {Scene} scene @param {Frame} frame @param {Room} room @param {Room} dots The routers alone. @param {string[]} urgent @returns {Label[]} */
function names(scene, frame, room, dots, urgent) {
  const neighbours = neighboursIn(scene.links.values());
  /** The names so far, with their air. In a crowd, a router within one is not worth trying. */
  const written = new Room();
  const ringed = new Set(ringedIn(scene));
  const isCrowded = frame.scale < CROWDED_SCALE;
  const named = [...routerById.value.values()].filter((router) => router.name).length;
  const ranked = [...scene.routers].map(([id, style]) => {
    const first = style.look === "destination" || urgent.includes(id);
    return { id, style, first, rank: (first ? 1e6 : 0) + (style.dimmed ? 0 : 1e5) + (neighbours.get(id)?.length ?? 0) };
  });

  return ranked
    .sort((one, other) => other.rank - one.rank)
    .slice(0, isCrowded ? MOST_TRIED_FROM_AFAR : undefined)
    .flatMap(({ id, style, first }) => {
      const { name } = routerById.value.get(id) ?? {};
      const isLit = scene.hasFocus && !style.dimmed;
      // From afar, bare ids among real names are noise.
      if (!name && named && isCrowded && !first && !isLit) return [];
      // Hundreds of faint names would hide the few that matter.
      if (isCrowded && scene.hasFocus && !isLit && !first) return [];
      if (isCrowded && !first && !isLit && !written.isFree({ ...frame.at(id), halfWidth: 0, halfHeight: 0 })) return [];
      const text = shortened(name || id) + (style.folded ? ` +${style.folded}` : "");
      const [size, weight] = [isCrowded && !first ? 11 : 12, first ? 650 : 480];
      const [centre, reach] = [
        frame.at(id),
        Math.max(radiusOf(style.look, frame.scale), ringed.has(id) ? ringRadius(frame.scale) : 0) + 3,
      ];
      const half = { halfWidth: textWidth(text, size, weight) / 2 + 1, halfHeight: size / 2 + 1 };
      const boxes = clearestSides(centre, (neighbours.get(id) ?? []).slice(0, 12).map(frame.at)).map(([dx, dy]) => ({
        x: centre.x + dx * reach + Math.sign(dx) * (half.halfWidth + (dy ? 1 : 0)),
        y: centre.y + dy * reach + Math.sign(dy) * half.halfHeight,
        ...half,
      }));
      const free = boxes.filter((candidate) => room.isFree(candidate));
      // A name close to another router would be read as that one's.
      const isClear = (/** @type {Box} */ { x, y }) =>
        dots.isFree({ x, y, halfWidth: half.halfWidth + 12, halfHeight: half.halfHeight + 10 }, id);
      const box = free.find(isClear) ?? free[0] ?? (first ? boxes[0] : null);
      if (!box) return [];
      const air = isCrowded && !isLit ? 14 : 1;
      for (const taken of [room, written])
        taken.take({ ...box, halfWidth: box.halfWidth + air, halfHeight: box.halfHeight + air });
      const ink = { fill: palette.value("text"), halo: palette.value("canvas"), opacity: style.dimmed ? 0.4 : 1 };
      return [{ ...box, ...ink, text, size, weight, target: { part: "routers", id } }];
    });
}

/** The sides of a router, those that its links leave clear first. @param {Point} centre @param {Point[]} others */
function clearestSides(centre, others) {
  const crowding = SIDES.map(([dx, dy], index) => {
    const cosines = others.map(
      (other) => (dx * (other.x - centre.x) + dy * (other.y - centre.y)) / (distance(centre, other) || 1),
    );
    // A name is wide, so above and below it meets links that a narrow one would miss.
    return Math.max(0.2, ...cosines) + (dx ? 0 : 0.12) + index * 0.012;
  });
  return [...SIDES.keys()].sort((one, other) => crowding[one] - crowding[other]).map((index) => SIDES[index]);
}

/** @param {Scene} scene @param {Frame} frame @param {Room} room @returns {Label[]} */
function linkTexts(scene, frame, room) {
  const lengths = [...scene.links.values()].map(({ a, b }) => distance(frame.at(a), frame.at(b)));
  // Figures on a few long links alone would be clutter, so they come when a typical link has room.
  if (frame.scale < 0.6 || median(lengths) < SHORTEST_LABELLED_LINK) return [];
  return [...scene.links].flatMap(([id, link]) => {
    const curve = curveOf(frame, link);
    const length = distance(curve.from, curve.to);
    if (link.dimmed || LINK_LOOKS[link.look].cross || length < 0.75 * SHORTEST_LABELLED_LINK) return [];
    const inset = Math.min(0.32, 46 / length);
    const shares = link.texts.length === 1 ? [0.5] : [inset, 1 - inset];
    const labels = link.texts.map((text, index) => ({
      ...along(curve, shares[index]),
      halfWidth: textWidth(text, 11, 500) / 2 + 3,
      halfHeight: 8,
      text,
      size: 11,
      weight: 500,
      fill: palette.value("muted"),
      halo: palette.value("canvas"),
      plate: true,
      target: /** @type {Target} */ ({ part: "links", id }),
    }));
    if (!labels.every((label) => room.isFree(label))) return [];
    for (const label of labels) room.take(label);
    return labels;
  });
}

/** @param {Scene} scene @param {Frame} frame @param {Room} room @returns {Label[]} */
function areaNames(scene, frame, room) {
  return areaPlaces(scene, frame).flatMap(({ area, places }) => {
    const text = shortened(areaTitle(area));
    const half = { halfWidth: textWidth(text, 12, 650) / 2 + 3, halfHeight: 8 };
    const box = places.map((place) => ({ ...place, ...half })).find((candidate) => room.isFree(candidate));
    if (!box) return [];
    room.take(box);
    return [{ ...box, text, size: 12, weight: 650, fill: palette.value("muted"), halo: palette.value("canvas") }];
  });
}

/** How far a name can reach to the side of one of these routers, in pixels. @param {import("../document/types.js").Router[]} routers */
export const nameReach = (routers) =>
  30 + Math.max(...routers.map(({ id, name }) => textWidth(shortened(name || id), 12, 650)));

/** @param {string} name */
function shortened(name) {
  const letters = [...name];
  return letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME - 1).join("")}…` : name;
}

/** Labels as marks. Text on a link gets a plate that hides the line. @param {(Label & {plate?: boolean})[]} labels @returns {Mark[]} */
export const labelMarks = (labels) =>
  labels.flatMap(
    /** @returns {Mark[]} */ (label) => {
      const { x, y, halfWidth, halfHeight, plate, halo } = label;
      const d = `M${x - halfWidth + 6} ${y - halfHeight}h${2 * halfWidth - 12}a6 8 0 0 1 0 16h${12 - 2 * halfWidth}a6 8 0 0 1 0 -16`;
      return plate
        ? [
            { d, fill: halo },
            { ...label, halo: undefined },
          ]
        : [label];
    },
  );
