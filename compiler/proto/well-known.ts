import type { Schema } from "../schema/schema.js";

const text = (...values: string[]): Schema => ({ types: ["string"], samples: values });
const range = (minimum: number, maximum: number): Schema => ({ types: ["integer"], minimum, maximum });
const share: Schema = { types: ["number"], minimum: 0, maximum: 1 };
const word: Schema = { types: ["string"] };
const struct: Schema = { types: ["object"], additionalProperties: {} };

/** The messages whose JSON is not an object of their fields. Wrappers are their one field. */
export const WELL_KNOWN: ReadonlyMap<string, Schema> = new Map(
  (
    [
      ["Timestamp", { types: ["string"], formatHint: "date-time" }],
      ["Duration", { types: ["string"], formatHint: "google-duration" }],
      ["FieldMask", { types: ["string"], formatHint: "google-fieldmask" }],
      ["Struct", struct],
      ["Value", {}],
      ["ListValue", { types: ["array"] }],
      [
        "Any",
        {
          types: ["object"],
          additionalProperties: {},
          samples: [{}],
        },
      ],
    ] satisfies [string, Schema][]
  ).map(([name, schema]): [string, Schema] => [`google.protobuf.${name}`, schema]),
);

/** What the comments of `google.type` and `google.rpc` ask of their fields, by a field's full name or its own. */
export const GOOGLE_FIELDS: ReadonlyMap<string, Schema> = new Map<string, Schema>([
  ["nanos", range(0, 0)],
  ["red", share],
  ["green", share],
  ["blue", share],
  ["alpha", share],
  ["revision", range(0, 0)],
  ["region_code", text("US", "GB", "DE", "FR", "JP")],
  ["e164_number", text("+12025550123", "+13125550147", "+14155550182")],
  ["extension", text("12", "345")],
  ["utc_offset", text("0s", "3600s", "-18000s")],
  ["google.type.TimeZone.id", text("Europe/Paris", "America/New_York", "Asia/Tokyo")],
  ["google.type.TimeZone.version", text("2024a")],
  ["google.type.Decimal.value", { ...word, formatHint: "decimal" }],
  ["google.rpc.Status.code", range(1, 16)],
]);
