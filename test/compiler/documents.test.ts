import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { folderWith } from "../harness/folders.js";
import { buildWith, codesOf, openapi, returns, serve } from "../harness/mocks.js";

const build = (text, options = {}) => buildWith({ "api.yaml": text }, { openapi: "api.yaml", ...options });

const SLOPPY = `openapi: 3.0
paths:
  pets:
    get:
      responses:
        200:
          content:
            application/json:
              schema: { type: object, propertys: {}, minProperties: many }
              example: [1]
              example: [2]
components:
  schemas:
    Unused: { $ref: "#/nowhere" }
`;

test("a sloppy document builds with located warnings, which --strict makes errors", async () => {
  const { diagnostics } = await build(SLOPPY);
  expect(Object.fromEntries(diagnostics.map(({ code, line }) => [code, line]))).toEqual({
    "repeated-key": 11,
    "missing-field": 1,
    "repaired-value": 3,
    "unknown-keyword": 9,
    "invalid-value": 9,
    "unused-broken-ref": 14,
    "invalid-example": 11,
  });
  await expect(build(SLOPPY, { strict: true })).rejects.toThrow(/error invalid-example/);
});

test("repeats are folded", async () => {
  const schemas = Object.fromEntries(Array.from({ length: 50 }, (_, at) => [`S${at}`, { typo: 1 }]));
  const { diagnostics } = await build(openapi({ "/": { get: returns({}) } }, schemas));
  expect(diagnostics.map(({ repeats }) => repeats)).toEqual([0, 0, 0, 0, 45]);
});

test.each([
  ["", /not-a-spec.*empty/],
  ["asyncapi: 3.0.0", /:1:1 error not-a-spec.*AsyncAPI/],
  ["openapi: 4.0.0", /not-a-spec.*version 4.0.0/],
  ["openapi: 3.0.0\npaths:\n\t/a: {}", /:3:1 error unreadable-file.*[Tt]ab/],
  ['{\n  "openapi": "3.0.0"\n  "paths": {}\n}', /:3:3 error unreadable-file.*comma expected/],
  ["openapi: 3.0.0\npaths:\n  /a: { $ref: gone.yaml }", /:3:9 error unresolved-ref.*no such file/],
  ['openapi: 3.0.0\npaths:\n  /a: { $ref: "#/paths/~1a" }', /unresolved-ref.*back to itself/],
  ["openapi: 3.0.0\npaths: &a\n  /a: *a", /:3:7 error unreadable-file.*contains itself/],
])("%j is refused", async (text, message) => {
  await expect(build(text)).rejects.toThrow(message);
});

test("references lead across files and back", async () => {
  const folder = folderWith({
    "api.yaml":
      "openapi: 3.0.3\npaths:\n  /pet: { $ref: 'paths/my%20pet.yaml' }\ncomponents:\n  schemas:\n    Version: { type: string, enum: [1.0] }",
    "paths/my pet.yaml": { get: returns({ $ref: "../schemas/pet.json" }) },
    "schemas/pet.json": { required: ["owner"], properties: { owner: { $ref: "all.yaml#/Owner" } } },
    "schemas/all.yaml":
      "Owner:\n  properties:\n    pet: { $ref: pet.json }\n    version: { $ref: '../api.yaml#/components/schemas/Version' }",
  });
  const { body } = await (await serve({ openapi: join(folder, "api.yaml") })).send("/pet");
  expect(body.owner).toMatchObject({ version: "1.0", pet: { owner: {} } });
});

test("a remote reference is fetched only when that is allowed", async () => {
  const asked = [];
  const server = createServer(({ url }, response) => {
    asked.push(url);
    response.end(url === "/a.yaml" ? "$ref: b.yaml" : "enum: [9007199254740993]");
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const document = openapi({ "/": { get: returns({ $ref: `http://127.0.0.1:${server.address().port}/a.yaml` }) } });
  await expect(build(document)).rejects.toThrow("--allow-remote-refs");
  expect(asked).toEqual([]);
  expect((await (await serve({ openapi: document, allowRemoteRefs: true })).send("/")).text).toBe("9007199254740993");
});

test("text from a spec stays text", async () => {
  // biome-ignore lint/suspicious/noTemplateCurlyInString: it must not become one
  const text = "*/ throw 1; \"'`${1}\\\n\u2028</script>";
  const schema = { description: text, required: [text], properties: { [text]: { enum: [text], description: text } } };
  const document = openapi(
    { "/": { get: { operationId: text, summary: text, ...returns({ $ref: "#/components/schemas/class" }) } } },
    { class: schema, [text]: schema, Record: {}, 1: {} },
  );
  expect(codesOf(await build(document))).toEqual([]);
  expect((await (await serve({ openapi: document })).send("/")).body).toEqual({ [text]: text });
});
