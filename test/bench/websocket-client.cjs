// Prints the round trips per second of 16 sockets, each with the given number of messages in flight.
const WebSocket = require("ws");

const [url, seconds, inFlight] = process.argv.slice(2);
const MESSAGE = '{"text":"Hello there"}';
let count = 0;
for (let at = 0; at < 16; at++) {
  const socket = new WebSocket(url);
  socket.on("open", () => {
    for (let sent = 0; sent < Number(inFlight); sent++) socket.send(MESSAGE);
  });
  socket.on("message", (data) => {
    if (data.includes('"error"')) throw new Error(`${data}`);
    count++;
    socket.send(MESSAGE);
  });
}
setTimeout(() => {
  console.log(count / seconds);
  process.exit();
}, seconds * 1000);
