// What the server put in the page: the choices for the menus, and their defaults.
import { listed } from "./text.js";

/**
 * @typedef {{name: string, title: string, summary: string}} Choice
 * @typedef {Choice & Record<"optimises" | "usesAlgorithm" | "takesStretch" | "boundIsCeiling", boolean> &
 *   {needs: string[]}} Scheme `needs` is what it asks of a router, in words.
 * @typedef {object} Catalog
 * @property {Record<string, any>} defaults
 * @property {(Choice & {shares: boolean})[]} trees `shares`: every equal-cost next hop is a primary.
 * @property {Choice[]} algorithms
 * @property {Scheme[]} schemes
 * @property {string} paperScheme The one whose order the algorithms choose.
 * @property {string} baselineScheme The one that it is measured against.
 * @property {Record<string, string>} causes The title of each cause for being uncovered.
 * @property {Record<string, string>} terms What some words mean.
 * @property {Choice[]} readers
 * @property {(Choice & {suffix: string})[]} writers
 * @property {(Choice & {kind: "tables" | "configs", tested: boolean})[]} formats
 * @property {Record<string, any>} exportDefaults
 * @property {string | null} start The saved network that the server was started with.
 */

/** @type {Catalog} */
export const catalog = JSON.parse(document.getElementById("boot")?.textContent ?? "");

/** @template {Choice} T @param {T[]} choices @param {string} name */
export const chosen = (choices, name) => choices.find((choice) => choice.name === name) ?? choices[0];

/** @param {string} name */
export const schemeTitle = (name) => chosen(catalog.schemes, name).title;

/** The tree that routes as an IGP does. */
export const igpTree = () => catalog.trees.find(({ shares }) => shares)?.name;

/** What a scheme asks of a router. @param {Scheme} scheme */
export const demandsOf = ({ needs }) => `Needs ${needs.length ? listed(needs) : "only ranked next hops"}.`;
