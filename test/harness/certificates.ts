import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { folderWith } from "./folders.js";

/** A new self-signed certificate for loopback, which is its own authority. */
export function certificate(name) {
  const folder = folderWith();
  const args = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -keyout key.pem -out cert.pem -subj /CN=${name} -addext subjectAltName=IP:127.0.0.1,DNS:localhost`;
  execFileSync("openssl", args.split(" "), { cwd: folder, stdio: "ignore" });
  const [certFile, keyFile] = [join(folder, "cert.pem"), join(folder, "key.pem")];
  return { certFile, keyFile, cert: readFileSync(certFile), key: readFileSync(keyFile) };
}
