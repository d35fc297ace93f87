// A bar chart whose rows can be chosen.
import { figure } from "../text.js";
import { Bar, usePaged } from "../ui/feedback.jsx";

/**
 * @param {{rows: {label: string, value: number, text?: string, detail?: string, kind?: string,
 *   pressed?: boolean, choose(): unknown}[], page: number,
 *   most?: number, kind?: string}} props
 */
export function Ranking({ rows, page, most = rows.reduce((highest, { value }) => Math.max(highest, value), 0), kind }) {
  const { shown, more } = usePaged(rows, page);
  return (
    <>
      <ul class="ranking">
        {shown.map(({ label, value, text, detail, pressed, choose, kind: own = kind }, index) => (
          <li key={index}>
            <button type="button" aria-pressed={pressed} onClick={choose}>
              <span>{label}</span>
              <span class="figure">{text ?? figure(value)}</span>
              {detail && <small class="muted">{detail}</small>}
              <Bar part={value} whole={most} kind={own} />
            </button>
          </li>
        ))}
      </ul>
      {more}
    </>
  );
}
