import { compare, onOtherCore } from "../load.mjs";
import { baseline, built, mock, pathOf } from "../servers.mjs";

const roundTrips = (inFlight) => async (url, seconds) =>
  Number(
    await onOtherCore(
      process.execPath,
      pathOf("test/bench/websocket-client.cjs"),
      `${url.replace("http", "ws")}/rooms/blue`,
      `${seconds}`,
      `${inFlight}`,
    ),
  );

export default async function* () {
  const chat = mock(built("--asyncapi", pathOf("docs/examples/chat.yaml")));
  for (const inFlight of [1, 8])
    yield {
      measure: `Validated WebSocket round trips, ${inFlight} at a time, against a bare echo`,
      ...(await compare(chat, baseline("websocket"), roundTrips(inFlight))),
      atLeast: 0.7,
    };
}
