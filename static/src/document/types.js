// The shapes of what is edited and saved. They mirror the server's models.

/**
 * @typedef {{prefix: string, metric?: number, area?: string}} Prefix
 *
 * @typedef {object} Router
 * @property {string} id
 * @property {string} [name]
 * @property {number} [weight]
 * @property {number} [x]
 * @property {number} [y]
 * @property {number} [longitude]
 * @property {number} [latitude]
 * @property {string} [loopback]
 * @property {string} [loopback6]
 * @property {(Prefix | string)[]} [prefixes]
 * @property {boolean} [transit]
 * @property {boolean} [attached]
 * @property {string[]} [leaks]
 *
 * @typedef {object} Link
 * @property {string} id
 * @property {string} a
 * @property {string} b
 * @property {number} [metric]
 * @property {number} [reverse_metric]
 * @property {string[]} [groups]
 * @property {string} [area]
 * @property {number} [capacity]
 * @property {string} [a_interface]
 * @property {string} [b_interface]
 * @property {string} [a_address]
 * @property {string} [b_address]
 * @property {string} [a_address6]
 * @property {string} [b_address6]
 *
 * @typedef {object} Topology
 * @property {string} format
 * @property {string} [name]
 * @property {string} [description]
 * @property {Router[]} routers
 * @property {Link[]} links
 * @property {Record<string, Record<string, string>>} [trees]
 * @property {{source: string, target: string, amount: number}[]} [demands]
 *
 * @typedef {object} Options
 * @property {string | null} to
 * @property {boolean} prefixes
 * @property {string} tree
 * @property {string} scheme
 * @property {string} algorithm
 * @property {number} depth
 * @property {number} time_limit
 * @property {number | null} max_stretch
 * @property {string[] | null} order A person's own, toward `to`.
 *
 * @typedef {{topology: Topology, options: Partial<Options>}} Doc
 * @typedef {import("../plane.js").Point} Point
 * @typedef {{routers: string[], links: string[]}} Selection
 */

export {};
