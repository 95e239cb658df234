import { type Fields, isRecord, mapValues } from "../../runtime-lib/data/values.js";
import type { FoundFile } from "../../runtime-lib/stubs/files.js";
import { type Stub, type StubReply, within } from "../../runtime-lib/stubs/format.js";
import { joinPath } from "../../runtime-lib/stubs/paths.js";
import { type FrontEnd, findMethod, goRegex, type Lowered, type Method, onlyKnown, toWhen } from "./front-end.js";

const exactPath = (path: string): string => path.replace(/[\\*?[{]/g, "\\$&");

function whenOf(request: unknown): Fields | undefined {
  const { headers, metadata, query, body } = onlyKnown(request, "headers metadata query body");
  const texts = Object.entries({ headers: headers ?? metadata, query }).flatMap(([root, matchers]) =>
    Object.entries(matchers ?? {}).map(([name, matcher]): [string, unknown] => {
      const { exact, regex } = within([root, name], () => onlyKnown(matcher, "exact regex"));
      return [joinPath([root, name]), regex ? goRegex(`${regex}`) : exact];
    }),
  );
  const { exact, contains } = within(["body"], () => onlyKnown(body, "exact contains"));
  return toWhen(exact || contains ? [...texts, ["body", exact ? { eq: exact } : { contains }]] : texts);
}

function httpStub(entry: Fields): Stub {
  const { path, regex, method, response } = onlyKnown(entry, "path regex method request response");
  const { status, header, body } = within(["response"], () => onlyKnown(response, "status header body"));
  const headers = isRecord(header)
    ? mapValues(header, (values) => (Array.isArray(values) && values.length === 1 ? values[0] : values))
    : undefined;
  const route = `${!method || method === "*" ? "ANY" : method} ${path ? exactPath(`${path}`) : `~${goRegex(`${regex}`).regex}`}`;
  return {
    route,
    reply: { status: Number(status), headers, ...(body === undefined || body === null ? { text: "" } : { body }) },
  };
}

function grpcStub(entry: Fields, methods: readonly Method[]): Stub {
  const { service, method, output } = onlyKnown(entry, "service method request output");
  const { data, error, code, stream } = within(["output"], () => onlyKnown(output, "data error code stream"));
  const streamed = within(["output", "stream"], () => onlyKnown(stream, "data error code delay"));
  const failure = streamed.error ?? error;
  const { code: status = streamed.code ?? code ?? (failure ? 2 : undefined), message = failure } = isRecord(failure)
    ? ({ message: "", ...failure } as Fields)
    : {};
  const content = stream
    ? { stream: (streamed.data ?? []) as unknown[], interval: streamed.delay as number | undefined }
    : status
      ? {}
      : { body: data ?? {} };
  const reply: StubReply = { status: status as number | undefined, message: message as string | undefined, ...content };
  return {
    operation: findMethod(`${service}/${method}`, methods)?.key ?? `${service}/${method}`,
    reply,
    invalid: true,
  };
}

export const STUB_SERVER: FrontEnd = {
  name: "stub-server",
  // Its plainest gRPC stubs mean the same as GripMock's, and are read as those.
  recognizes: (entry) =>
    (("path" in entry || "regex" in entry) && isRecord(entry.response)) ||
    (isRecord(entry.output) && ("request" in entry || isRecord(entry.output.error) || isRecord(entry.output.stream))),
  lower(entry, _, methods) {
    const when = within(["request"], () => whenOf(entry.request));
    const { reply, ...stub } = "output" in entry ? grpcStub(entry, methods) : httpStub(entry);
    // An exact path wins over a regular expression, and a stub with conditions over one without.
    return [
      {
        precedence: (entry.regex ? -1e6 : 0) + Object.keys(when ?? {}).length * 1000,
        stub: { ...stub, when, literal: true, reply },
      },
    ];
  },
};

/** A raw response that is laid out as `PATH/METHOD/name.http`. */
export function rawResponseStub({ name }: FoundFile): Lowered | undefined {
  const [, path = "", method, file] =
    /^(?:(.*)\/)?(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|TRACE)\/([^/]+\.http)$/.exec(name) ?? [];
  return method === undefined
    ? undefined
    : { stub: { route: `${method} /${exactPath(path)}`, literal: true, reply: { file } } };
}
