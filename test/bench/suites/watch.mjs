import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { medianPair } from "../load.mjs";
import { BIN, PETS, scratchFile, start } from "../servers.mjs";

async function timed(work) {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

export default async function* () {
  const text = readFileSync(PETS, "utf8");
  const spec = scratchFile("pets.yaml", text);
  const server = await start((port) => [BIN, "serve", "--openapi", spec, "--port", port], "/", "0,1");
  const change = async (path) => {
    writeFileSync(spec, text.replace("/pets:", `${path}:`));
    while ((await fetch(server.url + path)).status !== 200) await sleep(5);
  };
  const build = () => execFileSync(process.execPath, [BIN, "build", "--openapi", spec, "-o", scratchFile("mock.js")]);
  const pairs = [];
  while (pairs.length < 7) pairs.push([await timed(() => change(`/pets${pairs.length}`)), await timed(build)]);
  await server.stop();
  yield { measure: "A change going live in watch mode, against a cold build", ...medianPair(pairs, "ms"), atMost: 1 };
}
