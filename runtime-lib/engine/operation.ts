import type { Violation } from "../data/validation.js";
import type { Call, HeaderFields, MaybePromise } from "./call.js";

export type Protocol = "http" | "grpc" | "websocket";
export type StepName = "decode" | "authenticate" | "validate" | "handler" | "spec";

/** Why a call is not served. Each protocol has its own way to say it; `status` is HTTP's. */
export interface Refusal {
  status: number;
  detail: string;
  errors?: readonly Violation[];
  headers?: HeaderFields;
}

/** Carries a refusal out of a place that cannot return one, such as the middle of a stream. */
export class RefusalError extends Error {
  constructor(
    readonly refusal: Refusal,
    readonly step: StepName,
  ) {
    super(refusal.detail);
  }
}

export function refuse(refusal: Refusal): never {
  throw new RefusalError(refusal, "decode");
}

/** What a step wants to say. Whatever it leaves out comes from the spec. */
export interface Answer {
  status?: number | string;
  headers?: HeaderFields;
  body?: unknown;
  /** The name of one of the spec's examples. */
  example?: string;
  /** Messages, in place of a body. */
  stream?: Iterable<unknown> | AsyncIterable<unknown>;
  trailers?: HeaderFields;
  /** The text and the details of a gRPC status. */
  message?: string;
  details?: readonly unknown[];
}

/** A value, and the same value encoded. */
export interface Frame {
  readonly body: unknown;
  readonly payload: string | Uint8Array | undefined;
}

/** A complete answer. Replies from the spec are cached and shared, so none is ever changed. */
export interface Reply extends Frame {
  readonly step: StepName;
  /** Why this is the answer, for the log. */
  readonly reason: string;
  readonly status: number;
  readonly headers: HeaderFields;
  readonly refusal?: Refusal;
  readonly stream?: AsyncIterable<Frame>;
  /** Each message of the client's stream is to get a reply of its own. */
  readonly byTurns?: true;
  readonly trailers?: HeaderFields;
  readonly message?: string;
  readonly details?: readonly unknown[];
}

/** What the engine needs from an operation. Each protocol implements it once. */
export interface Operation {
  readonly key: string;
  readonly protocol: Protocol;
  authenticate(call: Call): Refusal | undefined;
  /** Gives the call's parts their types, and checks them against the spec. */
  validate(call: Call): Refusal | undefined;
  /** The spec's own answer. */
  answer(call: Call): MaybePromise<Reply>;
  /** Completes another step's answer from the spec. */
  complete(call: Call, answer: Answer, step: StepName, reason: string): Reply;
  refuse(call: Call, refusal: Refusal, step: StepName): Reply;
  /** How an answer breaks the spec. */
  check(answer: Answer): readonly Violation[];
  /** A generated body for this call, which the caller may change. */
  fake(call: Call, status?: number | string): unknown;
  /** What a handler gets on this protocol alone. */
  tools?(call: Call): object | undefined;
}

/** A step answers a call, or returns undefined to pass it on. */
export type Step = (call: Call) => MaybePromise<Reply | undefined>;
