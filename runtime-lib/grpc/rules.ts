// `specmock/runtime/rules`: protovalidate, which only a mock with validation rules carries.
import type { Registry } from "@bufbuild/protobuf";
import { pathToString } from "@bufbuild/protobuf/reflect";
import { createValidator, type Validator } from "@bufbuild/protovalidate";
import { NO_VIOLATIONS, violation } from "../data/validation.js";
import { LIMITS } from "../limits.js";
import type { RuleChecker } from "./spec.js";

const validators = new WeakMap<Registry, Validator>();

export const checkRules: RuleChecker = (schema, message, registry) => {
  if (!validators.has(registry)) validators.set(registry, createValidator({ registry, legacyRequired: true }));
  const result = (validators.get(registry) as Validator).validate(schema, message);
  if (result.kind === "valid") return NO_VIOLATIONS;
  if (result.kind === "error") return [violation("body", "", "cel", result.error.message)];
  return result.violations
    .slice(0, LIMITS.violations)
    .map(({ field, ruleId, message: text }) =>
      violation("body", field.length === 0 ? "" : `/${pathToString(field)}`, ruleId, text),
    );
};
