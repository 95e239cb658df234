import { createRequire } from "node:module";
import type { MockDefinition } from "../runtime-lib/definition.js";
import { definitionIn, link, type ModuleTable } from "../runtime-lib/module-table.js";
import { RUNTIME_ENTRIES } from "./bundle/prebuilt.js";

/** Runs a built mock's modules in this process, on this package's own runtime. */
export async function loadDefinition(table: ModuleTable, imports: ReadonlySet<string>): Promise<MockDefinition> {
  const used = Object.entries(RUNTIME_ENTRIES).filter(([name]) => imports.has(name));
  const runtime = new Map(
    await Promise.all(
      used.map(async ([name, path]): Promise<[string, unknown]> => [name, await import(`../runtime-lib/${path}`)]),
    ),
  );
  const require = createRequire(import.meta.url);
  return definitionIn(
    table,
    link(table, (id) => runtime.get(id) ?? require(id)),
  );
}
