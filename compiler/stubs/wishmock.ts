import { type Fields, isRecord, mapLeaves } from "../../runtime-lib/data/values.js";
import { StubError, type StubReply, within } from "../../runtime-lib/stubs/format.js";
import { joinPath, splitPath } from "../../runtime-lib/stubs/paths.js";
import { type FrontEnd, findMethod, type Lowered, type Method, onlyKnown, toWhen, verbatim } from "./front-end.js";

/** A response without `when` is tried after every one that has it, whatever their priorities. */
const FALLBACK = -1000;
const AGGREGATE = /request\.(?:count|first|last|stream|items)\b/;

/** A rule file is named `package.service.method.yaml`. More words may follow the method. */
function methodOf(file: string, methods: readonly Method[]): Method {
  const words = file
    .replace(/.*\//, "")
    .replace(/\.\w+$/, "")
    .split(".");
  const keys = words.map((_, cut) => `${words.slice(0, -cut - 1).join(".")}/${words.at(-cut - 1)}`);
  return keys.map((key) => findMethod(key, methods)).find(Boolean) ?? { key: keys[0] as string };
}

/** A client's stream is one request there, with `count`, `first`, `last` and `stream`. */
function keysOf(path: string, isStream: boolean): string[] {
  const [root, first = "", ...rest] = splitPath(path);
  if (root === "metadata") return ["headers", first, ...rest];
  if (root !== "request") throw new StubError(`"${path}" has no counterpart`);
  const aggregate = isStream ? { first: ["0"], last: ["-1"], stream: [], items: [], count: [] }[first] : undefined;
  return aggregate ? ["messages", ...aggregate, ...rest] : ["body", first, ...rest].filter(Boolean);
}

function conditionOf(expected: unknown): unknown {
  if (!isRecord(expected)) return expected;
  const {
    flags = "",
    not,
    ...operators
  } = onlyKnown(expected, "eq ne gt gte lt lte in contains regex flags exists not");
  if (!/^[iug]*$/.test(`${flags}`)) throw new StubError(`the flags "${flags}" have no counterpart`, ["flags"]);
  return not === undefined
    ? { ...operators, ...(`${flags}`.includes("i") && { ignoreCase: true }) }
    : { not: conditionOf(not) };
}

function conditionsOf(given: unknown, prefix: string, isStream: boolean): [string, unknown][] {
  return Object.entries(given ?? {}).map(([path, expected]) =>
    within([path], () => [
      joinPath(keysOf(prefix + path, isStream)),
      isStream && prefix + path === "request.count" ? { count: conditionOf(expected) } : conditionOf(expected),
    ]),
  );
}

function expressionOf(source: string, isStream: boolean, total: number): string {
  const [, added] = /^stream\.index *\+ *(\d+)$/.exec(source) ?? [];
  const [, low, high] = /^utils\.random\( *(-?\d+) *, *(-?\d+) *\)$/.exec(source) ?? [];
  const [, format, args = ""] = /^utils\.format\( *'([^'"]*)' *,(.*)\)$/.exec(source) ?? [];
  if (added !== undefined) return `index | modulo: ${total} | plus: ${added}`;
  if (low !== undefined) return `fake.integer | modulo: ${Number(high) - Number(low) + 1} | plus: ${low}`;
  if (format !== undefined)
    return format
      .split("%s")
      .map((text, at) =>
        at === 0
          ? `"${text}"`
          : `append: ${expressionOf(args.split(",")[at - 1]?.trim() ?? "", isStream, total)} | append: "${text}"`,
      )
      .join(" | ");
  const known = {
    "stream.index": `index | modulo: ${total}`,
    "stream.total": `${total}`,
    "stream.isFirst": "index == 0",
    "stream.isLast": `index == ${total - 1}`,
    "utils.now()": 'now | date: "%s%L"',
    "utils.uuid()": "fake.uuid",
    ...(isStream && { "request.count": "messages.size" }),
  }[source];
  if (typeof known === "string") return known;
  if (!/^[\w.-]+$/.test(source)) throw new StubError(`the template's ${source} has no counterpart`);
  const [root, ...keys] = keysOf(source, isStream);
  return root + keys.map((key) => (/^-?\d+$/.test(key) ? `[${key}]` : `.${key}`)).join("");
}

function replyOf(response: Fields, method: Method, isStream: boolean): StubReply {
  const {
    body,
    stream_items: items,
    trailers,
    delay_ms: delay,
    stream_delay_ms: interval = 100,
    stream_loop: loops,
    stream_random_order: shuffle,
  } = response;
  const total = Array.isArray(items) ? items.length : 1;
  const templated = (value: unknown): unknown =>
    mapLeaves(value, (leaf) =>
      typeof leaf === "string"
        ? leaf
            .split(/\{\{\s*(.*?)\s*\}\}/)
            .map((piece, at) => (at % 2 ? `{{ ${expressionOf(piece, isStream, total)} }}` : verbatim(piece)))
            .join("")
        : leaf,
    );
  const { "grpc-status": code = 0, "grpc-message": message, ...others } = (trailers ?? {}) as Record<string, string>;
  const status = Number(code) || undefined;
  const isStreamed = Array.isArray(items) && !/unary|client/.test(method.kind ?? "");
  const content = isStreamed
    ? {
        stream: templated(items) as unknown[],
        interval: interval as number,
        repeat: loops ? ("forever" as const) : undefined,
        shuffle: shuffle === true || undefined,
      }
    : { body: templated(body ?? {}) };
  return {
    status,
    message: status && message ? verbatim(message) : undefined,
    trailers: Object.keys(others).length > 0 ? others : undefined,
    delay: (delay as number) || undefined,
    ...(status ? {} : content),
  };
}

export const WISHMOCK: FrontEnd = {
  name: "Wishmock",
  recognizes: (entry) => Array.isArray(entry.responses),
  lower(entry, file, methods) {
    const { match, responses } = onlyKnown(entry, "match responses");
    const method = methodOf(file.name, methods);
    const text = JSON.stringify(entry);
    const isStream = method.kind === undefined ? AGGREGATE.test(text) : /client|bidi/.test(method.kind);
    // Wishmock answers a conversation once, when the client has ended its stream.
    const waits =
      isStream && (method.kind === undefined ? text.includes('"stream_items"') : method.kind === "bidi_streaming");
    const always: [string, unknown][] = waits ? [["ended", true]] : [];
    const { request, metadata } = within(["match"], () => onlyKnown(match, "request metadata"));
    const shared = [
      ...within(["match", "request"], () => conditionsOf(request, "request.", isStream)),
      ...within(["match", "metadata"], () => conditionsOf(metadata, "metadata.", isStream)),
    ];
    const stubs = (responses as unknown[]).map(
      (given, at): Lowered =>
        within(["responses", at], () => {
          const response = onlyKnown(
            given,
            "when priority body trailers delay_ms stream_items stream_delay_ms stream_loop stream_random_order",
          );
          const conditions = response.when
            ? [...shared, ...within(["when"], () => conditionsOf(response.when, "", isStream))]
            : [];
          const priority = (Number(response.priority) || 0) + (response.when ? 0 : FALLBACK);
          return {
            path: ["responses", at],
            stub: {
              operation: method.key,
              when: toWhen([...always, ...conditions]),
              priority,
              reply: replyOf(response, method, isStream),
              invalid: true,
            },
          };
        }),
    );
    return waits
      ? [...stubs, { stub: { operation: method.key, when: { ended: false }, reply: { stream: [] } } }]
      : stubs;
  },
};
