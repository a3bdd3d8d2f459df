// Calls to the public API. The key lives in the form alone, and goes when the tab closes.

export const ROUTES = {
  comparison: { answer: "v1/evaluation", report: "v1/report" },
  link: { answer: "v1/link", report: "v1/link/report" },
  budget: { answer: "v1/budget", report: "v1/budget/report" },
};

export class Refusal extends Error {
  constructor(status, faults, layouts) {
    super(faults[0].message);
    this.status = status;
    this.faults = faults;
    this.layouts = layouts;
  }
}

let calls = new AbortController();

// The service stops a heavy call whose connection closes.
export function cancelCalls() {
  calls.abort();
  calls = new AbortController();
}

export async function call(path, body, query = {}) {
  const key = document.getElementById("key").value.trim();
  const given = new URLSearchParams(Object.entries(query).filter(([, value]) => value)).toString();
  let response;
  try {
    response = await fetch(given ? `${path}?${given}` : path, {
      method: body === undefined ? "GET" : "POST",
      body,
      signal: body === undefined ? undefined : calls.signal,
      headers: key ? { "X-API-Key": key } : {},
    });
  } catch {
    throw new Refusal(0, [{ pointer: "", message: "The service cannot be reached, or the file has changed on disk." }]);
  }
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  const unknown = [{ pointer: "", message: `The service answered ${response.status}.` }];
  throw new Refusal(response.status, problem.errors?.length ? problem.errors : unknown, problem.layouts);
}
