// Routers, links and their decorations as marks: for the legend, for exported pictures, and over the canvas.

import { toward } from "../plane.js";
import { along, curveOf } from "./geometry.js";
import {
  arrowLength,
  CROWDED,
  DIMMED,
  FULL_RADIUS,
  GROUP_COLOURS,
  LINK_LOOKS,
  palette,
  RING_WIDTH,
  ROUTER_LOOKS,
} from "./looks.js";
import { circle, cross, polygon, xy } from "./marks.js";

/**
 * @import {Point} from "../document/types.js"
 * @import {Curve, Frame} from "./geometry.js"
 * @import {Shape} from "./marks.js"
 * @import {LinkStyle, Scene} from "./scene.js"
 */

/** @param {string} look @param {number} scale */
export function radiusOf(look, scale) {
  const { size = 1, leastScale = 0 } = ROUTER_LOOKS[look];
  return FULL_RADIUS * size * Math.max(scale, leastScale);
}

/** That of the ring round a marked router. @param {number} scale */
export const ringRadius = (scale) => FULL_RADIUS * scale * 1.3 + 3;

/** @param {Point} centre @param {string} name @param {number} scale @returns {Shape} */
export function routerShape(centre, name, scale) {
  const [{ corners, fill, ring, dashed }, radius, colour] = [ROUTER_LOOKS[name], radiusOf(name, scale), palette.value];
  const points = corners?.flatMap((x, index) =>
    index % 2 ? [] : [{ x: centre.x + x * radius, y: centre.y + corners[index + 1] * radius }],
  );
  return {
    d: points ? polygon(points) : circle(centre, radius),
    fill: colour(fill),
    ...(ring && { stroke: colour(ring), width: RING_WIDTH * scale, dash: dashed ? [3 * scale, 2 * scale] : undefined }),
  };
}

/** @param {Curve} curve Ending at the routers' rims. @param {LinkStyle} style @param {number} scale @returns {Shape[]} */
export function linkShapes({ from, control, to }, { look, toA, toB }, scale) {
  const [{ width, dash, colour: ink }, colour] = [LINK_LOOKS[look], palette.value];
  const length = arrowLength(width) * scale;
  /** @param {Point} tip @param {string | undefined} role @returns {Shape[]} */
  const head = (tip, role) => {
    if (!role) return [];
    const base = toward(tip, control, length);
    const [dx, dy] = [(base.y - tip.y) / 2, (tip.x - base.x) / 2];
    const d = polygon([tip, { x: base.x + dx, y: base.y + dy }, { x: base.x - dx, y: base.y - dy }]);
    const tint = colour(LINK_LOOKS[role].colour);
    return [
      LINK_LOOKS[role].hollow ? { d, fill: colour("canvas"), stroke: tint, width: 1.8 * scale } : { d, fill: tint },
    ];
  };
  const [start, end] = [toward(from, control, toA ? 0.8 * length : 0), toward(to, control, toB ? 0.8 * length : 0)];
  const line = { d: `M${xy(start)}Q${xy(control)} ${xy(end)}`, stroke: colour(ink), width: width * scale };
  return [{ ...line, dash: dash?.map((part) => part * scale) }, ...head(from, toA), ...head(to, toB)];
}

/** @param {Point} centre @param {number} scale @returns {Shape[]} */
export function crossShapes(centre, scale) {
  const d = cross(centre, 6 * Math.max(scale, 0.75));
  return [
    { d, stroke: palette.value("canvas"), width: 6 },
    { d, stroke: palette.value("text"), width: 2.4 },
  ];
}

/** What Cytoscape draws on the canvas. @param {Scene} scene @param {Frame} frame @returns {Shape[]} */
export function networkShapes(scene, frame) {
  const layers = Object.keys(LINK_LOOKS);
  const fade = (/** @type {{dimmed?: boolean}} */ { dimmed }) => (dimmed ? { opacity: DIMMED } : {});
  const rim = (/** @type {string} */ router, /** @type {Point} */ control) =>
    toward(frame.at(router), control, radiusOf(scene.routers.get(router)?.look ?? "plain", frame.scale) + frame.scale);
  const lines = [...scene.links.values()]
    .sort((one, other) => layers.indexOf(one.look) - layers.indexOf(other.look))
    .flatMap((link) => {
      const { control } = curveOf(frame, link);
      const isPale = frame.scale < CROWDED.scale && CROWDED.looks.includes(link.look);
      const shapes = linkShapes(
        { from: rim(link.a, control), control, to: rim(link.b, control) },
        isPale ? { look: link.look } : link,
        frame.scale,
      );
      const pale = isPale ? { opacity: CROWDED.opacity, dash: undefined } : {};
      return shapes.map((shape) => ({ ...shape, ...pale, ...fade(link) }));
    });
  const dots = [...scene.routers].map(([id, style]) => ({
    ...routerShape(frame.at(id), style.look, frame.scale),
    ...fade(style),
  }));
  return [...lines, ...dots];
}

/** What is drawn over the network: rings round marked groups, routers that must not shrink, and crosses. @param {Scene} scene @param {Frame} frame @returns {Shape[]} */
export function decorations(scene, frame) {
  const crossed = [
    ...[...scene.routers].filter(([, { look }]) => ROUTER_LOOKS[look].cross).map(([id]) => frame.at(id)),
    ...[...scene.links.values()]
      .filter(({ look }) => LINK_LOOKS[look].cross)
      .map((link) => along(curveOf(frame, link), 0.5)),
  ];
  const rings = scene.groups.map((group, index) => ({
    d: group.map((id) => circle(frame.at(id), ringRadius(frame.scale))).join(""),
    stroke: palette.value(GROUP_COLOURS[index % GROUP_COLOURS.length]),
    width: 2.5,
    dash: [[], [5, 3], [2, 2], [9, 3, 2, 3]][index % 4],
  }));
  const landmarks = [...scene.routers]
    .filter(([, { look }]) => frame.scale < (ROUTER_LOOKS[look].leastScale ?? 0))
    .map(([id, { look }]) => ({
      ...routerShape(frame.at(id), look, frame.scale),
      stroke: palette.value("canvas"),
      width: 1.5,
    }));
  return [...rings, ...landmarks, ...crossed.flatMap((centre) => crossShapes(centre, frame.scale))];
}

export const SWATCH_WIDTH = { router: 18, link: 28 };

/** The legend's rows, each drawn with its left end at the given point. @param {Scene} scene */
export function legendOf(scene) {
  const routerLooks = new Set([...scene.routers.values()].map(({ look }) => look));
  const linkLooks = new Set([...scene.links.values()].flatMap(({ look, toA, toB }) => [look, toA, toB]));
  const routers = Object.entries(ROUTER_LOOKS).filter(([name]) => routerLooks.has(name));
  // A plain line needs no key, and neither does a look that the routers' row has explained.
  const links = Object.entries(LINK_LOOKS).filter(
    ([name]) => linkLooks.has(name) && !["plain", "bare"].includes(name) && !routerLooks.has(name),
  );
  const marked = {
    label: scene.groups.length > 1 ? "Sets in this step" : "Marked",
    width: SWATCH_WIDTH.router,
    shapes: (/** @type {Point} */ { x, y }) => [
      { d: circle({ x: x + SWATCH_WIDTH.router / 2, y }, 7), stroke: palette.value(GROUP_COLOURS[0]), width: 2 },
    ],
  };
  return [
    ...(scene.groups.some((group) => group.length) ? [marked] : []),
    ...routers.map(([name, look]) => ({
      label: look.label,
      width: SWATCH_WIDTH.router,
      shapes: (/** @type {Point} */ { x, y }) => {
        const centre = { x: x + SWATCH_WIDTH.router / 2, y };
        return [
          routerShape(centre, name, Math.min(0.58, 0.8 / (look.size ?? 1))),
          ...(look.cross ? crossShapes(centre, 0) : []),
        ];
      },
    })),
    ...links
      .sort(([one], [other]) => Number(other === "primary") - Number(one === "primary"))
      .map(([name, look]) => ({
        label: look.label,
        width: SWATCH_WIDTH.link,
        shapes: (/** @type {Point} */ { x, y }) => {
          const curve = {
            from: { x, y },
            control: { x: x + SWATCH_WIDTH.link / 2, y },
            to: { x: x + SWATCH_WIDTH.link, y },
          };
          const line = linkShapes(curve, { look: name, toB: look.arrow ? name : undefined }, 0.8);
          return [...line, ...(look.cross ? crossShapes(curve.control, 0) : [])];
        },
      })),
  ];
}
