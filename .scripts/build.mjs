// Installs what is missing, and compiles the package into dist/ if any source is newer than it.
// This is plain JavaScript because it runs before TypeScript is installed.
import { execFileSync, execSync } from "node:child_process";
import { existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** @param {string} path @returns {number} */
function changedAt(path) {
  if (!existsSync(path)) return 0;
  const stats = statSync(path);
  return Math.max(
    stats.mtimeMs,
    ...(stats.isDirectory() ? readdirSync(path).map((name) => changedAt(join(path, name))) : []),
  );
}

const isInstalling = process.env.npm_lifecycle_event === "prepare";
const isStale = !isInstalling && changedAt("package-lock.json") > changedAt("node_modules/.package-lock.json") + 5000;
if (isStale || !existsSync("node_modules/typescript"))
  execSync("npm ci --include=dev --ignore-scripts", { stdio: ["ignore", 2, 2] });

const sources = ["bin", "compiler", "runtime-lib", "templates", "package-lock.json", "tsconfig.json"];
if (process.argv.includes("--force") || Math.max(...sources.map(changedAt)) > changedAt("dist/runtime.json")) {
  rmSync("dist", { recursive: true, force: true });
  for (const script of ["node_modules/typescript/bin/tsc", "dist/compiler/bundle/prebuild.js"]) {
    execFileSync(process.execPath, [script], { stdio: ["ignore", 2, 2] });
  }
}
