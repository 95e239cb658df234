import { didYouMean } from "../../runtime-lib/data/nearest.js";
import { isRecord } from "../../runtime-lib/data/values.js";
import type { Callback, RequestShape, Route } from "../model.js";
import type { Direction } from "../schema/projection.js";
import type { Cursor } from "../source/cursor.js";
import { lowerContent } from "./content.js";
import type { Context } from "./context.js";
import { lowerParameters } from "./parameters.js";
import { lowerResponses } from "./responses.js";
import { lowerSecurity } from "./security.js";
import { basesOf } from "./servers.js";
import { lowerSwaggerBody } from "./swagger.js";

const METHODS = ["get", "put", "post", "delete", "options", "head", "patch", "trace"];
const PATH_FIELDS = ["$ref", "summary", "description", "servers", "parameters"];

/** The operations of a path item, each with the item that holds it. Fields may stand beside its `$ref`. */
function operationsIn(entry: Cursor, { references, diagnostics }: Context): { operation: Cursor; item: Cursor }[] {
  return [...new Set([references.follow(entry), entry])].flatMap((item) =>
    item.entries.flatMap((field) => {
      if (PATH_FIELDS.includes(field.key)) return [];
      if (!METHODS.includes(field.key.toLowerCase()))
        diagnostics.report("unknown-keyword", field, field.key, didYouMean(field.key, METHODS));
      else if (!isRecord(field.value) && field.value !== null)
        diagnostics.report("invalid-value", field, field.key, "an operation");
      else return { operation: field, item };
      return [];
    }),
  );
}

export function lowerPath(entry: Cursor, context: Context): Route[] {
  const path = entry.key.replace(/^\/?/, "/");
  if (path !== entry.key)
    context.diagnostics.report("repaired-value", entry, 'this path does not start with "/"', `it is served as ${path}`);
  return operationsIn(entry, context).map(({ operation: field, item }) => {
    const operation = context.references.follow(field);
    const method = field.key.toUpperCase();
    const correction = operation.at("x-specmock-resource").or(item.at("x-specmock-resource"));
    return {
      key: operation.at("operationId").text || `${method} ${path}`,
      method,
      path,
      bases: basesOf([operation, item, context.root], context),
      summary: operation.at("summary").text,
      ...lowerRequest(operation, item, path, "request", context),
      security: lowerSecurity(operation.at("security").or(context.root.at("security")), context),
      responses: lowerResponses(operation, context),
      callbacks: operation
        .at("callbacks")
        .entries.flatMap((callback) =>
          context.references
            .follow(callback)
            .entries.flatMap((target) => lowerCallback(callback.key, target.key, target, context)),
        ),
      resource: correction.exists ? { value: correction.value, place: correction } : undefined,
      place: field,
    };
  });
}

/** The requests of a path item that the mock sends. Their bodies come from the server, as a response's do. */
export function lowerCallback(name: string, url: string, entry: Cursor, context: Context): Callback[] {
  return operationsIn(entry, context).map(({ operation, item }) => ({
    name,
    url,
    method: operation.key.toUpperCase(),
    ...lowerRequest(operation, item, "", "response", context),
  }));
}

function lowerRequest(
  operation: Cursor,
  item: Cursor,
  path: string,
  direction: Direction,
  context: Context,
): RequestShape {
  const { references } = context;
  const all = [item, operation]
    .flatMap((owner) => references.follow(owner.at("parameters")).items)
    .map((each) => references.follow(each));
  const parameters = lowerParameters(all, path, context);
  if (context.isSwagger) return { parameters, body: lowerSwaggerBody(operation, all, context) };
  const body = references.follow(operation.at("requestBody"));
  const content = lowerContent(body.at("content"), direction, context);
  // OpenAPI 3.0 says to ignore the body of these methods, and browsers cannot send one.
  const isIgnored = /^(?:get|head)$/i.test(operation.key) && context.root.at("openapi").text?.startsWith("3.0");
  const required = !isIgnored && body.at("required").flag === true;
  return { parameters, body: content.length === 0 ? undefined : { required, content } };
}
