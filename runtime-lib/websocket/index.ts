// `specmock/runtime/websocket`: what generated projects with channels import.
export { WebSocketAdapter } from "./adapter.js";
export type { ChannelSpec } from "./spec.js";
