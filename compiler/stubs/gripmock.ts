import { type Fields, isRecord, mapLeaves, toList } from "../../runtime-lib/data/values.js";
import { type Stub, type StubReply, within } from "../../runtime-lib/stubs/format.js";
import { joinPath } from "../../runtime-lib/stubs/paths.js";
import { type FrontEnd, findMethod, goRegex, onlyKnown, toWhen } from "./front-end.js";
import { fromGoTemplate } from "./go-templates.js";

type Keys = readonly (string | number)[];
type Condition = [string, unknown];

/** GripMock ends with this code where an error names none. */
const ABORTED = 10;
const WEIGHTS = { equals: 1000, contains: 100, matches: 10, glob: 10 } as const;

function leaves(kind: "contains" | "matches" | "glob", value: unknown, keys: Keys, inAnyOrder: boolean): Condition[] {
  const path = joinPath(keys);
  if (isRecord(value))
    return Object.entries(value).flatMap(([key, member]) => leaves(kind, member, [...keys, key], inAnyOrder));
  if (kind === "contains")
    return [[path, typeof value === "string" || Array.isArray(value) ? { contains: value } : value]];
  if (!Array.isArray(value))
    return [[path, typeof value !== "string" ? value : kind === "glob" ? { glob: value } : goRegex(value)]];
  const at = (item: unknown, index: number): Condition[] => leaves(kind, item, [...keys, index], inAnyOrder);
  return [
    [path, { count: value.length }],
    ...value.flatMap((item, index): Condition[] =>
      inAnyOrder ? [["anyOf", value.map((_, other) => toWhen(at(item, other)))]] : at(item, index),
    ),
  ];
}

function conditionsOf(given: unknown, keys: Keys): Condition[] {
  const { equals, ignoreArrayOrder, anyOf, ...others } = onlyKnown(
    given,
    "equals contains matches glob anyOf ignoreArrayOrder",
  );
  const exact = Object.entries(equals ?? {}).map(
    ([key, value]): Condition => [
      joinPath([...keys, key]),
      typeof value !== "object" || value === null ? value : { [ignoreArrayOrder ? "unordered" : "eq"]: value },
    ],
  );
  const partial = Object.entries(others).flatMap(([kind, value]) =>
    within([kind], () => leaves(kind as "contains", value ?? {}, keys, ignoreArrayOrder === true)),
  );
  const options = toList(anyOf ?? undefined).map((option, at) =>
    within(["anyOf", at], () => toWhen(conditionsOf(option, keys)) ?? {}),
  );
  return [...exact, ...partial, ...(options.length > 0 ? [["anyOf", options] as Condition] : [])];
}

/** GripMock prefers the stub that says most about a call, and equality to a looser match. */
function specificity(matcher: unknown): number {
  if (!isRecord(matcher)) return 0;
  const own = Object.entries(WEIGHTS).reduce(
    (sum, [kind, weight]) => sum + weight * Object.keys(matcher[kind] ?? {}).length,
    0,
  );
  return own + Math.max(0, ...toList(matcher.anyOf).map(specificity)) / 2;
}

const templated = <T>(value: T): T =>
  mapLeaves(value, (leaf) => (typeof leaf === "string" ? fromGoTemplate(leaf) : leaf)) as T;
const unwrapped = (item: unknown): unknown =>
  isRecord(item) && isRecord(item.data) && Object.keys(item).length === 1 ? item.data : item;

function replyOf(given: unknown): StubReply {
  const { data, stream, error, code, details, headers, trailers, delay } = templated(
    onlyKnown(given, "data stream error code details headers trailers delay"),
  );
  const status = (code ?? (error ? ABORTED : 0)) as number;
  const items = toList(stream ?? undefined).map(unwrapped);
  return {
    status: status || undefined,
    message: status && error ? `${error}` : undefined,
    details: (details as Fields[] | undefined)?.map(({ type, ...fields }) => ({ "@type": type, ...fields })),
    headers: (headers ?? undefined) as StubReply["headers"],
    trailers: (trailers ?? undefined) as StubReply["trailers"],
    delay: (delay ?? undefined) as string | undefined,
    ...(items.length > 0
      ? { stream: items, interval: (delay ?? undefined) as string | undefined }
      : status
        ? {}
        : { body: data ?? {} }),
  };
}

export const GRIPMOCK: FrontEnd = {
  name: "GripMock",
  recognizes: (entry) => "service" in entry && "method" in entry && "output" in entry,
  lower(entry, _, methods) {
    const {
      service,
      method,
      input,
      inputs = entry.stream,
      headers,
      output,
      priority,
      options,
      times,
      id,
    } = onlyKnown(entry, "$schema id service method priority input inputs stream headers output options times");
    const { key, kind } = findMethod(`${service}/${method}`, methods) ?? { key: `${service}/${method}` };
    const sequence = toList(inputs ?? undefined);
    const reply = within(["output"], () => replyOf(output));
    const shared = [
      ...within(["headers"], () => conditionsOf(headers, ["headers"])),
      ...within(["input"], () => conditionsOf(input, ["body"])),
    ];
    const limit = Number(within(["options"], () => onlyKnown(options, "times")).times ?? times) || undefined;
    const precedence = [headers, input, ...sequence].reduce<number>((sum, matcher) => sum + specificity(matcher), 0);
    const upTo = (count: number): Condition[] =>
      sequence
        .slice(0, count)
        .flatMap((each, at) => within(["inputs", at], () => conditionsOf(each, ["messages", at])));
    const stubOf = (conditions: readonly Condition[], own: StubReply): Stub => ({
      operation: key,
      when: toWhen([...shared, ...conditions]),
      priority: priority as number | undefined,
      times: limit,
      reply: own,
      invalid: true,
    });

    const isConversation = kind === undefined ? reply.stream !== undefined : kind === "bidi_streaming";
    if (isConversation && sequence.length > 1) {
      // Each message gets the answer at its own index, and the last one gets the rest and the status.
      return sequence.map((_, at) => {
        const isLast = at === sequence.length - 1;
        const part = { ...reply, ...(reply.stream && { stream: reply.stream.slice(at, isLast ? undefined : at + 1) }) };
        return {
          precedence,
          stub: stubOf(
            [["index", at], ...upTo(at + 1)],
            isLast || !reply.stream ? part : { ...part, status: undefined, message: undefined, details: undefined },
          ),
        };
      });
    }
    const isOneMessage = sequence.length === 0 || isConversation || (kind !== undefined && kind !== "client_streaming");
    const conditions: Condition[] = isOneMessage
      ? within(["inputs", 0], () => conditionsOf(sequence[0], ["body"]))
      : [["messages", { count: sequence.length }], ...upTo(sequence.length)];
    return [{ precedence, stub: { id: (id ?? undefined) as string | undefined, ...stubOf(conditions, reply) } }];
  },
};
