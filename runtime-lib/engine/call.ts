import type { Socket } from "node:net";
import type { Violation } from "../data/validation.js";
import type { Fields } from "../data/values.js";

export type Protocol = "http" | "grpc" | "websocket";
export type MaybePromise<T> = T | Promise<T>;
export type HeaderFields = Record<string, string | string[] | undefined>;

/** What a client asked for with `Prefer`. */
export interface Preference {
  code?: string;
  example?: string;
  dynamic?: boolean;
  seed?: number;
}

export const NO_FIELDS: Readonly<Fields> = Object.freeze({});

/** One request, on any protocol. The adapter fills it in, and decoding gives its parts their types. */
export class Call {
  params: Fields = NO_FIELDS;
  query: Fields = NO_FIELDS;
  cookies: Fields = NO_FIELDS;
  headers: Fields;
  body: unknown;
  /** The body as it arrived. */
  bytes: Uint8Array | undefined;
  prefer: Preference | undefined;
  /** Set when the body could not be read at all. */
  undecodable: Refusal | undefined;
  /** What was wrong with the call or its answer, whether or not it was refused. */
  violations: readonly Violation[] | undefined;
  readonly began: number = performance.now();

  constructor(
    readonly operation: Operation,
    readonly method: string,
    /** The path and query, as sent. */
    readonly target: string,
    readonly rawHeaders: HeaderFields,
    readonly socket: Socket,
  ) {
    this.headers = rawHeaders;
  }

  get path(): string {
    const end = this.target.indexOf("?");
    return end === -1 ? this.target : this.target.slice(0, end);
  }
}

/** Why a call is not served. Each protocol has its own way to say it; `status` is HTTP's. */
export interface Refusal {
  status: number;
  detail: string;
  errors?: readonly Violation[];
  headers?: HeaderFields;
}

/** What a step wants to say. Whatever it leaves out comes from the spec. */
export interface Answer {
  status?: number | string;
  headers?: HeaderFields;
  body?: unknown;
  /** The name of one of the spec's examples. */
  example?: string;
}

export type StepName = "decode" | "authenticate" | "validate" | "handler" | "spec";

/** A complete answer. Replies from the spec are cached and shared, so none is ever changed. */
export interface Reply {
  readonly step: StepName;
  /** Why this is the answer, for the log. */
  readonly reason: string;
  readonly status: number;
  readonly headers: HeaderFields;
  readonly body: unknown;
  /** The body, encoded. */
  readonly payload: string | Uint8Array | undefined;
  readonly refusal?: Refusal;
}

/** What the engine needs from an operation. Each protocol implements it once. */
export interface Operation {
  readonly key: string;
  readonly protocol: Protocol;
  authenticate(call: Call): Refusal | undefined;
  /** Gives the call's parts their types, and checks them against the spec. */
  validate(call: Call): Refusal | undefined;
  /** The spec's own answer. */
  answer(call: Call): Reply;
  /** Completes another step's answer from the spec. */
  complete(call: Call, answer: Answer, step: StepName, reason: string): Reply;
  refuse(call: Call, refusal: Refusal, step: StepName): Reply;
  /** How an answer breaks the spec. */
  check(answer: Answer): readonly Violation[];
  /** A generated body for this call, which the caller may change. */
  fake(call: Call, status?: number | string): unknown;
}

/** A step answers a call, or returns undefined to pass it on. */
export type Step = (call: Call) => MaybePromise<Reply | undefined>;
