// Without validatorUrl: null, it would send the document's address to another host.
SwaggerUIBundle({ url: "openapi.json", dom_id: "#browser", validatorUrl: null });
