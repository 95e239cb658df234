import { spawnSync } from "node:child_process";
import { BIN, prism, realSpec, scratchFile, start } from "../servers.mjs";
import { specOfSize } from "../specs.mjs";

const REPORT_PEAK = 'process.on("exit", () => console.log("peak", process.resourceUsage().maxRSS));';

function build(spec) {
  const began = performance.now();
  const { status, stdout } = spawnSync(process.execPath, [
    "--require",
    scratchFile("peak.cjs", REPORT_PEAK),
    BIN,
    "build",
    "--openapi",
    spec,
    "-o",
    scratchFile("mock.js"),
  ]);
  if (status !== 0) throw new Error(`${spec} did not build`);
  return { seconds: (performance.now() - began) / 1000, megabytes: Number(/peak (\d+)/.exec(stdout)[1]) / 1024 };
}

export default async function* () {
  const spec = realSpec("github.com/api.github.com.json");
  const other = await start(prism("mock", spec), "/zen", "0,1");
  await other.stop();
  const github = build(spec);
  yield {
    measure: "Building GitHub, against Prism's start on it",
    own: github.seconds,
    other: other.ms / 1000,
    unit: "s",
    atMost: 2,
  };
  yield {
    measure: "Peak memory of that build, against 2 GB",
    own: github.megabytes,
    other: 2048,
    unit: "MB",
    atMost: 1,
  };
  const [large, small] = [10_000, 1000].map((count) => build(specOfSize(count)));
  yield {
    measure: "Building 10,000 operations, against 1,000",
    own: large.seconds,
    other: small.seconds,
    unit: "s",
    atMost: 12,
  };
  yield {
    measure: "Peak memory of those builds",
    own: large.megabytes,
    other: small.megabytes,
    unit: "MB",
    atMost: 12,
  };
}
