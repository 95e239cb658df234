// The files that come with the package. The compiler runs from `dist/compiler/`.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const packagePath = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export function readTemplate(path: string): string {
  return readFileSync(packagePath(`templates/${path}`), "utf8").replaceAll("\r\n", "\n");
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packagePath("package.json"), "utf8")) as { version: string }).version;
}
