import { copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { filesIn, folderWith, ROOT } from "../harness/folders.js";
import { buildWith, codesOf, openapi, returns, send } from "../harness/mocks.js";
import { FREE_PORTS, launch, specmock } from "../harness/processes.js";

const pets = readFileSync(join(ROOT, "docs/examples/pets.yaml"), "utf8");

test("the mock runs alone, as a script and as a module", async () => {
  const folder = folderWith({ "pets.yaml": pets });
  expect(await specmock(["build", "--openapi", "pets.yaml", "-o", "out/mock.js", "--seed", "7"], folder)).toEqual({
    code: 0,
    stdout: "Built out/mock.js and out/mock.gen/ with 4 operations.\n",
    stderr: "",
  });
  const answers = new Set();
  for (const [files, env] of [
    [{}, { TZ: "Asia/Tokyo" }],
    [{ "package.json": { type: "module" } }, { TZ: "America/Lima" }],
    [{ "package.json": { type: "commonjs" } }, {}],
  ]) {
    const alone = folderWith(files);
    copyFileSync(join(folder, "out/mock.js"), join(alone, "mock.js"));
    const { url } = await launch(["mock.js", ...FREE_PORTS], { cwd: alone, env });
    const { body, text } = await send(url, "/pets/1");
    expect(body.id).toBe(1);
    answers.add(text);
  }
  expect(answers.size).toBe(1);
});

test("the same input gives the same bytes, with no path of this machine", async () => {
  const files = {
    "pets.yaml": pets,
    "handlers.ts": 'import "./more.js"; export default {};',
    "more.ts": "console.log(1);",
  };
  const [first, second] = [
    await buildWith(files, { openapi: "pets.yaml", handlers: "handlers.ts" }),
    await buildWith(files, { openapi: "pets.yaml", handlers: "handlers.ts" }),
  ];
  expect(filesIn(second.folder)).toEqual(filesIn(first.folder));
  expect(
    Object.values(filesIn(first.folder)).filter((text) => text.includes(first.folder) || text.includes(ROOT)),
  ).toEqual([]);
});

test("a broken document exits 1 with its place, and earlier output stays", async () => {
  const { folder } = await buildWith({ "pets.yaml": pets }, { openapi: "pets.yaml" });
  writeFileSync(join(folder, "pets.yaml"), pets.replace("schemas/Species", "schemas/Specie"));
  const before = filesIn(folder);
  const { code, stderr } = await specmock(["build", "--openapi", "pets.yaml"], folder);
  expect(code).toBe(1);
  expect(stderr).toMatch(
    /^pets.yaml:14:49 error unresolved-ref: .*did you mean "Species".*\n {2}14 \| .*\n +\| +\^\n {2}Correct/,
  );
  expect(filesIn(folder)).toEqual(before);
});

test.each([
  [["build"]],
  [["biuld"]],
  [["build", "--openapi", "a", "--sed", "1"]],
  [["build", "--openapi", "a", "--validation", "maybe"]],
])("%j is bad usage", async (args) => {
  expect(await specmock(args, folderWith())).toMatchObject({ code: 2, stderr: expect.stringMatching(/^specmock: /) });
});

test("a folder that specmock did not create is left alone", async () => {
  const files = { "pets.yaml": pets, "mock.gen/mine.txt": "mine" };
  const folder = folderWith(files);
  await expect(buildWith(files, { openapi: "pets.yaml" }, folder)).rejects.toThrow(
    "specmock did not create this folder",
  );
  await expect(buildWith(files, { openapi: "pets.yaml", output: "pets.yaml" }, folder)).rejects.toThrow(
    "it is an input",
  );
  expect(filesIn(folder)).toEqual(files);
});

test("a rebuild removes only its own stale files", async () => {
  const files = { "pets.yaml": pets, "empty.json": openapi({}) };
  const { folder } = await buildWith(files, { openapi: "pets.yaml" });
  writeFileSync(join(folder, "mock.gen/notes.txt"), "mine");
  await buildWith(files, { openapi: "empty.json" }, folder);
  expect(["fakers.ts", "notes.txt"].map((name) => existsSync(join(folder, "mock.gen", name)))).toEqual([false, true]);
});

test("several documents make one mock, and clashes are reported", async () => {
  const says = (text) => ({ get: { operationId: "read", ...returns({}, { example: text }) } });
  const built = await buildWith(
    {
      "a.json": openapi({ "/x/{a}": says("a") }),
      "b.json": openapi({ "/x/{b}": says("b") }, {}, { servers: [{ url: "/b" }] }),
    },
    { openapi: ["a.json", "b.json"] },
  );
  expect(codesOf(built)).toEqual(["repeated-operation", "route-clash"]);
  const { url } = await launch([built.output, ...FREE_PORTS]);
  expect([(await send(url, "/x/1")).body, (await send(url, "/b/x/1")).body]).toEqual(["a", "b"]);
});
