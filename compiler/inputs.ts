import { didYouMean } from "../runtime-lib/data/nearest.js";
import { toList } from "../runtime-lib/data/values.js";
import { resolveOptions, UsageError } from "../runtime-lib/options/resolve.js";
import { flagOf, OPTION_ENTRIES, OPTIONS, type RunOptions } from "../runtime-lib/options/table.js";

type Paths = string | readonly string[];

/** What a mock is built from. */
export interface Inputs {
  openapi?: Paths;
  asyncapi?: Paths;
  /** Whose side the AsyncAPI documents are written from. The mock always plays the server. */
  asyncapiSide?: "server" | "client";
  /** Files, folders, buf workspaces and descriptor sets. */
  proto?: Paths;
  /** The folders that protos import from. */
  protoPath?: Paths;
  /** A TypeScript or JavaScript file whose default export holds the handlers. */
  handlers?: string;
  allowRemoteRefs?: boolean;
  /** Makes warnings errors. */
  strict?: boolean;
}

const SPECS = ["openapi", "asyncapi", "proto"] as const;
const INPUTS: readonly string[] = [...SPECS, "asyncapiSide", "protoPath", "handlers", "allowRemoteRefs", "strict"];

/** Checks options as a caller wrote them, and picks out the run options. `others` are the caller's own. */
export function runOptionsIn(options: Inputs & RunOptions, others: readonly string[]): RunOptions {
  const known = [...INPUTS, ...others, ...Object.keys(OPTIONS)];
  for (const name of Object.keys(options))
    if (!known.includes(name)) throw new UsageError(`unknown option ${name}${didYouMean(name, known)}`);
  if (SPECS.every((kind) => toList(options[kind]).length === 0))
    throw new UsageError(`nothing to build: pass ${SPECS.map((kind) => `--${kind}`).join(", ")}`);
  if (!["server", "client", undefined].includes(options.asyncapiSide))
    throw new UsageError("--asyncapi-side must be server or client");
  const run = Object.fromEntries(
    OPTION_ENTRIES.filter(([name]) => options[name] !== undefined && !INPUTS.includes(name)).map(([name]) => [
      name,
      options[name],
    ]),
  );
  resolveOptions(run);
  return run;
}

export function refuseSecrets(defaults: RunOptions): void {
  const [name] = OPTION_ENTRIES.find(([key, spec]) => spec.secret && defaults[key] !== undefined) ?? [];
  if (name !== undefined)
    throw new UsageError(`--${flagOf(name)} is a secret, and is never built into a mock; give it when the mock runs`);
}
