// Bare Node: fixed bytes, whatever is asked.
const body =
  '{"id":7,"name":"Bella","species":"rabbit","chip":"MB-246072","keeperEmail":"delilah.leuschke@example.com"}';
const headers = { "content-type": "application/json", "content-length": body.length };

require("node:http")
  .createServer((_, response) => response.writeHead(200, headers).end(body))
  .listen(Number(process.argv[2]), "127.0.0.1");
