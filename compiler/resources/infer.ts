import { isRecord } from "../../runtime-lib/data/values.js";
import { kindOf } from "../../runtime-lib/http/media-type.js";
import type { Role } from "../../runtime-lib/resources/spec.js";
import type { Diagnostics } from "../diagnostics/diagnostics.js";
import { wordsOf } from "../emit/identifiers.js";
import type { Resource, Route } from "../model.js";
import type { Schema } from "../schema/schema.js";
import { fieldsOf, findInput, findItem, findList } from "./items.js";

const ON_COLLECTION: Readonly<Record<string, Role>> = { GET: "list", POST: "create" };
const ON_ITEM: Readonly<Record<string, Role>> = {
  GET: "read",
  PUT: "replace",
  PATCH: "patch",
  POST: "patch",
  DELETE: "delete",
};
const ROLES: readonly unknown[] = ["list", "create", "read", "replace", "patch", "delete"];

/** `x-specmock-resource`, on a path or an operation. */
interface Correction {
  collection?: string;
  id?: string;
  role?: Role;
}

const shapeOf = (path: string): string => path.replace(/\{[^{}]*\}/g, "{}").replace(/(?:\/|\.json)$/, "");
const squash = (name: string): string => wordsOf(name).join("");

function correctionOf({ resource }: Route, diagnostics: Diagnostics): Correction | false {
  const value = resource?.value ?? {};
  if (value === false) return false;
  const isValid =
    isRecord(value) &&
    Object.entries(value).every(([key, each]) =>
      key === "role" ? ROLES.includes(each) : /^(?:collection|id)$/.test(key) && typeof each === "string",
    );
  if (resource !== undefined && !isValid)
    diagnostics.report(
      "invalid-value",
      resource.place,
      "x-specmock-resource",
      "false, or a mapping with collection, id or role",
    );
  return isValid ? (value as Correction) : {};
}

function answerOf({ responses: [usual] }: Route): Schema | undefined {
  const [content] = usual && /^[2d]/.test(usual.status) ? usual.content : [];
  return content && (content.type.includes("*") || /json|xml/.test(kindOf(content.type))) ? content.schema : undefined;
}

/** The names that the property with an item's id may have, the likeliest first. */
function idNames(parameter: string, collection: string): string[] {
  const noun = squash(collection.replace(/.*\//, "")).replace(/ies$/, "y").replace(/s$/, "");
  return [squash(parameter), wordsOf(parameter).at(-1) ?? "", "id", `${noun}id`, "uuid", "key", "slug", "name"];
}

/** Finds collections whose items can be read at their own path, with the operations on them. */
export function inferResources(routes: readonly Route[], diagnostics: Diagnostics): Resource[] {
  const groups = new Map<string, { route: Route; role: Role; correction: Correction; collection: string }[]>();
  for (const route of routes) {
    const correction = correctionOf(route, diagnostics);
    const path = route.path.replace(/(?:\/|\.json)$/, "");
    const isItem = /[^}]\/\{[^{}/]*\}$/.test(path);
    const role = correction && (correction.role ?? (isItem ? ON_ITEM : ON_COLLECTION)[route.method]);
    if (!correction || !role || /[?#]/.test(path)) continue;
    const collection = correction.collection ?? (isItem ? path.slice(0, path.lastIndexOf("/")) : path);
    groups.set(shapeOf(collection), [
      ...(groups.get(shapeOf(collection)) ?? []),
      { route, role, correction, collection },
    ]);
  }

  return [...groups.values()].flatMap((members): Resource | [] => {
    const read = members.find(({ role }) => role === "read");
    const body = read && answerOf(read.route);
    const parameter = read?.route.parameters.findLast((each) => each.in === "path")?.name;
    if (
      read === undefined ||
      body === undefined ||
      parameter === undefined ||
      !members.some(({ role }) => role === "create" || role === "replace" || role === "list")
    )
      return [];
    const corrected = members.find(({ correction }) => correction.id)?.correction.id;
    const wanted = corrected === undefined ? idNames(parameter, read.collection) : [squash(corrected)];
    const idIn = (fields: readonly string[]): string | undefined =>
      wanted.map((name) => fields.find((field) => squash(field) === name)).find(Boolean);
    const item = findItem(body, (fields) => idIn(fields) !== undefined);
    const idField = item && idIn(fieldsOf(item.schema));
    if (item === undefined || idField === undefined) return [];

    const operations = members.flatMap(({ route, role }) => {
      const [answer, request] = [answerOf(route), route.body?.content[0]?.schema];
      const found =
        answer &&
        (role === "list"
          ? findList(answer, idField)
          : role === "read"
            ? item
            : findItem(answer, (fields) => fields.includes(idField)));
      const input =
        request && role !== "read" && role !== "list" && role !== "delete"
          ? findInput(request, fieldsOf(item.schema))
          : undefined;
      return role === "list" && found === undefined ? [] : { route, role, item: found, input };
    });
    return { path: read.collection, parameter, idField, operations };
  });
}
