import type { Channel, Message, Parameter } from "../model.js";
import { expand, pathOf } from "../openapi/servers.js";
import type { SchemaPipeline } from "../schema/pipeline.js";
import type { Direction } from "../schema/projection.js";
import type { Cursor } from "../source/cursor.js";
import type { References } from "../source/references.js";
import type { Messages } from "./messages.js";

interface Context {
  root: Cursor;
  references: References;
  schemas: SchemaPipeline;
  messages: Messages;
  isFlipped: boolean;
}

export function lowerVersion2(context: Context): Channel[] {
  const { root, references, messages, isFlipped } = context;
  return references.follow(root.at("channels")).entries.map((entry) => {
    const at = references.follow(entry);
    const of = (operation: string, direction: Direction): Message[] =>
      messages.lower([references.follow(at.at(operation)).at("message")], direction);
    const [incoming, outgoing] = isFlipped ? ["subscribe", "publish"] : ["publish", "subscribe"];
    const received = of(incoming, "request");
    // An operation that names no message takes any.
    const receives = (received.length === 0 && at.at(incoming).exists ? [ANY_MESSAGE] : received).map((message) => ({
      message,
    }));
    return { ...lowerChannel(entry, entry.key, context), receives, sends: of(outgoing, "response") };
  });
}

const ANY_MESSAGE: Message = { name: "message", type: "application/json", examples: [] };

export function lowerVersion3(context: Context): Channel[] {
  const { root, references, messages, isFlipped } = context;
  const channels = new Map<Cursor, Channel>();
  const channelAt = (entry: Cursor): Channel => {
    const at = references.follow(entry);
    const key = entry.key === "channel" ? at.key : entry.key;
    if (!channels.has(at)) channels.set(at, lowerChannel(entry, at.at("address").text ?? key, context, key));
    return channels.get(at) as Channel;
  };
  for (const entry of references.follow(root.at("channels")).entries) channelAt(entry);

  const operations = references.follow(root.at("operations")).entries.map((entry) => references.follow(entry));
  for (const operation of operations) {
    const [own, action] = [operation.at("channel"), operation.at("action").text];
    if (!references.follow(own).exists || (action !== "send" && action !== "receive")) continue;
    const reply = references.follow(operation.at("reply"));
    const other = reply.at("channel").or(own);
    // Without a list, an operation has every message of its channel.
    const of = (owner: Cursor, channel: Cursor, direction: Direction): Message[] =>
      messages.lower(
        owner.at("messages").items.length > 0
          ? owner.at("messages").items
          : references.follow(channel).at("messages").entries,
        direction,
      );
    if ((action === "receive") !== isFlipped) {
      const answer = reply.exists ? { channel: channelAt(other), messages: of(reply, other, "response") } : undefined;
      const received = of(operation, own, "request");
      channelAt(own).receives.push(
        ...(received.length > 0 ? received : [ANY_MESSAGE]).map((message) => ({ message, reply: answer })),
      );
    } else {
      channelAt(own).sends.push(...of(operation, own, "response"));
      if (reply.exists) channelAt(other).receives.push(...of(reply, other, "request").map((message) => ({ message })));
    }
  }
  // A document that is only a list of channels says nothing of directions, so messages go both ways.
  for (const [at, channel] of operations.length === 0 ? channels : []) {
    channel.receives.push(...messages.lower(at.at("messages").entries, "request").map((message) => ({ message })));
    channel.sends.push(...messages.lower(at.at("messages").entries, "response"));
  }
  return [...channels.values()];
}

function lowerChannel(entry: Cursor, address: string, context: Context, key = entry.key): Channel {
  const { root, references, schemas } = context;
  const at = references.follow(entry);
  const path = address.replace(/[?#].*/s, "").replace(/^\/?/, "/");
  const inAddress = [...path.matchAll(/\{([^{}]+)\}/g)].map(([, name = ""]) => {
    const parameter = references.follow(references.follow(at.at("parameters")).at(name));
    const allowed = parameter.at("enum").texts;
    const schema = parameter.at("schema").exists
      ? schemas.read(parameter.at("schema"))
      : allowed.length > 0
        ? { enum: allowed }
        : undefined;
    return schemas.attach<Parameter>({ name, in: "path", required: true, examples: [] }, schema, "request");
  });
  const bindings = references.follow(references.follow(at.at("bindings")).at("ws"));
  const inHandshake = (["query", "header"] as const).flatMap((where) => {
    const object = references.follow(bindings.at(where === "query" ? "query" : "headers"));
    return object.at("properties").members.map((property) => {
      const required = object.at("required").texts.includes(property.key) || undefined;
      return schemas.attach<Parameter>(
        { name: property.key, in: where, required, examples: [] },
        schemas.read(property),
        "request",
      );
    });
  });
  const chosen = at
    .at("servers")
    .items.map((server) => (server.text === undefined ? server : root.at("servers").at(server.text)));
  const urls = (chosen.length > 0 ? chosen : root.at("servers").members)
    .map((each) => references.follow(each))
    .flatMap((server) =>
      expand(
        server.at("url").text?.replace(/^(?!\/|[^/]+:\/\/)/, "ws://") ??
          `ws://${server.at("host").text ?? ""}/${server.at("pathname").text ?? ""}`,
        server.at("variables"),
      ),
    );
  const bases = [...new Set(urls.map(pathOf))].filter((base) => base !== "");
  return {
    key,
    path,
    bases,
    summary: (at.at("summary").text ?? at.at("description").text)?.split("\n")[0],
    parameters: [...inAddress, ...inHandshake],
    receives: [],
    sends: [],
    place: entry,
  };
}
