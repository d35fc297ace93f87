// A moment of playback, and the order that the strip shows.
import { entry, routerLabel } from "../../document/state.js";
import { placesIn } from "../../results/ordering.js";
import { hopsOf } from "../../results/plan.js";
import { orient, restyle } from "./bare.js";
import { drawPlan, drawRepairs } from "./plans.js";

/**
 * @import {Plan} from "../../results/plan.js"
 * @import {Arrow, Step} from "../../results/playback.js"
 * @import {Scene} from "../scene.js"
 */

/** @param {Scene} scene @param {Plan} plan @param {Step} step */
export function drawStep(scene, plan, step) {
  const final = new Set(plan.order.slice(0, step.placed ?? 0));
  drawPlan(scene, plan, (router) => final.has(router));
  const covered = new Set(step.covered);
  const ordered = new Set(step.order);
  /** @param {string} router */
  const lookOf = (router) => {
    if (covered.has(router)) return "covered";
    if (ordered.size) return ordered.has(router) ? "uncovered" : "unplaced";
    return step.weight === null ? "plain" : "undecided";
  };
  for (const router of Object.keys(plan.tables)) {
    if (step.placed === null) restyle(scene, router, lookOf(router));
    for (const hop of hopsOf(plan, router)) {
      if (hop.role === "primary") orient(scene, hop.link, router, "primary");
      else if (final.has(router)) drawOnward(scene, plan, hop);
    }
  }
  for (const [link, from] of step.alternates) orient(scene, link, from, "alternate");
  // Beside the one path that a step is about, the others would be noise.
  if (!step.marks.some(({ arrows }) => arrows?.length)) drawRepairs(scene, plan, []);
  scene.tunnels = scene.tunnels.filter(({ from }) => final.has(from));
  scene.groups = step.marks;
  scene.tags = step.tags;
  scene.caption = `playback toward ${routerLabel(plan.destination)}`;
}

/** A detour is laid with its router, through others that are not placed yet. @param {Scene} scene @param {Plan} plan @param {{via: string, link: string}} hop */
function drawOnward(scene, plan, { via, link }) {
  const [next] = entry(entry(plan.ingress_tables, via), link) ?? [];
  if (!next) return;
  orient(scene, next.link, via, "detour");
  drawOnward(scene, plan, next);
}

/** @param {Scene} scene @param {Plan} plan @param {Arrow[]} cycle */
export function drawOrder(scene, plan, cycle) {
  scene.tags = Object.fromEntries([...placesIn(plan.order)].map(([router, place]) => [router, `${place}`]));
  if (cycle.length) scene.groups = [{ label: "The cycle that it would close", arrows: cycle, isFault: true }];
}
