import { refuse } from "../engine/operation.js";
import { kindOf } from "../http/media-type.js";
import type { Binding } from "./adapter.js";
import type { Connection } from "./connection.js";
import { asEnvelope, readFrame } from "./frames.js";
import type { ChannelCall } from "./operation.js";

type Routed = { binding: Binding } & Partial<Pick<ChannelCall, "body" | "envelope" | "received" | "fault">>;

/** Finds the channel of a frame: by the socket's address, by its envelope, or by the one schema that it meets. */
export function routeFrame(
  data: Buffer,
  isBinary: boolean,
  { bindings, isMultiplexed, adapter, request, target }: Connection,
): Routed {
  const [first] = bindings as [Binding];
  const { receives } = first.operation.spec;
  const isRaw = !isMultiplexed && receives.length > 0 && receives.every(({ type }) => kindOf(type) !== "json");
  const { value: body, fault } = isRaw
    ? { value: isBinary ? data : data.toString(), fault: undefined }
    : readFrame(data, isBinary);
  const envelope = isMultiplexed ? asEnvelope(body) : undefined;
  if (envelope !== undefined) {
    const binding =
      bindings.find(({ name }) => name === envelope.channel) ?? adapter.named(envelope.channel, request, target);
    return { binding, body: envelope.payload, envelope: envelope.headers };
  }
  const listening =
    bindings.length === 1 ? bindings : bindings.filter(({ operation }) => operation.spec.receives.length > 0);
  if (listening.length <= 1) return { binding: listening[0] ?? first, body, fault };

  const fitting = listening
    .map((binding) => ({ binding, body, fault, received: binding.operation.recognize(body, fault === undefined) }))
    .filter(({ received }) => received);
  const names = (fitting.length > 0 ? fitting.map(({ binding }) => binding) : listening)
    .slice(0, 20)
    .map(({ name }) => name)
    .join(", ");
  if (fitting.length === 1) return fitting[0] as Routed;
  const advice = 'name one at /ws, with {"channel", "payload"}';
  if (fitting.length > 1) refuse({ status: 400, detail: `This payload fits several channels: ${names}; ${advice}` });
  return refuse({
    status: 400,
    detail:
      fault === undefined
        ? `This payload fits none of the channels ${names}; to see why, ${advice}`
        : `The frame must be JSON: ${fault}`,
  });
}
