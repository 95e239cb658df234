import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { fileWith } from "../harness/folders.js";
import { CHAT, openapi, PETS, returns, serve } from "../harness/mocks.js";
import { SHOP } from "../harness/rpc.js";
import { listen } from "../harness/servers.js";

const executablePath =
  process.env.CHROMIUM ??
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find(existsSync);
const browser = await chromium.launch({ executablePath });
afterAll(() => browser.close());

async function open(url) {
  const page = await browser.newPage();
  page.setDefaultTimeout(8000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => /Security Policy|Trusted/.test(message.text()) && faults.push(message.text()));
  onTestFinished(() => page.close().then(() => expect(faults).toEqual([])));
  await page.goto(url);
  return {
    page,
    press: (name) => page.getByRole("button", { name }).first().click(),
    sees: (text) => page.getByText(text).first().waitFor(),
  };
}

test("every protocol can be tried with the request that is filled in", async () => {
  const { page, press, sees } = await open(
    `${(await serve({ openapi: PETS, proto: SHOP, asyncapi: CHAT })).url}/__specmock/`,
  );
  for (const [name, answer] of [
    ["createPet", "201 Created"],
    ["Shop/Get", "200 OK"],
    ["Shop/Chat", /\}\s+OK$/],
    ["room", '"room":'],
  ]) {
    await press(name);
    await page.getByRole("heading", { name }).waitFor();
    await page.getByRole("button", { name: "Send", exact: true }).click();
    await sees(answer);
  }
});

test("a call becomes a stub, which is checked, previewed and deleted", async () => {
  const mock = await serve({ openapi: PETS });
  const { page, press, sees } = await open(`${mock.url}/__specmock/#calls`);
  for (const id of [0, 7]) await mock.send(`/pets/${id}`);
  await press("/pets/0");
  await sees("path/id must be >= 1");
  await press("/pets/7");
  await press("Make a stub from this call");
  const editor = page.getByLabel("Stub, as YAML or JSON");
  const draft = await editor.inputValue();
  await editor.fill(draft.replace(/"name": ".*"/, '"name": 5'));
  await press("Save");
  await sees("reply.body.name: must be string");
  await page
    .locator("[type=file]")
    .setInputFiles(fileWith("stub.json", draft.replace(/"name": ".*"/, '"name": "Rex"')));
  await sees("Saved.");
  await press("Preview");
  await sees(/stub-\d+ would answer/);
  expect((await mock.send("/pets/7")).body.name).toBe("Rex");
  await press("getPet");
  await press("Delete");
  await sees("There are no stubs yet.");
  await page.getByRole("link", { name: "State" }).click();
  await press("Reset");
  await expect.poll(() => mock.calls()).toEqual([]);
});

test("a thousand operations are searched by keyboard, behind a token, and their text stays text", async () => {
  const summary = '<img src="x" onerror="throw 1">';
  const paths = Object.fromEntries(
    Array.from({ length: 1000 }, (_, at) => [`/things${at}`, { get: { summary, ...returns({}) } }]),
  );
  const { page, sees } = await open(
    `${(await serve({ openapi: openapi(paths), adminToken: "s3cret" })).url}/__specmock/`,
  );
  await page.getByLabel("Admin token").fill("s3cret");
  await page.keyboard.press("Enter");
  await sees(summary);
  await page.keyboard.type("/things987");
  for (const key of ["ArrowDown", "Enter"]) await page.keyboard.press(key);
  await page.getByRole("heading", { name: "GET /things987" }).waitFor();
  expect(await page.locator("img").count()).toBe(0);
});

test("another origin can call the mock, by fetch and by gRPC-Web, and cannot reach the admin API", async () => {
  const { url } = await serve({ openapi: PETS, proto: SHOP });
  const { page } = await open((await listen()).url);
  const results = await page.evaluate(async (base) => {
    const pet = await fetch(`${base}/pets/7`, { credentials: "include", headers: { "x-custom": "1" } });
    const rpc = await fetch(`${base}/shop.v1.Shop/Get`, {
      method: "POST",
      headers: { "content-type": "application/grpc-web+proto", "x-grpc-web": "1" },
      body: new Uint8Array(5),
    });
    return [
      (await pet.json()).id,
      await rpc.text(),
      await fetch(`${base}/__specmock/calls`).then(
        () => "read",
        () => "blocked",
      ),
    ];
  }, url);
  expect(results).toEqual([7, expect.stringContaining("grpc-status: 0"), "blocked"]);
});
