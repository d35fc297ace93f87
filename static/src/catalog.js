// What the server put in the page: the choices for the menus, and their defaults.

/**
 * @typedef {{name: string, title: string, summary: string}} Choice
 * @typedef {object} Catalog
 * @property {Record<string, any>} defaults
 * @property {Choice[]} trees
 * @property {Choice[]} algorithms
 * @property {(Choice & {optimises: boolean, usesAlgorithm: boolean})[]} schemes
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
