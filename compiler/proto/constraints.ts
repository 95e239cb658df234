// Validation rules as JSON Schema. This only has to aim well: what the faker makes is then checked by the real rules.
import type { JsonObject } from "@bufbuild/protobuf";
import { toList } from "../../runtime-lib/data/values.js";
import { escapeRegExp } from "../../runtime-lib/stubs/comparing.js";
import type { Schema } from "../schema/schema.js";
import { fromRe2 } from "./re2.js";

const FORMATS: Readonly<Record<string, Schema>> = {
  ...Object.fromEntries(["email", "hostname", "ipv4", "ipv6", "uri", "uuid"].map((format) => [format, { format }])),
  ip: { format: "ipv4" },
  address: { format: "hostname" },
  uriRef: { format: "uri" },
  tuuid: { pattern: "^[0-9a-f]{32}$" },
  ulid: { pattern: "^01[0-9A-HJKMNP-TV-Z]{24}$" },
  hostAndPort: { samples: ["example.com:8080", "api.example.com:443"] },
  ...Object.fromEntries(
    ["ipWithPrefixlen", "ipv4WithPrefixlen", "ipPrefix", "ipv4Prefix"].map((name) => [
      name,
      { samples: ["192.0.2.0/24", "198.51.100.0/24"] },
    ]),
  ),
  ...Object.fromEntries(["ipv6WithPrefixlen", "ipv6Prefix"].map((name) => [name, { samples: ["2001:db8::/32"] }])),
  wellKnownRegex: { pattern: "^[a-z]+$" },
};

export const count = (value: unknown): number | undefined => (value === undefined ? undefined : Number(value));
const escaped = (text: unknown): string => escapeRegExp(String(text ?? ""));

function listed(rules: JsonObject, read: (value: unknown) => unknown): Schema {
  const allowed = rules.const === undefined ? (rules.in as unknown[] | undefined) : [rules.const];
  return {
    samples: allowed,
    not: rules.notIn && !allowed ? { enum: toList<unknown>(rules.notIn).map(read) } : undefined,
  };
}

function stringRules(rules: JsonObject): Schema {
  const { prefix, contains, suffix, pattern } = rules;
  const affixes =
    (prefix ?? contains ?? suffix) === undefined
      ? undefined
      : `^${escaped(prefix)}[a-z]*${escaped(contains)}[a-z]*${escaped(suffix)}$`;
  const exact = rules.len ?? rules.lenBytes;
  const formats = Object.entries(FORMATS).flatMap(([name, schema]) => (rules[name] ? schema : []));
  const loose = affixes && (pattern || formats.length > 0) ? affixes.replaceAll("[a-z]*", ".*") : affixes;
  return {
    ...listed(rules, String),
    minLength: count(exact ?? rules.minLen ?? rules.minBytes),
    maxLength: count(exact ?? rules.maxLen ?? rules.maxBytes),
    pattern: typeof pattern === "string" ? fromRe2(pattern) : undefined,
    allOf: [...formats, { pattern: loose }],
  };
}

function numberRules(rules: JsonObject): Schema {
  const [above, minimum, below, maximum] = [rules.gt, rules.gte, rules.lt, rules.lte].map(count);
  // A lower bound above the upper one means the values outside the range.
  const isOutside = (above ?? minimum ?? Number.NEGATIVE_INFINITY) > (below ?? maximum ?? Number.POSITIVE_INFINITY);
  return {
    ...listed(rules, Number),
    exclusiveMinimum: above,
    minimum,
    ...(!isOutside && { exclusiveMaximum: below, maximum }),
  };
}

function bytesRules(rules: JsonObject): Schema {
  const [prefix, contains, suffix] = [rules.prefix, rules.contains, rules.suffix].map((part) =>
    Buffer.from(String(part ?? ""), "base64"),
  ) as [Buffer, Buffer, Buffer];
  const usual = rules.ipv6 || rules.uuid ? 16 : rules.ip || rules.ipv4 ? 4 : 8;
  const size = count(rules.len) ?? Math.max(count(rules.minLen) ?? 0, Math.min(count(rules.maxLen) ?? usual, usual));
  const made = ["a", "Z", "7"].map((fill) =>
    Buffer.concat([
      prefix,
      contains,
      Buffer.alloc(Math.max(0, Math.min(1e6, size) - prefix.length - contains.length - suffix.length), fill),
      suffix,
    ]).toString("base64"),
  );
  return { samples: listed(rules, String).samples ?? made };
}

/** Candidates at, between and beside the bounds. */
function timeRules(
  rules: JsonObject,
  read: (text: string) => number,
  write: (seconds: number) => string,
  usual: readonly number[],
): Schema {
  const bounds = [rules.gt, rules.gte, rules.lt, rules.lte].flatMap((bound) =>
    bound === undefined ? [] : read(String(bound)),
  );
  const middle = bounds.length === 2 ? [((bounds[0] as number) + (bounds[1] as number)) / 2] : [];
  return {
    samples:
      listed(rules, String).samples ??
      [...middle, ...bounds.flatMap((bound) => [bound - 60, bound, bound + 60]), ...usual].map(write),
  };
}

/** The constraints of a single value. Those of lists and maps are read where these are lowered. */
export function valueConstraints(rules: JsonObject): Schema {
  const [kind, own] =
    Object.entries(rules).find(([name]) => !/^(?:cel|celExpression|required|ignore)$/.test(name)) ?? [];
  const given = own as JsonObject;
  if (kind === "string") return stringRules(given);
  if (kind === "bytes") return bytesRules(given);
  if (kind === "duration")
    return timeRules(given, Number.parseFloat, (seconds) => `${Number(seconds.toFixed(6))}s`, [5, 30]);
  if (kind === "timestamp")
    return timeRules(
      given,
      (text) => Date.parse(text) / 1000,
      (seconds) => new Date(seconds * 1000).toISOString(),
      [given.gtNow ? 4e9 : 1.7e9],
    );
  if (kind === "any")
    return {
      samples: (given.in as string[] | undefined)?.map((url) => ({
        "@type": url,
        ...(/\.(?:Timestamp|Duration|\w*Value)$/.test(url) && { value: anyValue(url) }),
      })),
    };
  if (kind === "fieldMask") return listed(given, String);
  if (kind === "bool" || kind === "enum") return listed(given, (value) => value);
  return kind === undefined || kind === "repeated" || kind === "map" ? {} : numberRules(given);
}

function anyValue(url: string): unknown {
  if (url.endsWith("Timestamp")) return "2024-01-01T00:00:00Z";
  return url.endsWith("Duration")
    ? "1s"
    : url.endsWith("BoolValue")
      ? true
      : /(?:String|Bytes)Value$/.test(url)
        ? "text"
        : 1;
}
