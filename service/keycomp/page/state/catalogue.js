// What the service says of itself: its schemas, and its examples.

/** @import { Schemas } from "../base/types.js" */
import { asRefusal, callForJson } from "../base/api.js";
import { show } from "./store.js";

export const catalogue = {
  /** @type {any} The schemas of openapi.json, once they have come. */
  schemas: null,
  /** @type {Schemas["Example"][]} */
  examples: [],
};

export async function loadCatalogue() {
  const calls = [
    callForJson("openapi.json").then((document) => {
      catalogue.schemas = document.components.schemas;
    }),
    callForJson("v1/examples").then((examples) => {
      catalogue.examples = examples;
    }),
  ];
  for (const each of calls) {
    each.then(
      () => show(),
      (error) => show({ status: asRefusal(error).message }),
    );
  }
}

/** @type {(schema: string, field: string) => any} */
export const fieldOf = (schema, field) => catalogue.schemas?.[schema].properties[field] ?? {};

/** @type {(schema: string, field: string) => string[]} */
export function choicesOf(schema, name) {
  const field = fieldOf(schema, name);
  return field.enum ?? field.anyOf?.[0].enum ?? [];
}
