// The floating messages.
import { X } from "lucide-preact";
import { attempt, dismiss, notices } from "../view/notices.js";
import { Button } from "./buttons.jsx";

export const Notices = () => (
  <div class="notices" role="status">
    {notices.value.map((notice) => (
      <div class="notice" key={notice}>
        <span>{notice.text}</span>
        {notice.action && (
          <Button
            kind="outlined"
            label={notice.action.label}
            onClick={() => {
              dismiss(notice);
              attempt(() => notice.action?.run());
            }}
          />
        )}
        <Button bare icon={X} label="Dismiss" onClick={() => dismiss(notice)} />
      </div>
    ))}
  </div>
);
