// Beside playback: what the marks of this step mean, and the algorithm's table.
import { groupRows } from "../canvas/annotations.js";
import { wholeScene } from "../canvas/scene.js";
import { linkLabel, routerLabel } from "../document/state.js";
import { frame } from "../results/playback.js";
import { figure, listed } from "../text.js";
import { Swatch } from "../ui/swatch.jsx";
import { TERMS } from "../ui/term.jsx";

/** @import {Sheet} from "../results/playback.js" */

function Key() {
  const { groups } = wholeScene.value;
  return groupRows(wholeScene.value).map((row, index) => {
    const { routers = [], links = [], meaning } = groups[index];
    const isExplained = groups[index + 1]?.meaning === meaning;
    return (
      <div class="key" key={row.label}>
        <p>
          <Swatch row={row} /> <b>{row.label}</b>{" "}
          {listed([...routers.map(routerLabel), ...links.map(linkLabel)], links.length ? 3 : 8)}
        </p>
        {meaning && !isExplained && <p class="muted">{meaning}</p>}
      </div>
    );
  });
}

/** @param {{sheet: Sheet}} props */
const Table = ({ sheet: { title, columns, rows, marked } }) => (
  <section class="working-sheet" aria-label="Working">
    <p class="muted">{title}</p>
    <table class="sheet">
      <thead>
        <tr>
          {columns.map((column, index) => (
            <th key={index} scope="col">
              {column}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(([name, ...cells], row) => (
          <tr key={row} aria-current={marked.includes(row)}>
            <th scope="row">{name}</th>
            {cells.map((cell, index) => (
              <td key={index}>{cell}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  </section>
);

export function Working() {
  const step = frame.value?.step;
  if (!step) return null;
  return (
    <>
      {step.sheet && <Table sheet={step.sheet} />}
      {(step.marks.length > 0 || step.bound !== null) && (
        <section aria-label="In this step">
          <Key />
          {step.bound !== null && (
            <div class="key">
              <p>
                <b>Bound</b> {figure(step.bound)}
              </p>
              <p class="muted">{TERMS.bound}</p>
            </div>
          )}
        </section>
      )}
    </>
  );
}
