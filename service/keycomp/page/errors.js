// Showing each fault beside its cause: a setting, a row of the table, or the source.

import { byId, element } from "./dom.js";

export function clearErrors() {
  document.querySelectorAll("[data-error]").forEach((shown) => shown.remove());
  for (const control of document.querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
}

export function showError(error, fallback) {
  if (error.status === 401) byId("key-form").hidden = false;
  const faults = error.faults ?? [{ pointer: "", message: error.message }];
  const shown = faults.map((fault, index) => {
    const cause = causeOf(fault, error.status) ?? fallback;
    const message = element("p", { className: "error", id: `error-${index}`, role: "alert" }, fault.message);
    let holder = message;
    if (cause.tagName === "TR") {
      holder = element("tr", {}, element("td", { colSpan: cause.cells.length }, message));
      cause.after(holder);
    } else {
      cause.append(message);
      cause.closest("details")?.setAttribute("open", "");
      const control = cause.matches(".field") ? cause.querySelector("input, select, textarea") : null;
      control?.setAttribute("aria-invalid", "true");
      control?.setAttribute("aria-describedby", message.id);
    }
    holder.dataset.error = "";
    return holder;
  });
  shown[0].scrollIntoView({ block: "nearest" });
}

function causeOf(fault, status) {
  if (status === 401) return document.querySelector("[data-status]");
  const settings = [...document.querySelectorAll("[data-parameter]")];
  const candidates = [...document.querySelectorAll("[data-pointer]")]
    .filter((each) => !each.closest("[hidden]") && `${fault.pointer}/`.startsWith(`${each.dataset.pointer}/`))
    .sort((a, b) => b.dataset.pointer.length - a.dataset.pointer.length);
  return settings.find((each) => each.dataset.parameter === fault.parameter) ?? candidates[0];
}
