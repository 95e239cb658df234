import { startMock } from "specmock";
import { afterAll, expect, test } from "vitest";

const mock = await startMock({ openapi: "docs/examples/pets.yaml", seed: 7 });
afterAll(() => mock.close());

test("a pet that is gone", async () => {
  await mock.stub({ operation: "getPet", when: { "params.id": 7 }, reply: { status: 404 } });
  expect((await fetch(`${mock.url}/pets/7`)).status).toBe(404);
  await mock.verify({ operation: "getPet", when: { "params.id": 7 }, times: 1 });
});
