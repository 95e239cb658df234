// The package's public interface.
export type { RunningMock } from "../runtime-lib/testing/start-mock.js";
export { type BuildOptions, type BuildResult, build } from "./build.js";
export { BuildError, type Diagnostic } from "./diagnostics/diagnostics.js";
export { type StartOptions, startMock } from "./start-mock.js";
