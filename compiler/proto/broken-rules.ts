import {
  create,
  type DescField,
  type DescMessage,
  getOption,
  hasOption,
  type Registry,
  setExtension,
} from "@bufbuild/protobuf";
import { createValidator, type Validator } from "@bufbuild/protovalidate";
import * as rules from "@bufbuild/protovalidate/gen/buf/validate/validate_pb.js";
import { hasOwnRules } from "./rules.js";

type Owner = DescField | DescMessage;
type Rules = rules.FieldRules | rules.MessageRules;

const extensionFor = (owner: Owner): never => (owner.kind === "field" ? rules.field : rules.message) as never;
const write = (owner: Owner, value: Rules): void =>
  setExtension(owner.proto.options as never, extensionFor(owner), value as never);
const noRules = (owner: Owner): Rules =>
  create(owner.kind === "field" ? rules.FieldRulesSchema : rules.MessageRulesSchema);

function faultIn(message: DescMessage, validator: Validator): string | undefined {
  const { kind, error } = validator.validate(message, create(message));
  return kind === "error" &&
    (error.name === "CompilationError" || /unresolved|unbound|overload|field not found/i.test(error.message))
    ? error.message
    : undefined;
}

/** Takes out the rules that cannot be evaluated, since one of them would refuse every call. */
export function dropBrokenRules(
  messages: readonly DescMessage[],
  registry: Registry,
  report: (owner: Owner, cause: string) => void,
): void {
  const ruled = messages.filter(hasOwnRules);
  const validator = ruled.length === 0 ? undefined : createValidator({ registry });
  const suspects = ruled.filter((message) => faultIn(message, validator as Validator) !== undefined);
  const owners = suspects
    .flatMap((message): Owner[] => [...message.fields, message])
    .filter((owner) => hasOption(owner as never, extensionFor(owner)));
  const given = new Map(owners.map((owner) => [owner, getOption(owner as never, extensionFor(owner)) as Rules]));
  // Each rule is tried with all the others switched off.
  for (const owner of owners) write(owner, noRules(owner));
  for (const [owner, all] of given) {
    const works = (only: Rules): boolean => {
      write(owner, only);
      const fault = faultIn(owner.kind === "field" ? owner.parent : owner, createValidator({ registry }));
      write(owner, noRules(owner));
      if (fault !== undefined) report(owner, fault);
      return fault === undefined;
    };
    const standard = { ...all, cel: [], celExpression: [] };
    given.set(owner, {
      ...(works(standard) ? standard : noRules(owner)),
      cel: all.cel.filter((rule) => works({ ...noRules(owner), cel: [rule] })),
      celExpression: all.celExpression.filter((text) => works({ ...noRules(owner), celExpression: [text] })),
    });
  }
  for (const [owner, kept] of given) write(owner, kept);
}
