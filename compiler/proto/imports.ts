import { dirname, join, relative, sep } from "node:path";
import { FileError, readText } from "../../runtime-lib/files/text.js";
import { kindOfPath } from "../../runtime-lib/files/walk.js";
import { type Place, placeIn } from "../diagnostics/diagnostics.js";
import { displayName, type Sources } from "../source/sources.js";
import { LIBRARY } from "./library.js";
import { ancestorsOf } from "./workspace.js";

/** Comments and strings are matched too, so that what stands inside them is passed over. */
const STATEMENT =
  /\/\/.*|\/\*[\s\S]*?\*\/|\bimport\s+(?:(?:public|weak|option)\s+)?["']([^"'\n]*)["']|\bpackage\s+([\w.]+)\s*;|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/g;

export const isSafeName = (name: string): boolean =>
  name.split("/").every((part) => /^[^\\:"'`$*?\p{Cc}]+$/u.test(part) && !/^\.+$/.test(part));
export const isInside = (path: string, folder: string): boolean =>
  path.startsWith(folder.endsWith(sep) ? folder : folder + sep);

interface ProtoFile {
  text: string;
  /** The root that its package implies. */
  packageRoot?: string;
}

/** Finds the files that a set of protos imports, and gives each file the one name that it is compiled under. */
export class ImportGraph {
  /** The text to compile under each name. */
  readonly texts = new Map<string, string>();
  readonly pathOf = new Map<string, string>();
  readonly #nameOf = new Map<string, string>();
  readonly #files = new Map<string, ProtoFile>();

  constructor(
    readonly roots: readonly string[],
    readonly sources: Sources,
  ) {}

  /** Adds input files with all that they import, and returns their names. */
  addInputs(paths: readonly string[]): string[] {
    for (const path of paths) this.#read(path, []);
    // Names are given last, since an input that another file imports must have the name of that import.
    return paths
      .filter((path) => this.#files.has(path))
      .map((path) => this.#nameOf.get(path) ?? this.#name(path, this.#freeName(path)));
  }

  /** Adds the file that an import names. `roots` are searched after the build's own. */
  addImport(name: string, roots: readonly string[], place: Place): void {
    if (this.texts.has(name)) return;
    const searched = [...new Set([...this.roots, ...roots, process.cwd()])];
    const path = isSafeName(name)
      ? [...searched, LIBRARY].map((root) => join(root, name)).find((each) => kindOfPath(each) === "file")
      : undefined;
    if (path !== undefined) {
      this.texts.set(name, "");
      this.#read(path, roots);
      this.#name(path, name);
    } else if (!name.startsWith("google/protobuf/")) {
      if (isSafeName(name)) for (const root of searched) this.sources.paths.add(join(root, name));
      this.sources.diagnostics.report("missing-import", place, name, searched.map(displayName).join(", "));
    }
  }

  #read(path: string, inherited: readonly string[]): void {
    if (this.#files.has(path)) return;
    this.sources.paths.add(path);
    let text: string;
    try {
      text = readText(path);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      this.sources.reportUnreadable(path, error);
      return;
    }
    const statements = [...text.matchAll(STATEMENT)];
    const segments = statements.find((match) => match[2] !== undefined)?.[2]?.split(".") ?? [];
    const ancestors = ancestorsOf(dirname(path));
    const packageRoot =
      segments.length > 0 && dirname(path).endsWith(sep + segments.join(sep)) ? ancestors[segments.length] : undefined;
    const roots = isInside(path, LIBRARY)
      ? [...inherited]
      : [...(packageRoot ? [packageRoot] : []), ...ancestors.slice(0, segments.length + 3), ...inherited];
    this.#files.set(path, { text, packageRoot });
    for (const { 1: name, index } of statements)
      if (name !== undefined) this.addImport(name, [...new Set(roots)], placeIn(displayName(path), text, index));
  }

  #name(path: string, name: string): string {
    const first = this.#nameOf.get(path);
    // A file that is imported under two names is compiled once, and the second name leads to it.
    this.texts.set(
      name,
      first === undefined ? (this.#files.get(path)?.text ?? "") : `syntax = "proto3";\nimport public "${first}";\n`,
    );
    this.pathOf.set(name, path);
    if (first === undefined) this.#nameOf.set(path, name);
    return name;
  }

  #freeName(path: string): string {
    const { packageRoot } = this.#files.get(path) as ProtoFile;
    const roots = [
      ...(packageRoot ? [packageRoot] : []),
      ...this.roots.filter((root) => isInside(path, root)),
      ...ancestorsOf(dirname(path)),
    ];
    const names = roots.map((root) =>
      relative(root, path)
        .split(sep)
        .join("/")
        .replace(/[\\:"'`$*?\p{Cc}]/gu, "_")
        .replace(/(?<!\.proto)$/, ".proto"),
    );
    return names.find((name) => !this.texts.has(name)) as string;
  }
}
