import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { projectWith, ROOT } from "../harness/folders.js";
import { buildWith, send } from "../harness/mocks.js";
import { FREE_PORTS, launch, node } from "../harness/processes.js";

const FILES = {
  "pets.yaml": readFileSync(join(ROOT, "docs/examples/pets.yaml"), "utf8"),
  "lookup.ts": 'export function lookUp(): never {\n  throw new Error("no database");\n}\n',
  "handlers.ts": `import { defineHandlers, fakePet } from "./mock.gen/index.js";
import { lookUp } from "./lookup.js";
export default defineHandlers({
  getPet: async ({ params, fake }) => (params.id === 7 ? { body: { ...fake(200), name: "Rex" } } : undefined),
  listPets: () => ({ body: [{ ...fakePet(1), species: "dragon" }] }),
  deletePet: () => lookUp(),
  getPets: () => undefined,
});`,
};

test("handlers answer, pass on, and are reported when they fail or break the spec", async () => {
  const { output } = await buildWith(FILES, { openapi: "pets.yaml", handlers: "handlers.ts" });
  const mock = await launch([output, ...FREE_PORTS]);
  expect((await send(mock.url, "/pets/7")).body).toMatchObject({ id: 7, name: "Rex" });
  expect((await send(mock.url, "/pets/8")).body.name).not.toBe("Rex");
  expect((await send(mock.url, "/pets/7?__code=404")).status).toBe(404);
  expect((await send(mock.url, "/pets")).body[0].species).toBe("dragon");
  expect(await send(mock.url, "DELETE /pets/7")).toMatchObject({
    status: 500,
    body: { detail: expect.stringContaining("no database") },
  });
  await expect.poll(() => mock.output).toMatch(/at .*\(lookup\.ts:2:9\)\n +at .*\(handlers\.ts:6:/);
  expect(mock.output).toMatch(/listPets breaks the spec: body\/0\/species/);
  expect(mock.output).toContain('"getPets" matches no operation (did you mean "getPet"?)');
});

test("handlers that do not compile are a located error", async () => {
  await expect(
    buildWith({ ...FILES, "lookup.ts": "\nexport const = 1;" }, { openapi: "pets.yaml", handlers: "handlers.ts" }),
  ).rejects.toThrow(/lookup.ts:2:14 error bad-handlers/);
});

test("the generated project starts its own mock, and exports validators and fakers", async () => {
  const program = `import { fakePet, startMock, validatePet } from "./mock.gen/index.js";
    const mock = await startMock({ handlers: { getPet: () => ({ body: fakePet(3) }) } });
    const pet = await (await fetch(mock.url + "/pets/1")).json();
    await mock.close();
    console.log(validatePet(pet), validatePet({}), pet.name === fakePet(3).name);`;
  const files = { ...FILES, "program.ts": program };
  const { folder } = await buildWith(files, { openapi: "pets.yaml" }, projectWith(files));
  buildSync({
    absWorkingDir: folder,
    entryPoints: ["program.ts"],
    outfile: "program.js",
    bundle: true,
    packages: "external",
    format: "esm",
  });
  expect(await node(["program.js"], { cwd: folder })).toEqual({ code: 0, stdout: "true false true\n", stderr: "" });
});
