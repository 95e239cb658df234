// What the command line needs besides the public interface.
export { UsageError } from "../runtime-lib/options/resolve.js";
export { flagOf, OPTION_ENTRIES } from "../runtime-lib/options/table.js";
export { StartError } from "../runtime-lib/server/service.js";
export { BuildError } from "./diagnostics/diagnostics.js";
export { renderAll } from "./diagnostics/render.js";
export { packageVersion } from "./package-files.js";
export { displayName } from "./source/sources.js";
