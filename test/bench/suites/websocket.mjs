import { compare, onOtherCore } from "../load.mjs";
import { baseline, built, mock, pathOf } from "../servers.mjs";

const roundTrips = async (url, seconds) =>
  Number(
    await onOtherCore(
      process.execPath,
      pathOf("test/bench/websocket-client.cjs"),
      `${url.replace("http", "ws")}/rooms/blue`,
      `${seconds}`,
    ),
  );

export default async function* () {
  const chat = mock(built("--asyncapi", pathOf("docs/examples/chat.yaml")));
  yield {
    measure: "Validated WebSocket round trips, against a bare echo",
    ...(await compare(chat, baseline("websocket"), roundTrips)),
    atLeast: 0.7,
  };
}
