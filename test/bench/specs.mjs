import { scratchFile } from "./servers.mjs";

/** A document with this many operations, each with a schema of its own. */
export function specOfSize(count) {
  const each = (entry) => Object.fromEntries(Array.from({ length: count }, (_, at) => entry(at)));
  const ref = (at) => ({ $ref: `#/components/schemas/Thing${at}` });
  const parameters = [{ name: "id", in: "path", required: true, schema: { type: "integer" } }];
  const properties = (at) => ({
    id: { type: "integer" },
    name: { type: "string", maxLength: 40 + at },
    [`note${at}`]: { type: "string" },
    parent: ref(at - (at % 10)),
  });
  return scratchFile("api.json", {
    openapi: "3.0.3",
    info: { title: "Things", version: "1" },
    paths: each((at) => [
      `/things${at}/{id}`,
      {
        get: {
          parameters,
          responses: { 200: { description: "", content: { "application/json": { schema: ref(at) } } } },
        },
      },
    ]),
    components: {
      schemas: each((at) => [`Thing${at}`, { type: "object", required: ["id"], properties: properties(at) }]),
    },
  });
}
