import assert from "node:assert/strict";
import { after, test } from "node:test";
import { startMock } from "specmock";

const mock = await startMock({ openapi: "docs/examples/pets.yaml", process: true });
after(() => mock.close());

test("a session has its own stubs and calls", async () => {
  const session = mock.session("mine");
  await session.stub({ operation: "getPet", reply: { patch: { name: "Rex" } } });
  const pet = await (await fetch(`${mock.url}/pets/7`, { headers: session.headers })).json();
  assert.equal(pet.name, "Rex");
  assert.equal((await session.calls()).length, 1);
  assert.equal((await mock.calls()).length, 0);
});
