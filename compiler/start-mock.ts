import type { RunOptions } from "../runtime-lib/options/table.js";
import { type RunningMock, startDefinition } from "../runtime-lib/testing/start-mock.js";
import { packAll } from "./bundle/modules.js";
import { compile } from "./compile.js";
import { Diagnostics } from "./diagnostics/diagnostics.js";
import { type Inputs, runOptionsIn } from "./inputs.js";
import { loadDefinition } from "./load.js";
import { Sources } from "./source/sources.js";

export interface StartOptions extends Inputs, Omit<RunOptions, keyof Inputs> {}

/** Builds a mock in memory and starts it on free ports. */
export async function startMock(options: StartOptions): Promise<RunningMock> {
  const run = runOptionsIn(options, []);
  const { modules } = await compile(options, new Sources(new Diagnostics(options.strict), options.allowRemoteRefs), {});
  return startDefinition(
    await loadDefinition(await packAll(modules), new Set([...modules.values()].flatMap(({ imports }) => imports))),
    run,
  );
}
