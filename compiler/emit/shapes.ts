import type { JsonType } from "../../runtime-lib/data/shape.js";
import { hasType } from "../../runtime-lib/data/shape.js";
import { childrenOf } from "../schema/graph.js";
import { type Schema, unwrap } from "../schema/schema.js";
import { type Code, code, literal, unlessEmpty } from "./code.js";
import { camelCase, type Identifiers } from "./identifiers.js";
import { RUNTIME } from "./runtime.js";
import { Unit } from "./unit.js";

const SCALARS: readonly JsonType[] = ["boolean", "number", "string"];

/** The outlines of schemas, for the formats whose values arrive as text, and for XML. */
export class Shapes {
  readonly #units = new Map<Schema, Unit>();

  constructor(readonly identifiers: Identifiers) {}

  /** An expression for a place that is evaluated on demand. */
  of(schema: Schema): Code {
    if (schema.name === undefined) return this.#define(schema);
    let unit = this.#units.get(schema);
    if (unit === undefined) {
      unit = new Unit(this.identifiers.claim(`${camelCase(schema.name)}Shape`), "shapes", () => ({
        type: literal(RUNTIME.Shape),
        value: this.#define(schema),
      }));
      this.#units.set(schema, unit);
    }
    return literal(unit);
  }

  /** The shape of an XML document, whose root is named after its schema unless `xml` names it. */
  ofDocument(schema: Schema): Code {
    const { name = "response" } = unwrap(schema);
    return literal({ of: code`() => ${[this.of(schema), { xml: { name: name.replace(/ input$/, "") } }]}` });
  }

  #define(schema: Schema): Code {
    const nested = (child: Schema | undefined): Code | undefined =>
      child && (child.name === undefined ? this.#define(child) : literal({ of: code`() => [${this.of(child)}]` }));
    const members = [...new Set(childrenOf(schema, ["allOf", "anyOf", "oneOf", "cases", "whenTrue", "whenFalse"]))];
    const types = schema.types ?? impliedTypes(schema);
    const [pattern] = schema.patternProperties?.values() ?? [];
    const others = schema.additionalProperties?.never ? pattern : (schema.additionalProperties ?? pattern);
    return literal({
      types: types && schema.nullable ? [...types, "null"] : types,
      binary: (schema.format ?? schema.formatHint) === "binary" || undefined,
      items: nested(schema.items ?? schema.prefixItems?.[0]),
      properties:
        schema.properties && new Map([...schema.properties].map(([name, property]) => [name, nested(property)])),
      additional: nested(others),
      xml: schema.xml,
      of: members.length === 0 ? undefined : code`() => ${members.map((member) => this.of(member))}`,
    });
  }
}

function impliedTypes({ enum: values, properties, items, minimum, maximum }: Schema): readonly JsonType[] | undefined {
  if (values !== undefined)
    return unlessEmpty(SCALARS.filter((type) => values.some((value) => hasType(value, [type]))));
  if (properties ?? items) return [properties ? "object" : "array"];
  return (minimum ?? maximum) === undefined ? undefined : ["number", "string"];
}
