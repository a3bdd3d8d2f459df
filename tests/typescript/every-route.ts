// A portal's client, generated from openapi.json, on every route. It prints the routes that it called.

import assert from "node:assert/strict";
import createClient from "openapi-fetch";
import type { components, paths } from "./keycomp.js";

type Schemas = components["schemas"];

const client = createClient<paths>({ baseUrl: process.argv[2] });
client.use({ onRequest: ({ schemaPath }) => void console.log(schemaPath) });

async function answer<T>(call: Promise<{ data?: T; error?: Schemas["Problem"] }>): Promise<T> {
  const { data, error } = await call;
  assert(data !== undefined, error?.detail);
  return data;
}

function assertNear(actual: number | undefined, expected: number): void {
  assert(Math.abs((actual ?? NaN) - expected) < 1e-12, `${actual} is not ${expected}`);
}

const result = (lab: string, value: number) => ({ lab, value, standard_uncertainty: 1 });
const body = { results: [result("A", 1), result("B", 2), result("C", 6)] };
const link = { key: [result("A", 1)], regional: [result("A", 3), result("B", 7)] };
const network = { key: link.key, comparisons: [{ name: "Regional", regional: link.regional }] };
const budget: Schemas["Budget"] = {
  components: [{ name: "x", value: 2, standard_uncertainty: 3 }],
  outputs: { twice: "2 * x" },
};
const audit: Schemas["Audit"] = {
  comparison: body,
  printed: [{ quantity: "reference_value", field: "value", printed: "3.0" }],
};

async function calculations(): Promise<void> {
  const reference = await answer(client.POST("/v1/reference-value", { body }));
  assertNear(reference.points[0]?.reference_values[0]?.value, 3);
  assert.equal(reference.provenance.method.reference?.method, "weighted_mean");

  const equivalence = await answer(client.POST("/v1/degrees-of-equivalence", { body }));
  assertNear(equivalence.points[0]?.degrees_of_equivalence[0]?.value, -2);

  const pairs = await answer(client.POST("/v1/pairwise-equivalence", { body }));
  assertNear(pairs.points[0]?.pairwise.value[2]?.[0], 5);

  const methods = await answer(client.POST("/v1/method-comparison", { body }));
  const recommended = methods.points[0]?.recommended?.reference;
  const evaluation = await answer(
    client.POST("/v1/evaluation", { body: { ...body, reference: recommended } }),
  );
  assert.equal(evaluation.provenance.method.reference?.method, recommended?.method);

  const stability = [1, 2, 4].map((value, year) => ({ date: `202${year}-01-01`, value }));
  const drift = { reference_date: "2020-01-01", stability };
  assert.equal((await answer(client.POST("/v1/stability", { body: drift }))).fits.length, 1);

  assertNear((await answer(client.POST("/v1/link", { body: link }))).points[0]?.offset.value, -2);
  const linked = await answer(client.POST("/v1/network", { body: network }));
  assertNear(linked.points[0]?.degrees_of_equivalence[1]?.value, 5);

  const combined = await answer(client.POST("/v1/budget", { body: budget }));
  assertNear(combined.points[0]?.combined.standard_uncertainty, 6);
  const audited = await answer(client.POST("/v1/audit", { body: audit }));
  assert.equal(audited.findings[0]?.verdict, "agrees");
}

async function uploads(): Promise<void> {
  const form = new FormData();
  form.append("file", new Blob(["Point,Value,U\n1 V,1,4\n"]), "A.csv");
  form.append("file", new Blob(["Point,Value,U\n1 V,2,4\n"]), "B.csv");
  const { error } = await client.POST("/v1/import", { body: form });
  assert(error?.questions?.length, "The coverage factor is not stated.");

  const query = { coverage_factor: 2, point_names: JSON.stringify({ "1 V": "Low" }) };
  const several = await answer(client.POST("/v1/import", { body: form, params: { query } }));
  const read = several.comparison?.results.map(({ lab, point }) => `${lab} at ${point}`);
  assert.deepEqual(read, ["A at Low", "B at Low"]);

  const file = new Blob(["Laboratory,Value,u\nA,1,1\nB,2,1\n"]);
  const one = await answer(client.POST("/v1/import", { body: file, bodySerializer: () => file }));
  assert.equal(one.comparison?.results.length, 2);
}

async function reports(): Promise<void> {
  const asCsv = { params: { query: { format: "csv" } }, parseAs: "text" } as const;
  const files = [
    client.POST("/v1/report", { body, ...asCsv }),
    client.POST("/v1/link/report", { body: link, ...asCsv }),
    client.POST("/v1/network/report", { body: network, ...asCsv }),
    client.POST("/v1/budget/report", { body: budget, ...asCsv }),
    client.POST("/v1/audit/report", { body: audit, ...asCsv }),
  ];
  for (const { data, response } of await Promise.all(files)) {
    assert(data?.includes(","));
    assert.match(response.headers.get("Content-Disposition") ?? "", /\.csv"$/);
  }
}

async function examplesAndOperation(): Promise<void> {
  const [example] = await answer(client.GET("/v1/examples"));
  assert(example);
  const params = { path: { name: example.name } };
  const request = await answer(client.GET("/v1/examples/{name}", { params }));
  assert(typeof request === "object" && request.name === example.title);
  const query = { kind: "budget" } as const;
  const template = await answer(client.GET("/v1/template", { params: { query }, parseAs: "blob" }));
  assert.equal(await template.slice(0, 2).text(), "PK");
  assert.equal((await answer(client.GET("/health"))).status, "ok");
  assert.match(await answer(client.GET("/metrics", { parseAs: "text" })), /keycomp_requests_total/);
}

await calculations();
await uploads();
await reports();
await examplesAndOperation();
