// The frame of every dialog.
import { X } from "lucide-preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { dialog } from "../view/state.js";
import { Button } from "./buttons.jsx";
import { Notices } from "./notices.jsx";

/** @import {ComponentChildren} from "preact" */

export function closeDialog() {
  dialog.value = null;
}

/** @param {{title: string, size?: "small" | "large", tall?: boolean, footer?: ComponentChildren, children: ComponentChildren}} props */
export function Modal({ title, size, tall, footer, children }) {
  const element = useRef(/** @type {HTMLDialogElement | null} */ (null));
  useLayoutEffect(() => {
    const modal = /** @type {HTMLDialogElement} */ (element.current);
    modal.showModal();
    /** @type {HTMLElement} */ (modal.querySelector("[data-first]") ?? modal).focus();
    modal.addEventListener("mousedown", ({ target }) => target === modal && closeDialog());
    return () => modal.close();
  }, []);
  return (
    <dialog
      ref={element}
      class={["modal", size, tall && "tall"].filter(Boolean).join(" ")}
      aria-labelledby="modal-title"
      tabIndex={-1}
      onCancel={closeDialog}
    >
      <div class="modal-head">
        <h2 id="modal-title">{title}</h2>
        <Button bare icon={X} label="Close" onClick={closeDialog} />
      </div>
      <div class="modal-body">{children}</div>
      {footer && <div class="modal-foot">{footer}</div>}
      <Notices />
    </dialog>
  );
}
