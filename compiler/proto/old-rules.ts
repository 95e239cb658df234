// protoc-gen-validate's rules are rewritten as protovalidate's, which grew out of them. A mock has one validator.
import {
  create,
  type DescExtension,
  type DescField,
  type DescMessage,
  type FileRegistry,
  fromJson,
  getOption,
  hasOption,
  type JsonObject,
  type Message,
  setExtension,
  toJson,
} from "@bufbuild/protobuf";
import * as rules from "@bufbuild/protovalidate/gen/buf/validate/validate_pb.js";
import { isRecord } from "../../runtime-lib/data/values.js";

function translated({ message, ...kinds }: JsonObject): JsonObject {
  const shared = isRecord(message) ? message : {};
  const [kind, given] = Object.entries(kinds)[0] ?? [];
  const { ignoreEmpty, required, noSparse, ...own } = (given ?? {}) as JsonObject;
  for (const key of ["items", "keys", "values"]) if (isRecord(own[key])) own[key] = translated(own[key] as JsonObject);
  return {
    ...(kind !== undefined && { [kind]: own }),
    ...((required || shared.required) && { required: true }),
    ...(ignoreEmpty && { ignore: "IGNORE_IF_ZERO_VALUE" }),
    ...(shared.skip && !shared.required && { ignore: "IGNORE_ALWAYS" }),
  };
}

/** Changes the options of the messages in place. */
export function translateOldRules(registry: FileRegistry): void {
  const read = (desc: DescField | DescMessage | DescMessage["oneofs"][number], name: string): unknown => {
    const extension = registry.getExtension(`validate.${name}`);
    return extension && hasOption(desc as never, extension) ? getOption(desc as never, extension) : undefined;
  };
  const schema = registry.getMessage("validate.FieldRules");
  if (schema === undefined) return;
  const write = (options: Message | undefined, extension: DescExtension, value: Message): void =>
    setExtension(options as Message, extension, value);
  for (const message of registry) {
    if (message.kind !== "message" || read(message, "disabled") || read(message, "ignored")) continue;
    for (const oneof of message.oneofs)
      if (read(oneof, "required"))
        write(oneof.proto.options, rules.oneof, create(rules.OneofRulesSchema, { required: true }));
    for (const field of message.fields) {
      const old = read(field, "rules") as Message | undefined;
      if (old === undefined || hasOption(field, rules.field)) continue;
      write(
        field.proto.options,
        rules.field,
        fromJson(rules.FieldRulesSchema, translated(toJson(schema, old) as JsonObject), { ignoreUnknownFields: true }),
      );
    }
  }
}
