/// <reference types="node" preserve="true" />
// `specmock/runtime`: what generated projects import.
export * as rules from "./data/rules.js";
export type { Shape } from "./data/shape.js";
export type { Validator } from "./data/validation.js";
export type { MockDefinition } from "./definition.js";
export { type Faker, faker } from "./fake/fake.js";
export type { HandlersOf } from "./handler-types.js";
export type { CallbackSpec, HttpOperationSpec, HttpRoute } from "./http/spec.js";
export type { ResourceSpec } from "./resources/spec.js";
export { runMock } from "./server/main.js";
export type { Stub } from "./stubs/format.js";
export { type LaunchOptions, startDefinition } from "./testing/index.js";
export type { RunningMock, StubOf } from "./testing/types.js";
