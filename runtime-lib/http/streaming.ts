import { once } from "node:events";
import type { ServerResponse } from "node:http";
import type { Call } from "../engine/call.js";
import type { Engine } from "../engine/engine.js";
import type { Frame, Reply } from "../engine/operation.js";
import { untilOver } from "../engine/waiting.js";

/** Sends a body piece by piece, no faster than the client reads. Resolves with the reply as it turned out. */
export async function sendStream(call: Call, reply: Reply, response: ServerResponse, engine: Engine): Promise<Reply> {
  response.once("close", () => call.end());
  try {
    if (call.method !== "HEAD") {
      response.flushHeaders();
      for await (const { payload } of untilOver(reply.stream as AsyncIterable<Frame>, call)) {
        if (!response.write(payload as Uint8Array)) await once(response, "drain", { signal: call.signal });
      }
    }
    response.end();
    return reply;
  } catch (error) {
    // The status has been sent, so only a broken connection can tell the client.
    const failed = call.isOver ? reply : engine.fail(call, error, reply.step);
    response.destroy(error as Error);
    return failed;
  }
}
