// `specmock/runtime/grpc`: what generated projects with protos import.
export { GrpcAdapter } from "./adapter.js";
export { messageFaker } from "./message-faker.js";
export { registryOf } from "./registry.js";
export type { GrpcMethodSpec } from "./spec.js";
