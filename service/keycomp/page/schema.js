// What the page knows of requests comes from the service's own OpenAPI document.

import { call } from "./api.js";

let loading;

export function schemas() {
  loading ??= call("openapi.json").then((response) => response.json()).then((document) => document.components.schemas);
  return loading.catch((error) => {
    loading = undefined;
    throw error;
  });
}

export const roles = async () => (await schemas()).ColumnLayout.properties.role["x-roles"];
