// The types that turn a generated project's `Operations` into the types of its handlers.
import type { MaybePromise } from "./engine/call.js";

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

// biome-ignore lint/suspicious/noConfusingVoidType: a handler that only looks at a call has no return statement
type Result<T> = MaybePromise<T | undefined | void>;

export type HandlersOf<Operations> = {
  [Key in keyof Operations]?: Operations[Key] extends HttpTypes
    ? (request: HttpRequest<Operations[Key]>) => Result<HttpAnswer<Operations[Key]>>
    : never;
};
