import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../harness/folders.js";
import { admin, openapi, returns, send } from "../harness/mocks.js";
import { BIN, FREE_PORTS, launch } from "../harness/processes.js";

test("each change goes live on the same port, a broken one does not, and added stubs survive", async () => {
  const cwd = folderWith({
    "api.json": openapi({
      "/a": { get: returns({ $ref: "word.yaml" }) },
      "/b": { get: { operationId: "b", ...returns({}) } },
    }),
    "word.yaml": "enum: [one]",
    "stubs/a.yaml": "{ route: /c, reply: {} }",
    "handlers.ts": "export default {};",
  });
  const mock = await launch(
    [BIN, "serve", "--openapi", "api.json", "--stubs", "stubs", "--handlers", "handlers.ts", ...FREE_PORTS],
    { cwd },
  );
  await admin(mock, "POST stubs", { route: "/added", reply: { body: "kept" } });
  const change = async (file, text, read, expected) => {
    writeFileSync(join(cwd, file), text);
    await expect.poll(read, { timeout: 10_000 }).toContain(expected);
  };
  const textAt = (path) => async () => (await send(mock.url, path)).text;
  await change("word.yaml", "enum: [two]", textAt("/a"), "two");
  await change("word.yaml", "enum: [", () => mock.output, "word.yaml:1:");
  expect(await textAt("/a")()).toBe('"two"');
  await change("word.yaml", "enum: [three]", textAt("/a"), "three");
  await change("stubs/new.yaml", "{ route: /d, reply: { body: fresh } }", textAt("/d"), "fresh");
  await change("handlers.ts", 'export default { b: () => ({ body: "handled" }) };', textAt("/b"), "handled");
  expect(await textAt("/added")()).toBe("kept");
  mock.child.kill("SIGTERM");
  expect(await mock.exited).toBe(0);
});
