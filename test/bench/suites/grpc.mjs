import { connect } from "node:http2";
import { compare, compareStarts, onOtherCore } from "../load.mjs";
import { baseline, built, mock, pathOf, scratchFile } from "../servers.mjs";

const PROTO = pathOf("docs/examples/greeter.proto");
const PATH = "/greet.v1.Greeter/SayHello";
const REQUEST = Buffer.from("\0\0\0\0\x05\x0a\x03Kim");

async function h2load(url, seconds) {
  const headers = ["-H", "content-type: application/grpc", "-H", "te: trailers"];
  const report = await onOtherCore(
    "h2load",
    "-c4",
    "-m16",
    `-D${seconds}`,
    "-d",
    scratchFile("request", REQUEST),
    ...headers,
    url + PATH,
  );
  if (!/ 0 failed, 0 errored/.test(report)) throw new Error(`some calls failed:\n${report}`);
  return Number(/([\d.]+) req\/s/.exec(report)[1]);
}

const firstCall = (url) =>
  new Promise((resolve) => {
    const session = connect(url).on("error", () => resolve(undefined));
    const call = session
      .request({ ":method": "POST", ":path": PATH, "content-type": "application/grpc" })
      .on("error", () => resolve(undefined));
    call
      .on("trailers", (trailers) => resolve(trailers["grpc-status"] === "0" ? 200 : 500))
      .on("close", () => session.destroy());
    call.resume().end(REQUEST);
  });

export default async function* () {
  const greeter = mock(built("--proto", PROTO));
  yield {
    measure: "Unary gRPC, against grpc-js",
    ...(await compare(greeter, baseline("grpc", PROTO), h2load)),
    atLeast: 1.1,
  };
  yield {
    measure: "Start to first gRPC answer, against bare Node",
    ...(await compareStarts(greeter, baseline("http"), firstCall, "/")).time,
    atMost: 1.8,
  };
}
