import { mergePatch } from "../data/merge.js";
import { setAt, splitPointer, valueAt } from "../data/pointer.js";
import { accepts } from "../data/validation.js";
import { type Fields, getOwn, isRecord } from "../data/values.js";
import type { Call } from "../engine/call.js";
import type { Reply, Step } from "../engine/operation.js";
import { Fake } from "../fake/fake.js";
import type { HttpOperation } from "../http/operation.js";
import { responseFor } from "../http/responder.js";
import type { Scope } from "../store/store.js";
import { without } from "../stubs/paths.js";
import { describePage, pageOf } from "./listing.js";
import { fill, type Resource } from "./resource.js";
import type { Resources } from "./resources.js";
import type { ResourceOperation, ResourceSpec } from "./spec.js";

/** JSON Patch (RFC 6902), as far as it sets and removes properties. */
function applyPatch(item: Fields, steps: readonly unknown[]): unknown {
  return steps.filter(isRecord).reduce<unknown>((current, { op, path, value }) => {
    const keys = splitPointer(String(path));
    const parent = valueAt(current, keys.slice(0, -1));
    if (!/^(?:add|replace|remove)$/.test(String(op))) return current;
    if (!Array.isArray(parent)) return op === "remove" ? without(current, keys) : setAt(current, keys, value);
    parent.splice(
      keys.at(-1) === "-" ? parent.length : Number(keys.at(-1)),
      op === "add" ? 0 : 1,
      ...(op === "remove" ? [] : [value]),
    );
    return current;
  }, structuredClone(item));
}

/** Answers with the body of the usual response, in which `place` has put what is stored. It must still be valid. */
function answerWith(
  call: Call,
  { role }: ResourceOperation,
  place: ((body: unknown, isValid: (body: unknown) => boolean) => unknown) | undefined,
  status?: number,
  location?: string,
): Reply {
  const operation = call.operation as HttpOperation;
  const code = status ?? operation.responder.usualStatus;
  const { faker, validator } = responseFor(operation.spec.responses, code)?.content?.[0] ?? {};
  const isValid = (body: unknown): boolean => validator === undefined || accepts(validator(), body);
  const body = faker && place?.(faker()(new Fake(operation.options.seed)), isValid);
  return operation.complete(
    call,
    { status: code, headers: { location }, body: body !== undefined && isValid(body) ? body : undefined },
    "resource",
    role,
  );
}

function list(call: Call, operation: ResourceOperation, resource: Resource, all: Fields[]): Reply {
  const { parameters = [] } = (call.operation as HttpOperation).spec;
  const view = operation.item ?? resource.item;
  const query = Object.fromEntries(
    parameters
      .filter((each) => each.in === "query" && Object.hasOwn(call.query, each.name))
      .map(({ name }) => [name, call.query[name]]),
  );
  // Pages count from 1, unless the parameter takes 0 and refuses less.
  const firstPage = (name: string): number => {
    const validator = parameters.find((each) => each.name === name)?.validator?.();
    return validator?.(0) && !validator(-1) ? 0 : 1;
  };
  const page = pageOf(all, query, resource.item.fields, resource.spec.idField, firstPage);
  return answerWith(call, operation, (generated, isValid) => {
    const body = setAt(
      generated,
      view.path,
      page.items.map((item) => resource.present(item, view)),
    );
    describePage(body, view.path, page, () => isValid(body));
    return body;
  });
}

export function resourceStep(resources: Resources): Step {
  const byKey = new Map(
    resources.specs.flatMap((spec) =>
      spec.operations.map((operation): [string, [ResourceSpec, ResourceOperation]] => [
        operation.key,
        [spec, operation],
      ]),
    ),
  );
  return (call) => {
    const [spec, operation] = byKey.get(call.operation.key) ?? [];
    if (spec === undefined || operation === undefined) return undefined;
    const [scope, resource, { role, item: view, input }] = [call.scope as Scope, resources.resourceOf(spec), operation];
    const { spec: declared } = call.operation as HttpOperation;
    const declares = (status: number): boolean => declared.responses.some((each) => each.status === `${status}`);
    const refuse = (status: number, detail: string): Reply =>
      declares(status)
        ? { ...call.operation.complete(call, { status }, "resource", detail), refusal: { status, detail } }
        : call.operation.refuse(call, { status, detail }, "resource");
    const values = (declared.parameters ?? [])
      .filter((each) => each.in === "path")
      .map(({ name }) => call.params[name]);
    const path = fill(spec.path, values);
    const items = resources.items(scope, spec, path);
    if (items === undefined) return refuse(404, `The item that ${path} belongs to does not exist`);
    if (role === "list") return list(call, operation, resource, [...items.values()]);

    const sent = valueAt(call.body, input?.path ?? []);
    const given = isRecord(sent) ? resource.writableIn(sent) : {};
    const id =
      role === "create" ? (getOwn(given, spec.idField) ?? resources.nextId(scope, spec, path, items)) : values.at(-1);
    const earlier = items.get(`${id}`);
    const isNew =
      role === "create" ||
      (role === "replace" &&
        earlier === undefined &&
        (declares(201) || !spec.operations.some((each) => each.role === "create")));
    if (isNew ? earlier !== undefined : earlier === undefined)
      return refuse(isNew ? 409 : 404, `${path} has ${isNew ? "an" : "no"} item ${id}${isNew ? " already" : ""}`);

    const patched =
      role !== "patch"
        ? undefined
        : Array.isArray(sent)
          ? applyPatch(earlier as Fields, sent)
          : mergePatch(earlier, given);
    const item =
      role === "read" || role === "delete"
        ? (earlier as Fields)
        : resource.complete(id, isRecord(patched) ? patched : given, earlier);
    if (role === "delete") resources.remove(scope, path, items, `${id}`);
    else if (role !== "read") resources.put(scope, spec, path, items, item);
    const location = role === "create" ? `${call.path.replace(/\/$/, "")}/${encodeURIComponent(`${id}`)}` : undefined;
    return answerWith(
      call,
      operation,
      view && ((body) => setAt(body, view.path, resource.present(item, view))),
      isNew && declares(201) ? 201 : undefined,
      location,
    );
  };
}
