import type { Resource } from "../model.js";
import { fieldsOf, requiredOf } from "../resources/items.js";
import { type Code, code, literal } from "./code.js";
import { type Emitters, lazy, lazySpec } from "./emitters.js";
import { RUNTIME } from "./runtime.js";
import { objectType } from "./types.js";

export function emitResources(resources: readonly Resource[], emit: Emitters): Code | undefined {
  if (resources.length === 0) return undefined;
  const specs = resources.map(({ operations, ...identity }) => ({
    ...identity,
    operations: operations.map(({ route: { key }, role, item, input }) => ({
      key,
      role,
      item: item && {
        path: item.path,
        fields: fieldsOf(item.schema),
        required: requiredOf(item.schema),
        faker: lazy(emit.fakers.of(item.schema, `${key} item`, { name: identity.path.replace(/.*\//, "") })),
        validator: lazy(emit.validators.of(item.schema, `${key} item`)),
      },
      input: input && { path: input.path, fields: fieldsOf(input.schema) },
    })),
  }));
  return lazySpec(emit.identifiers.claim("resources"), "resources", code`${RUNTIME.ResourceSpec}[]`, literal(specs));
}

/** The type of the items of each collection. */
export function resourcesType(resources: readonly Resource[], { types }: Emitters): Code {
  return objectType(
    resources.map(({ path, operations }) => ({
      name: path,
      type: types.of(
        (operations.find(({ role }) => role === "read") ?? operations.find(({ role }) => role === "list"))?.item
          ?.schema,
      ),
    })),
  );
}
