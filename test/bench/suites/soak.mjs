// A long mixed load. Every answer is checked, and the first wrong one ends the run.
import { deepEqual, equal, match } from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:http2";
import { setTimeout as sleep } from "node:timers/promises";
import { Pool } from "undici";
import WebSocket from "ws";
import { baseline, built, mock, PETS, pathOf, scratchFile, start } from "../servers.mjs";

const SECONDS = Number(process.env.SOAK_SECONDS ?? 600);
const GREETER = "/greet.v1.Greeter";
const STUBS = [
  { operation: "greet.v1.Greeter/SayHello", reply: { body: { message: "Hi {{ body.name }}" } } },
  { operation: "getPet", when: { "headers.x-real": { exists: true } }, reply: { proxy: true } },
  { route: "GET /endless", reply: { stream: [1], repeat: "forever", interval: "1ms" } },
];

const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** A gRPC frame that holds a message whose first field is this short text. */
const framed = (text) => Buffer.from([0, 0, 0, 0, text.length + 2, 10, text.length, ...Buffer.from(text)]);

/** Each client is a function of a number that no other call has. */
function clientsOf(url, pool, session) {
  async function ask(method, path, body, headers) {
    const response = await pool.request({
      method,
      path,
      body: body && JSON.stringify(body),
      headers: { ...(body && { "content-type": "application/json" }), ...headers },
    });
    const text = await response.body.text();
    return { status: response.statusCode, body: text && JSON.parse(text) };
  }
  async function rpc(method, name) {
    const stream = session.request({
      ":method": "POST",
      ":path": `${GREETER}/${method}`,
      "content-type": "application/grpc",
    });
    const [[trailers], chunks] = await Promise.all([once(stream, "trailers"), stream.end(framed(name)).toArray()]);
    equal(trailers["grpc-status"], "0");
    return Buffer.concat(chunks);
  }
  return {
    generated: async (n) => equal((await ask("GET", `/pets/${n}`)).body.id, n),
    created: async (n) => equal((await ask("POST", "/pets", { name: `${n}`, species: "cat" })).status, 201),
    refused: async (n) => equal((await ask("POST", "/pets", { name: n })).body.errors.length, 2),
    proxied: async (n) => equal((await ask("GET", `/pets/${n}`, undefined, { "x-real": "1" })).body.name, "Bella"),
    async stubbed(n) {
      // Sessions are never reset, so that their bound is what keeps memory flat.
      const headers = { "x-specmock-session": `test-${n}` };
      await ask("POST", "/__specmock/stubs", { operation: "getPet", reply: { patch: { name: `${n}` } } }, headers);
      equal((await ask("GET", "/pets/1", undefined, headers)).body.name, `${n}`);
    },
    async vanishing() {
      const { body } = await pool.request({ method: "GET", path: "/endless" });
      for await (const chunk of body) return match(`${chunk}`, /^1\n/);
    },
    connect: async (n) => equal((await ask("POST", `${GREETER}/SayHello`, { name: `${n}` })).body.message, `Hi ${n}`),
    unary: async (n) => deepEqual(await rpc("SayHello", `${n}`), framed(`Hi ${n}`)),
    streamed: async (n) => deepEqual(await rpc("KeepGreeting", `${n}`), await rpc("KeepGreeting", "another")),
    async chatting(n) {
      const socket = new WebSocket(`${url.replace("http", "ws")}/rooms/${n}`);
      await once(socket, "open");
      for (let id = n; id < n + 20; id++) {
        socket.send(JSON.stringify({ id, text: "Hello" }));
        equal(JSON.parse((await once(socket, "message"))[0]).id, id);
      }
      socket.terminate();
    },
  };
}

export default async function* () {
  const [chat, greeter] = ["chat.yaml", "greeter.proto"].map((name) => pathOf(`docs/examples/${name}`));
  const file = built("--openapi", PETS, "--asyncapi", chat, "--proto", greeter);
  const upstream = await start(baseline("http"), "/", "1");
  const server = await start(mock(file, "--stubs", scratchFile("stubs.json", STUBS), "--upstream", upstream.url));
  const [pool, session] = [new Pool(server.url), connect(server.url)];
  const memory = [];
  let rounds = 0;
  const keepCalling = async (client) => {
    while (memory.length < SECONDS) await client(++rounds);
  };
  const clients = Object.values(clientsOf(server.url, pool, session));
  const watching = keepCalling(async () => memory.push(await sleep(1000).then(server.megabytes)));
  await Promise.all([watching, ...[...clients, ...clients].map(keepCalling)]);
  session.close();
  await Promise.all([pool.close(), server.stop(), upstream.stop()]);

  const fifth = (at) => median(memory.slice((SECONDS * at) / 5, (SECONDS * (at + 1)) / 5));
  yield {
    measure: `Memory in the last fifth of ${rounds.toLocaleString("en")} mixed exchanges, against the second`,
    own: fifth(4),
    other: fifth(1),
    unit: "MB",
    atMost: 1.15,
  };
}
