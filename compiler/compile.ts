import { resolve } from "node:path";
import { toList } from "../runtime-lib/data/values.js";
import type { RunOptions } from "../runtime-lib/options/table.js";
import { lowerAsyncapi } from "./asyncapi/document.js";
import { bundleHandlers } from "./bundle/handlers.js";
import { type Modules, projectModules } from "./bundle/modules.js";
import { settleClashes } from "./clashes.js";
import type { Project } from "./emit/project.js";
import type { Inputs } from "./inputs.js";
import type { Model } from "./model.js";
import { lowerOpenapi } from "./openapi/document.js";
import { fromPostman, isPostman } from "./postman/collection.js";
import { References } from "./source/references.js";
import type { Sources } from "./source/sources.js";

export interface Compiled {
  project: Project;
  modules: Modules;
  operations: number;
}

export interface Settings {
  /** The run options to build in. */
  defaults?: RunOptions;
  /** Where the handlers expect the generated project. */
  projectFolder?: string;
  progress?(phase: string): void;
}

/** Load, lower, emit and bundle. Writes nothing, and throws a `BuildError` for bad input. */
export async function compile(
  inputs: Inputs,
  sources: Sources,
  { defaults = {}, projectFolder, progress = () => {} }: Settings,
): Promise<Compiled> {
  const { diagnostics } = sources;
  const model: Model = { titles: [], schemas: [], asksWhatWasEvaluated: false, routes: [], webhooks: [], channels: [] };
  const references = new References(sources);
  for (const path of new Set(toList(inputs.openapi).map((each) => resolve(each)))) {
    progress("reading the specs");
    const root = await sources.open(path);
    if (root !== undefined) lowerOpenapi(isPostman(root) ? fromPostman(root) : root, references, model);
  }
  for (const path of new Set(toList(inputs.asyncapi).map((each) => resolve(each)))) {
    progress("reading the specs");
    const root = await sources.open(path);
    if (root !== undefined) await lowerAsyncapi(root, inputs.asyncapiSide === "client", references, model);
  }
  if (toList(inputs.proto).length > 0) {
    progress("compiling the protos");
    const [{ loadProtos }, { lowerProtos }] = await Promise.all([
      import("./proto/load.js"),
      import("./proto/lower.js"),
    ]);
    lowerProtos(await loadProtos(toList(inputs.proto), toList(inputs.protoPath), sources), model, diagnostics);
  }
  settleClashes(model, diagnostics);
  const handlers: Modules =
    inputs.handlers === undefined ? new Map() : await bundleHandlers(inputs.handlers, projectFolder, sources);
  if (!diagnostics.strict) diagnostics.stopOnErrors();

  progress("generating code");
  // The printer takes half a second to load, which bad input should not wait for.
  const { emitProject } = await import("./emit/project.js");
  const project = emitProject(model, defaults, diagnostics, progress);
  progress("bundling");
  return {
    project,
    modules: await projectModules(project, handlers),
    operations: model.routes.length + model.channels.length + (model.protos?.methods.length ?? 0),
  };
}
