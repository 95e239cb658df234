import { type DescMessage, fromJson, type JsonValue, type MessageShape, type Registry } from "@bufbuild/protobuf";
import type { Faker } from "../fake/fake.js";

/** A faker of messages, from one of their JSON. */
export function messageFaker<Schema extends DescMessage>(
  parts: () => [Schema, Faker, Registry],
): Faker<MessageShape<Schema>> {
  return (seed) => {
    const [schema, json, registry] = parts();
    return fromJson(schema, json(seed) as JsonValue, { registry });
  };
}
