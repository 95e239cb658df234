import { kindOf } from "../../runtime-lib/http/media-type.js";
import type { Channel, Message } from "../model.js";
import { type Code, code, literal, unlessEmpty } from "./code.js";
import { type Emitted, type Emitters, lazy } from "./emitters.js";
import { echoesOf } from "./http/echo.js";
import { fieldsType, parametersType } from "./http/operation-types.js";
import { emitContent, emitRequest, wholeExamples } from "./http/routes.js";
import { camelCase } from "./identifiers.js";
import { RUNTIME } from "./runtime.js";
import { type Member, union } from "./types.js";
import { Unit } from "./unit.js";

export function emitChannels(channels: readonly Channel[], emit: Emitters): Emitted {
  const replies = new Set(channels.flatMap(({ receives }) => receives.flatMap(({ reply }) => reply?.channel ?? [])));
  const routes = channels.map((channel) => emitChannel(channel, replies.has(channel), emit));
  return {
    definition: literal({ adapter: lazy(literal(RUNTIME.WebSocketAdapter)), routes }),
    operations: channels.map((channel) => channelType(channel, channels, emit)),
    exports: [],
  };
}

function emitChannel(channel: Channel, carriesReplies: boolean, emit: Emitters): object {
  const { key, path, bases, summary, parameters, receives, sends } = channel;
  const emitMessage = (message: Message, isSent: boolean): object => {
    const { name, schema, correlation, type } = message;
    return {
      name,
      ...emitContent(message, name, emit),
      shape: undefined,
      examples: unlessEmpty(
        emit.examples(wholeExamples(message, emit), isSent && kindOf(type) === "json" ? schema : undefined, name),
      ),
      echo:
        isSent && schema
          ? unlessEmpty(echoesOf({ path: `${path}/`.replace(/\}\/$/, "}/-"), parameters }, schema, emit))
          : undefined,
      correlation,
    };
  };
  const value = literal({
    ...emitRequest({ parameters }, key, emit),
    receives: receives.map(({ message, reply }) => {
      const [usual] = reply?.messages ?? [];
      return {
        ...emitMessage(message, false),
        reply: usual && { channel: reply?.channel.key, message: emitMessage(usual, true) },
      };
    }),
    sends: [
      ...new Set([
        ...sends,
        ...receives.flatMap(({ reply }) =>
          sends.length > 0 && reply?.channel === channel ? reply.messages.slice(1) : [],
        ),
      ]),
    ].map((message) => emitMessage(message, true)),
    pushes: (receives.length === 0 && sends.length > 0 && !carriesReplies) || undefined,
  });
  const unit = new Unit(emit.identifiers.claim(`${camelCase(key)}Channel`), "channels", () => ({
    type: code`() => ${RUNTIME.ChannelSpec}`,
    value: lazy(value),
    docs: [path],
  }));
  return { key, path, bases: unlessEmpty(bases), summary: summary?.slice(0, 120), spec: code`() => ${unit}()` };
}

function channelType(channel: Channel, all: readonly Channel[], { types }: Emitters): Member {
  const { key, path, parameters, receives, sends } = channel;
  const payloads = (messages: readonly Message[]): Code =>
    messages.length === 0 ? code`undefined` : union(messages.map(({ schema }) => types.of(schema)));
  const replies = all.flatMap((other) =>
    other.receives.flatMap(({ reply }) =>
      other === channel || reply?.channel === channel ? (reply?.messages ?? []) : [],
    ),
  );
  const type = fieldsType({
    protocol: literal("websocket"),
    params: parametersType(parameters, "path", types),
    query: parametersType(parameters, "query", types),
    headers: parametersType(parameters, "header", types),
    receives: payloads(receives.map(({ message }) => message)),
    sends: payloads([...sends, ...replies]),
  });
  return { name: key, type, description: path };
}
