import { type HandlersOf, type RunningMock, type RunOptions, startDefinition } from "specmock/runtime";
import { definition } from "./definition.js";
import type { Operations, Others } from "./operation-types.js";

export type Handlers = HandlersOf<Operations, Others>;
export type Mock = RunningMock;
export type MockOptions = RunOptions & { handlers?: Handlers };

/** Gives handlers their types. A handler that returns undefined lets the next step answer. */
export function defineHandlers(handlers: Handlers): Handlers {
  return handlers;
}

/** Starts this mock in the current process, on free ports. */
export function startMock({ handlers, ...options }: MockOptions = {}): Promise<Mock> {
  return startDefinition({ ...definition, handlers }, options);
}
