// OSPF areas and IS-IS levels, as a link's `area` spells them.

/** @param {string} area */
export const isLevel = (area) => area === "L1" || area === "L2";

/** @param {string} name */
function usualSpelling(name) {
  if (/^l[12]$/i.test(name)) return name.toUpperCase();
  if (!/^\d+((\.\d+){3})?$/.test(name)) return name;
  return `${name.split(".").reduce((number, byte) => 256 * number + Number(byte), 0)}`;
}

/** The areas that a text names, with 0.0.0.1 as 1. @param {string | undefined} text */
export const areasOf = (text) => [
  ...new Set(text?.split(",").flatMap((name) => (name.trim() ? usualSpelling(name.trim()) : []))),
];

/** Those of them that are not the backbone. @param {string | undefined} text */
export const outerAreasOf = (text) => (text ? areasOf(text).filter((area) => area !== "0" && area !== "L2") : []);

/** @param {string} area */
export const areaTitle = (area) => (isLevel(area) ? `Level ${area[1]}` : `Area ${area}`);
