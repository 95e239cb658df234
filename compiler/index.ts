// The package's public interface.
export type { RecordedCall } from "../runtime-lib/admin/call-endpoints.js";
export type { Stub } from "../runtime-lib/stubs/format.js";
export type { RunningMock } from "../runtime-lib/testing/types.js";
export { type BuildOptions, type BuildResult, build } from "./build.js";
export { BuildError, type Diagnostic } from "./diagnostics/diagnostics.js";
export { type StartOptions, startMock } from "./start-mock.js";
