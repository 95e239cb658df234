import { setTimeout as sleep } from "node:timers/promises";
import type { Call } from "./call.js";
import type { Frame, Reply } from "./operation.js";

/** Waits, but no longer than the call lasts. */
export function pause(ms: number, { signal }: Call): Promise<void> {
  return sleep(ms, undefined, { signal }).catch(() => {});
}

/** Settles like `work`, or rejects when the call ends first. */
export function whileOpen<T>(work: Promise<T>, { signal }: Call): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(signal.reason);
    if (signal.aborted) stop();
    signal.addEventListener("abort", stop);
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", stop));
  });
}

/** The frames of a reply's stream, each noted for the journal. */
export async function* framesOf({ stream }: Reply, call: Call): AsyncGenerator<Frame> {
  if (stream === undefined) return;
  for await (const frame of untilOver(stream, call)) {
    call.noteSent(frame);
    yield frame;
  }
}

/** The items of a stream until the call ends. Other calls get their turn, however fast the stream and its reader are. */
export async function* untilOver<T>(stream: AsyncIterable<T>, call: Call): AsyncGenerator<T> {
  const iterator = stream[Symbol.asyncIterator]();
  try {
    for (let count = 1; ; count++) {
      const next = await whileOpen(iterator.next(), call);
      if (next.done) return;
      yield next.value;
      if (count % 32 === 0) await new Promise(setImmediate);
    }
  } finally {
    iterator.return?.().catch(() => {});
  }
}
