import type { RunOptions } from "../../runtime-lib/options/table.js";
import type { Diagnostics } from "../diagnostics/diagnostics.js";
import type { Model } from "../model.js";
import { readTemplate } from "../package-files.js";
import { literal, unlessEmpty } from "./code.js";
import { Emitters } from "./emitters.js";
import { emitGrpc } from "./grpc.js";
import { routeType } from "./http/operation-types.js";
import { emitRoute } from "./http/routes.js";
import { Layout } from "./modules.js";
import { HEADER, printExports, printModule } from "./printer.js";
import { RUNTIME } from "./runtime.js";
import { objectType } from "./types.js";
import { Unit } from "./unit.js";

/** The text of each file of a generated project, by its path. */
export type Project = Map<string, string>;

export function emitProject(
  model: Model,
  defaults: RunOptions,
  diagnostics: Diagnostics,
  progress: (phase: string) => void,
): Project {
  const emit = new Emitters(diagnostics, model.asksWhatWasEvaluated);
  // Declared schemas claim their names first.
  const types = model.schemas.map((schema) => emit.types.unitOf(schema));
  const schemas = [
    ...types,
    ...model.schemas.flatMap((schema) => [emit.validators.of(schema, ""), emit.fakers.of(schema, "")]),
  ];

  const grpc = model.protos && emitGrpc(model.protos, emit);
  const exported = [...schemas, ...(grpc?.exports ?? [])];

  const value = literal({
    title: model.titles.join(", "),
    defaults: Object.keys(defaults).length > 0 ? defaults : undefined,
    routes: unlessEmpty(model.routes.map((route) => emitRoute(route, emit))),
    grpc: grpc?.definition,
  });
  const definition = new Unit("definition", "definition", () => ({ type: literal(RUNTIME.MockDefinition), value }));
  const members = [...model.routes.map((route) => routeType(route, emit.types)), ...(grpc?.operations ?? [])];
  const operations = new Unit(
    "Operations",
    "operation-types",
    () => ({ value: objectType(members), docs: ["What each operation takes and gives, by its key."] }),
    true,
  );

  progress("checking the fakers");
  emit.fakers.finish();
  diagnostics.stopOnErrors();

  progress("printing the project");
  const layout = new Layout([definition, ...exported.filter((each) => each instanceof Unit), operations]);
  const project: Project = new Map(layout.modules.map((module) => [`${module.path}.ts`, printModule(module, layout)]));
  for (const [path, text] of model.protos?.modules ?? []) project.set(path, text);
  for (const name of ["main.ts", "mock.ts"]) project.set(name, HEADER + readTemplate(`project/${name}`));
  project.set("index.ts", HEADER + readTemplate("project/index.ts") + printExports(exported, layout));
  project.set("tsconfig.json", readTemplate("project/tsconfig.json"));
  return project;
}
