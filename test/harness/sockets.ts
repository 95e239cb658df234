import { on, once } from "node:events";
import { onTestFinished } from "vitest";
import WebSocket from "ws";

/** A real client. It rejects with the status of a handshake that is refused. */
export async function connect(url, options = {}) {
  const socket = new WebSocket(url, options);
  onTestFinished(() => socket.terminate());
  const messages = on(socket, "message");
  const closed = new Promise((resolve) => socket.on("close", resolve));
  await once(socket, "open");
  const nextText = async () => `${(await messages.next()).value[0]}`;
  const next = async () => JSON.parse(await nextText());
  const send = (value) => socket.send(typeof value === "string" ? value : JSON.stringify(value));
  const ask = (value) => {
    send(value);
    return next();
  };
  return { socket, closed, send, next, nextText, ask };
}
