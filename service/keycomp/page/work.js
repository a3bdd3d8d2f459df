// One action at a time, with its progress shown and a way to cancel it.

import { cancelCalls } from "./api.js";
import { byId } from "./dom.js";
import { clearErrors, showError } from "./errors.js";

let turn = 0;
let running = null;
let clock;

// Only the latest action may touch the page, or a slow answer would overwrite a newer one.
// `stale` names what must not stay in sight if it fails or is cut short.
export async function act(fallback, stale, action) {
  cancel();
  const own = ++turn;
  const current = async (promise) => {
    const result = await promise;
    if (own !== turn) throw new Error("overtaken");
    return result;
  };
  clearErrors();
  begin(stale);
  try {
    await action(current);
  } catch (error) {
    if (own !== turn) return;
    for (const id of stale) byId(id).hidden = true;
    showError(error, fallback());
  }
  end("");
}

function cancel() {
  turn += 1;
  cancelCalls();
  clearInterval(clock);
}

function begin(stale) {
  running = [...new Set([...(running ?? []), ...stale])];
  const started = Date.now();
  byId("status").textContent = "Working…";
  byId("seconds").textContent = "";
  byId("progress").hidden = false;
  byId("again").hidden = true;
  byId("results").setAttribute("aria-busy", "true");
  clock = setInterval(() => { byId("seconds").textContent = `${Math.round((Date.now() - started) / 1000)} s`; }, 1000);
}

function end(words) {
  running = null;
  clearInterval(clock);
  byId("status").textContent = words;
  byId("progress").hidden = true;
  byId("results").setAttribute("aria-busy", "false");
}

function cancelByHand() {
  if (!running) return;
  cancel();
  for (const id of running) byId(id).hidden = true;
  byId("again").hidden = !running.includes("results");
  end("Cancelled.");
  byId("again").focus();
}

byId("cancel").addEventListener("click", cancelByHand);
document.addEventListener("keydown", ({ key }) => key === "Escape" && cancelByHand());
