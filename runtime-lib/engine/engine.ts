import { summarize } from "../data/validation.js";
import { messageOf } from "../data/values.js";
import { Random } from "../fake/random.js";
import { LimitError } from "../limits.js";
import { drawDelay } from "../options/duration.js";
import type { Options } from "../options/table.js";
import type { Call, MaybePromise } from "./call.js";
import type { Log } from "./log.js";
import { RefusalError, type Reply, type Step, type StepName } from "./operation.js";
import { pause } from "./waiting.js";

/** The steps between validation and the spec, in the order in which they may answer. */
const ORDER = ["handler"] as const;
type OptionalStep = (typeof ORDER)[number];

/**
 * The one path that every call takes, on every protocol. It stays synchronous unless a step is not, and a step
 * that the mock does not use is not in the list.
 */
export class Engine {
  #steps: { name: OptionalStep; run: Step }[] = [];
  readonly #random: Random;

  constructor(
    readonly options: Options,
    readonly log: Log,
  ) {
    this.#random = new Random(options.seed);
  }

  use(name: OptionalStep, run: Step): void {
    const steps = [...this.#steps.filter((step) => step.name !== name), { name, run }];
    this.#steps = steps.sort((a, b) => ORDER.indexOf(a.name) - ORDER.indexOf(b.name));
  }

  /** Never throws and never rejects: a failure becomes a reply. */
  answer(call: Call): MaybePromise<Reply> {
    let reply: MaybePromise<Reply>;
    try {
      reply = this.#authenticate(call) ?? this.validate(call) ?? this.#continue(call, 0);
    } catch (error) {
      reply = this.fail(call, error, "spec");
    }
    return reply instanceof Promise || this.options.delay !== undefined ? this.#settle(call, reply) : reply;
  }

  /** The reply to the latest message of a call that goes by turns. */
  async turn(call: Call): Promise<Reply> {
    return call.operation.complete(call, { body: call.operation.fake(call) }, "spec", "generated");
  }

  /** The refusal of a call, or of the latest message of its stream, that breaks the spec. */
  validate(call: Call): Reply | undefined {
    const invalid = call.operation.validate(call);
    const { validation } = this.options;
    if (invalid === undefined || validation === "off") return undefined;
    call.violations = invalid.errors;
    if (validation === "reject") return call.operation.refuse(call, invalid, "validate");
    this.log.warn(
      `${call.method} ${call.path} breaks the spec: ${invalid.errors ? summarize(invalid.errors) : invalid.detail}`,
    );
    return undefined;
  }

  /** Adapters call this once for each call, when its answer is sent. */
  finish(call: Call, reply: Reply): void {
    this.log.call(call, reply);
  }

  /** Turns an exception into a reply: a refusal where the client is the cause, else a logged 500. */
  fail(call: Call, error: unknown, step: StepName): Reply {
    const { operation } = call;
    if (error instanceof RefusalError) return operation.refuse(call, error.refusal, error.step);
    if (error instanceof LimitError) return operation.refuse(call, { status: 400, detail: error.message }, step);
    if (call.isOver) return operation.refuse(call, { status: 499, detail: "The client left" }, step);
    const detail = `The ${step === "spec" || step === "decode" ? "mock" : step} of ${operation.key} failed: ${messageOf(error)}`;
    this.log.error(detail, error);
    return operation.refuse(call, { status: 500, detail }, step);
  }

  #authenticate(call: Call): Reply | undefined {
    const refusal = this.options.auth === "check" ? call.operation.authenticate(call) : undefined;
    return refusal && call.operation.refuse(call, refusal, "authenticate");
  }

  #continue(call: Call, from: number): MaybePromise<Reply> {
    const steps = this.#steps;
    for (let at = from; at < steps.length; at++) {
      if (asksForSpec(call)) break;
      const reply = (steps[at] as { run: Step }).run(call);
      if (reply instanceof Promise) return reply.then((settled) => settled ?? this.#continue(call, at + 1));
      if (reply !== undefined) return reply;
    }
    return call.operation.answer(call);
  }

  async #settle(call: Call, pending: MaybePromise<Reply>): Promise<Reply> {
    const reply = await Promise.resolve(pending).catch((error: unknown) => this.fail(call, error, "spec"));
    const { delay } = this.options;
    if (delay !== undefined) await pause(drawDelay(delay, this.#random), call);
    return reply;
  }
}

function asksForSpec({ prefer }: Call): boolean {
  return prefer !== undefined && (prefer.code !== undefined || prefer.example !== undefined || prefer.dynamic === true);
}
