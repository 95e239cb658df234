import { summarize } from "../data/validation.js";
import { getOwn, isRecord } from "../data/values.js";
import type { Answer, Call, Reply, Step } from "./call.js";
import type { Engine } from "./engine.js";

/** Handlers by operation key. The generated project gives each its exact type. */
export type UntypedHandlers = Readonly<Record<string, ((request: never) => unknown) | undefined>>;

export function handlerStep(handlers: UntypedHandlers, engine: Engine): Step {
  const toReply = (call: Call, result: unknown): Reply | undefined => {
    if (result === undefined) return undefined;
    if (!isRecord(result))
      throw new TypeError("a handler must return an object such as { status, body }, or undefined");
    const answer: Answer = result;
    const violations = call.operation.check(answer);
    if (violations.length > 0) {
      call.violations = [...(call.violations ?? []), ...violations];
      engine.log.warn(`The answer of the handler of ${call.operation.key} breaks the spec: ${summarize(violations)}`);
    }
    return call.operation.complete(call, answer, "handler", call.operation.key);
  };
  return (call) => {
    const handler = getOwn(handlers, call.operation.key);
    if (handler === undefined) return undefined;
    const { params, query, headers, cookies, body } = call;
    const fake = (status?: number | string): unknown => call.operation.fake(call, status);
    const fail = (error: unknown): Reply => engine.fail(call, error, "handler");
    try {
      const result = handler({ params, query, headers, cookies, body, fake } as never);
      return result instanceof Promise
        ? result.then((settled) => toReply(call, settled)).catch(fail)
        : toReply(call, result);
    } catch (error) {
      return fail(error);
    }
  };
}
