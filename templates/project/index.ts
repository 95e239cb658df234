export { defineHandlers, type Handlers, type Mock, type MockOptions, type Stub, startMock } from "./mock.js";
export type { Operations } from "./operation-types.js";
