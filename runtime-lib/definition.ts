import type { UntypedHandlers } from "./engine/handler-step.js";
import type { HttpRoute } from "./http/spec.js";
import type { RunOptions } from "./options/table.js";

/** Everything that a generated project tells the runtime. */
export interface MockDefinition {
  title: string;
  /** The run options that were given to the build. */
  defaults?: RunOptions;
  routes?: readonly HttpRoute[];
  /** The handlers, or a function that loads them. */
  handlers?: UntypedHandlers | (() => unknown);
  /** The source map of bundled handlers. */
  sourceMap?: () => object;
}
