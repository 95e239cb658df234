import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { dirname, join } from "node:path";
import { createFileRegistry, fromBinary, fromJson, toBinary, toJson } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { createClient } from "@connectrpc/connect";
import {
  createConnectTransport,
  createGrpcTransport,
  createGrpcWebTransport,
  Http2SessionManager,
} from "@connectrpc/connect-node";
import grpc from "@grpc/grpc-js";
import { onTestFinished } from "vitest";
import { folderWith, ROOT } from "./folders.js";

export const BUF = join(ROOT, "node_modules/@bufbuild/buf/bin/buf");
export const SHOP = join(ROOT, "test/fixtures/shop.proto");

/** A proto's descriptor set, made by buf alone. */
export function descriptorSetOf(proto, ...flags) {
  const folder = folderWith();
  for (const from of [join(ROOT, "dist/protos"), dirname(proto)]) cpSync(from, folder, { recursive: true });
  const path = proto.slice(dirname(proto).length + 1);
  return execFileSync(
    process.execPath,
    [
      BUF,
      "build",
      "--path",
      path,
      "--path",
      "google/rpc/error_details.proto",
      "--as-file-descriptor-set",
      ...flags,
      "-o",
      "-",
    ],
    { cwd: folder },
  );
}

const registries = new Map();

export function registryOf(proto) {
  if (!registries.has(proto))
    registries.set(proto, createFileRegistry(fromBinary(FileDescriptorSetSchema, descriptorSetOf(proto))));
  return registries.get(proto);
}

export const TRANSPORTS = {
  gRPC: (options) => createGrpcTransport(options),
  "gRPC-Web": (options) => createGrpcWebTransport({ ...options, httpVersion: "2" }),
  "Connect JSON": (options) => createConnectTransport({ ...options, httpVersion: "2", useBinaryFormat: false }),
  "Connect binary": (options) => createConnectTransport({ ...options, httpVersion: "2" }),
};

export function connectClient(url, transport, options = {}, proto = SHOP, service = "shop.v1.Shop") {
  const sessionManager = new Http2SessionManager(url, undefined, options.nodeOptions);
  onTestFinished(() => sessionManager.abort());
  const registry = registryOf(proto);
  return createClient(
    registry.getService(service),
    transport({ baseUrl: url, sessionManager, jsonOptions: { registry }, ...options }),
  );
}

export function grpcClient(address, credentials = grpc.credentials.createInsecure(), options = {}) {
  const client = new grpc.Client(address, credentials, { "grpc.enable_http_proxy": 0, ...options });
  onTestFinished(() => client.close());
  return client;
}

/** Calls any kind of method with grpc-js. Messages are JSON both ways. */
export function callWithGrpcJs(client, key, messages, { proto = SHOP, headers = {}, ...options } = {}) {
  const registry = registryOf(proto);
  const { input, output } = registry.getService(key.split("/")[0]).methods.find(({ name }) => key.endsWith(`/${name}`));
  const metadata = new grpc.Metadata();
  for (const [name, value] of Object.entries(headers)) metadata.add(name, value);
  const stream = client.makeBidiStreamRequest(
    `/${key}`,
    (json) => Buffer.from(toBinary(input, fromJson(input, json, { registry }))),
    (bytes) => toJson(output, fromBinary(output, bytes), { registry }),
    metadata,
    options,
  );
  const result = { replies: [], headers: {} };
  stream.on("data", (reply) => result.replies.push(reply)).on("error", () => {});
  stream.on("metadata", (received) => Object.assign(result.headers, received.getMap()));
  for (const message of messages) stream.write(message);
  stream.end();
  return new Promise((resolve) =>
    stream.on("status", ({ code, details, metadata: trailers }) =>
      setImmediate(resolve, { ...result, code, message: details, trailers: trailers.getMap() }),
    ),
  );
}

export async function* streamOf(...messages) {
  yield* messages;
}

export async function collect(stream) {
  const all = [];
  for await (const each of stream) all.push(each);
  return all;
}
