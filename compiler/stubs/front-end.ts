import { type Fields, isRecord } from "../../runtime-lib/data/values.js";
import type { FoundFile } from "../../runtime-lib/stubs/files.js";
import { type Stub, StubError } from "../../runtime-lib/stubs/format.js";
import { fromRe2 } from "../proto/re2.js";

export interface Method {
  key: string;
  /** Unknown where there are no protos to look it up in. */
  kind?: string;
}

export interface Lowered {
  stub: Stub;
  /** Among one tool's stubs, the higher comes first. */
  precedence?: number;
  /** Where it came from, inside its entry. */
  path?: readonly (string | number)[];
}

/** Reads another tool's stubs. It throws a `StubError` for an entry that cannot be carried over. */
export interface FrontEnd {
  name: string;
  recognizes(entry: Fields): boolean;
  lower(entry: Fields, file: FoundFile, methods: readonly Method[]): Lowered[];
}

/** The other tools let a service go without its package, and Wishmock ignores case. */
export function findMethod(key: string, methods: readonly Method[]): Method | undefined {
  const ends = (whole: string, end: string): boolean => whole === end || whole.endsWith(`.${end}`);
  return (
    methods.find((each) => each.key === key) ??
    methods.find((each) => ends(each.key, key)) ??
    methods.find((each) => ends(each.key.toLowerCase(), key.toLowerCase()))
  );
}

export function onlyKnown(value: unknown, known: string): Fields {
  if (value === undefined || value === null) return {};
  if (!isRecord(value)) throw new StubError("must be a mapping");
  const other = Object.keys(value).find((key) => !known.split(" ").includes(key) && value[key] !== null);
  if (other !== undefined) throw new StubError(`"${other}" has no counterpart`, [other]);
  return value;
}

/** Conditions as a `when`. Those whose path is taken go under `allOf`. */
export function toWhen(conditions: readonly [string, unknown][]): Fields | undefined {
  const isFirst = ([path]: [string, unknown], at: number): boolean =>
    conditions.findIndex(([other]) => other === path) === at;
  const repeated = conditions.filter((each, at) => !isFirst(each, at)).map((each) => Object.fromEntries([each]));
  return conditions.length === 0
    ? undefined
    : { ...Object.fromEntries(conditions.filter(isFirst)), ...(repeated.length > 0 && { allOf: repeated }) };
}

/** A Go regular expression as a condition. */
export function goRegex(source: string): Fields {
  const regex = fromRe2(source);
  if (regex === undefined || /^\(\?i?[msU]/.test(source))
    throw new StubError(`the regular expression ${source} has no counterpart`);
  return source.startsWith("(?i)") ? { regex, ignoreCase: true } : { regex };
}

/** Text that Liquid prints as it is. */
export const verbatim = (text: string): string => text.replace(/\{[{%]/g, '{{ "$&" }}');
