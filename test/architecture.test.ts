import { readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect, test } from "vitest";
import { filesIn, ROOT } from "./harness/folders.js";

const MAY_IMPORT = { bin: ["compiler"], compiler: ["runtime-lib"], "runtime-lib": [], templates: ["runtime-lib"] };
const BUILD_ONLY =
  /^(?:ajv(?:$|\/)|ts-morph|esbuild|yargs|randexp|@apidevtools|@asyncapi|@faker-js|@modelcontextprotocol|@bufbuild\/(?:buf|protoc-gen-es))/;

function importsIn(folder) {
  return Object.entries(filesIn(join(ROOT, folder))).flatMap(([file, text]) =>
    [
      ...text.matchAll(
        /(?:^(?:import|export|\}) .*?from |^import |\bimport\(|\brequire(?:\.resolve)?\()"([^"]+)"(?:;|\))/gm,
      ),
    ].map(([, specifier]) => ({ file: join(folder, file), specifier })),
  );
}

const packageOf = (specifier) => /^(?:@[^/]+\/)?[^/]+/.exec(specifier)[0];
const isPackage = ({ specifier }) => !/^(?:\.|node:|specmock\b)/.test(specifier);

test.each(Object.entries(MAY_IMPORT))("%s imports only from %j", (folder, allowed) => {
  const local = importsIn(folder).filter(({ specifier }) => specifier.startsWith("."));
  const folderOf = ({ file, specifier }) => relative(ROOT, join(ROOT, dirname(file), specifier)).split("/")[0];
  expect(local.length).toBeGreaterThan(0);
  expect(local.filter((each) => ![folder, ...allowed].includes(folderOf(each)))).toEqual([]);
});

test("the runtime holds no spec parser and no compiler", () => {
  expect(importsIn("runtime-lib").filter(({ specifier }) => BUILD_ONLY.test(specifier))).toEqual([]);
});

test("the dependencies are exactly the packages that the source uses", () => {
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const used = new Set(
    Object.keys(MAY_IMPORT)
      .flatMap(importsIn)
      .filter(isPackage)
      .map(({ specifier }) => packageOf(specifier)),
  );
  expect([...used].sort()).toEqual(
    Object.keys(dependencies)
      .filter((name) => !name.startsWith("@types/"))
      .sort(),
  );
});
