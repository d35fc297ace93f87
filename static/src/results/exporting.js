// An export: its settings, a preview of it, and the download.
import { computed, effect, signal } from "@preact/signals";
import { catalog, chosen } from "../catalog.js";
import { routerById, topology } from "../document/state.js";
import { Job } from "../sync/job.js";
import { download, fileStem } from "../view/download.js";
import { forEveryDestination, options } from "../view/options.js";
import { dialog } from "../view/state.js";
import { onDemand } from "./on_demand.js";

/**
 * @typedef {{paths: string[], routers: Record<string, string[]>, router: string | null, warnings: string[],
 *   files: {path: string, text: string, truncated: boolean}[]}} Preview
 */

/** A format of the catalog, or "network:" and the name of a topology writer. */
export const format = signal("text");
export const forAll = signal(true);
/** A person's own order is for one destination, and must not be lost on the way out. */
export const isForAll = computed(() => forAll.value && !options.value.order);
export const exportOptions = signal(catalog.exportDefaults);
/** Whose files, or which other file, the preview shows. */
export const showing = signal(/** @type {{router?: string, path?: string}} */ ({}));

export const writer = computed(() => catalog.writers.find(({ name }) => `network:${name}` === format.value));
export const isConfig = computed(() => !writer.value && chosen(catalog.formats, format.value).kind === "configs");

const request = computed(() => {
  if (dialog.value !== "export" || writer.value) return null;
  const plan = {
    topology: topology.value,
    options: isForAll.value ? forEveryDestination(options.value) : options.value,
  };
  return { ...plan, format: format.value, export: isConfig.value ? exportOptions.value : {} };
});

/** @type {Job<Preview>} */
export const previewJob = new Job("export-preview", () => {
  const { router = "", path } = isConfig.value ? showing.value : {};
  return request.value && { ...request.value, path, router: routerById.value.has(router) ? router : null };
});

/** @type {Job<{text: string, warnings: string[]}>} */
export const networkJob = new Job("convert", () =>
  dialog.value === "export" && writer.value
    ? { files: [{ text: JSON.stringify(topology.value) }], output_format: writer.value.name }
    : null,
);

/** @type {ReturnType<typeof onDemand<{name: string, base64: string}>>} */
export const zipJob = onDemand(
  "export-zip",
  () => (isConfig.value ? request.value : null),
  () => false,
);
/** @type {ReturnType<typeof onDemand<{files: Record<string, string>}>>} */
export const tablesJob = onDemand(
  "export",
  () => (isConfig.value ? null : request.value),
  () => false,
);

const stem = () => fileStem(topology.peek().name ?? "");

effect(() => {
  const zip = zipJob.result.value;
  if (zip)
    download(
      zip.name,
      Uint8Array.from(atob(zip.base64), (letter) => letter.charCodeAt(0)),
    );
});
effect(() => {
  for (const [path, text] of Object.entries(tablesJob.result.value?.files ?? {})) download(`${stem()}-${path}`, text);
});

export function downloadExport() {
  if (writer.value) return download(stem() + writer.value.suffix, networkJob.result.value?.text ?? "");
  const job = isConfig.value ? zipJob : tablesJob;
  job.run();
  if (job.status.value !== "running") job.retry();
}
