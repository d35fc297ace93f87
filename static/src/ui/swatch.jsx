// The sample of a look, as the legend shows it.
import { shapeAttributes } from "../canvas/marks.js";

/** @param {{row: {width: number, shapes(start: import("../plane.js").Point): import("../canvas/marks.js").Shape[]}}} props */
export const Swatch = ({ row: { width, shapes } }) => (
  <svg width={width} height="18" aria-hidden="true">
    {shapes({ x: 0, y: 9 }).map((shape, index) => (
      <path key={index} {...shapeAttributes(shape)} />
    ))}
  </svg>
);
