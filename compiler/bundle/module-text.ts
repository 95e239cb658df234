import { promisify } from "node:util";
import { deflateRaw } from "node:zlib";
import { transform } from "esbuild";

/** One module as the body of a `ModuleFunction`. */
export async function toCommonJs(source: string, loader: "ts" | "js"): Promise<string> {
  const { code } = await transform(source, {
    loader,
    format: "cjs",
    target: "node20",
    minify: true,
    legalComments: "eof",
    supported: { "dynamic-import": false },
  });
  return `"use strict";${code}`;
}

/** The form in which a module table holds what is not needed at start. */
export async function pack(code: string): Promise<string> {
  return (await promisify(deflateRaw)(code)).toString("base64");
}
