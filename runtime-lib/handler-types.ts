// The types that turn a generated project's `Operations` into the types of its handlers.
import type { MaybePromise } from "./engine/call.js";
import type { GrpcStatus } from "./grpc/codes.js";

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
type ToNumber<T> = T extends `${infer N extends number}` ? N : never;
type StatusIn<First extends string | number> = ToNumber<`${First}${Digit}${Digit}`>;
type Declared<Key> = Key extends `${infer First}XX` ? StatusIn<First> : Key extends number ? Key : never;

/** The codes that one key of `responses` covers: a range gives way to a code, and `default` to both. */
type StatusOf<Responses, Key> = Key extends "default"
  ? Exclude<StatusIn<2 | 3 | 4 | 5>, Declared<keyof Responses>>
  : Key extends number
    ? Key
    : Exclude<Declared<Key>, keyof Responses>;

export type BodyOf<Responses, Status> = {
  [Key in keyof Responses]: Status extends StatusOf<Responses, Key> ? Responses[Key] : never;
}[keyof Responses];

export type AnyStatusOf<Responses> = { [Key in keyof Responses]: StatusOf<Responses, Key> }[keyof Responses];

export type AnswerHeaders = Record<string, string | number | boolean | readonly string[]>;

export interface HttpTypes {
  protocol: "http";
  params: object;
  query: object;
  headers: object;
  cookies: object;
  body: unknown;
  responses: object;
  /** The status of the usual answer. */
  status: number;
}

export interface HttpRequest<T extends HttpTypes> {
  params: T["params"];
  query: T["query"];
  /** Names are in lower case. */
  headers: T["headers"] & Record<string, unknown>;
  cookies: T["cookies"];
  body: T["body"];
  /** Aborts when the client leaves. */
  signal: AbortSignal;
  /** The body that the spec would answer this call with. */
  fake<Status extends AnyStatusOf<T["responses"]> | T["status"] = T["status"]>(
    status?: Status,
  ): BodyOf<T["responses"], Status>;
}

/** Without a body, the spec's is sent. Without a status, the usual one. */
export type HttpAnswer<T extends HttpTypes> = { headers?: AnswerHeaders } & (
  | {
      [Key in keyof T["responses"]]: { status: StatusOf<T["responses"], Key>; body?: T["responses"][Key] };
    }[keyof T["responses"]]
  | { status?: undefined; body?: BodyOf<T["responses"], T["status"]> }
);

export interface GrpcTypes {
  protocol: "grpc";
  kind: "unary" | "server_streaming" | "client_streaming" | "bidi_streaming";
  request: unknown;
  response: unknown;
  /** A response with any of its fields left out. */
  init: unknown;
}

export type GrpcRequest<T extends GrpcTypes> = (T["kind"] extends "unary" | "server_streaming"
  ? { body: T["request"] }
  : { messages: AsyncIterable<T["request"]> }) & {
  /** The metadata. */
  headers: Record<string, string | undefined>;
  /** Aborts when the client cancels or its deadline passes. */
  signal: AbortSignal;
  fake(): T["response"];
};

interface GrpcEnding {
  status?: GrpcStatus;
  message?: string;
  /** Messages as JSON, each with its `@type`. */
  details?: readonly { "@type": string; [field: string]: unknown }[];
  headers?: AnswerHeaders;
  trailers?: AnswerHeaders;
}

export type GrpcAnswer<T extends GrpcTypes> = T["kind"] extends "unary" | "client_streaming"
  ? GrpcEnding & { body?: T["init"] }
  :
      | AsyncIterable<T["init"]>
      | (GrpcEnding & { body?: T["init"]; stream?: Iterable<T["init"]> | AsyncIterable<T["init"]> });

// biome-ignore lint/suspicious/noConfusingVoidType: a handler that only looks at a call has no return statement
type Result<T> = MaybePromise<T | undefined | void>;

type HandlerOf<T> = T extends HttpTypes
  ? (request: HttpRequest<T>) => Result<HttpAnswer<T>>
  : T extends GrpcTypes
    ? (request: GrpcRequest<T>) => Result<GrpcAnswer<T>>
    : never;

export type HandlersOf<Operations> = { [Key in keyof Operations]?: HandlerOf<Operations[Key]> };
