import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { scratchFile, start } from "./servers.mjs";

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

export async function onOtherCore(...command) {
  return (await promisify(execFile)("taskset", ["-c", "1", ...command])).stdout;
}

/** A load: a function that sends it to a URL for some seconds, and returns the rate. */
export const wrk =
  (path, lua = "") =>
  async (url, seconds) => {
    const report = await onOtherCore(
      "wrk",
      "-t1",
      "-c32",
      `-d${seconds}s`,
      "-s",
      scratchFile("load.lua", lua),
      url + path,
    );
    if (/Non-2xx|Socket errors/.test(report)) throw new Error(`some requests failed:\n${report}`);
    return Number(/Requests\/sec:\s+([\d.]+)/.exec(report)[1]);
  };

/** Warms both servers up, then loads them in turn, so that a change in the machine's speed hits both. */
export async function compare(own, other, load, otherLoad = load) {
  const sides = [
    { server: await start(own), load, rates: [] },
    { server: await start(other), load: otherLoad, rates: [] },
  ];
  for (const side of sides) await side.load(side.server.url, 2);
  for (let round = 0; round < 5; round++)
    for (const side of sides) side.rates.push(await side.load(side.server.url, 1));
  for (const { server } of sides) await server.stop();
  return { own: median(sides[0].rates), other: median(sides[1].rates), unit: "/s" };
}

export async function compareStarts(own, other, probe, otherProbe = probe) {
  const runs = [[], []];
  for (let round = 0; round < 15; round++) {
    for (const [side, args] of [own, other].entries()) {
      const server = await start(args, side === 0 ? probe : otherProbe);
      if (server.status !== 200) throw new Error(`the first answer was ${server.status}`);
      runs[side].push({ ms: server.ms, MB: server.megabytes() });
      await server.stop();
    }
  }
  const figures = (unit) => ({
    own: median(runs[0].map((run) => run[unit])),
    other: median(runs[1].map((run) => run[unit])),
    unit,
  });
  return { time: figures("ms"), memory: figures("MB") };
}
