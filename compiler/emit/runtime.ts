import { Export } from "./code.js";

export const RUNTIME_MODULE = "specmock/runtime";

const value = (name: string): Export => new Export(name, false, RUNTIME_MODULE);
const type = (name: string): Export => new Export(name, true, RUNTIME_MODULE);

/** What generated code imports from the runtime. */
export const RUNTIME = {
  faker: value("faker"),
  rules: value("rules"),
  Faker: type("Faker"),
  HttpOperationSpec: type("HttpOperationSpec"),
  MockDefinition: type("MockDefinition"),
  Shape: type("Shape"),
  Validator: type("Validator"),
} as const;
