// The report to hand over, written by the server and saved as one file.
import { useSignalEffect } from "@preact/signals";
import { FileText } from "lucide-preact";
import { networkName } from "../document/state.js";
import { handoverJob, handoverRequest, requestHandover } from "../results/studies.js";
import { Button } from "../ui/buttons.jsx";
import { JobState } from "../ui/feedback.jsx";
import { download, fileStem } from "../view/download.js";

export function Handover() {
  useSignalEffect(() => {
    const html = handoverJob.result.value?.html;
    if (!html) return;
    download(`${fileStem(networkName.peek())}-report.html`, html);
    handoverRequest.value = null;
  });
  return (
    <section>
      <div class="row ends">
        <p class="muted">Findings, map, failures, load and advice, in one file that prints well.</p>
        <Button
          kind="outlined"
          icon={FileText}
          label="Full report"
          disabled={handoverJob.status.value === "running"}
          onClick={requestHandover}
        />
      </div>
      <JobState job={handoverJob} activity="Writing the report" />
    </section>
  );
}
