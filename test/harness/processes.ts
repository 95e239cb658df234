import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { ROOT } from "./folders.js";

export const BIN = join(ROOT, "dist/bin/specmock.js");

export function run(command, args, options = {}) {
  return new Promise((resolve) => {
    execFile(command, args, { maxBuffer: 1e8, ...options }, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

export const node = (args, options = {}) => run(process.execPath, args, options);
export const specmock = (args, cwd) => node([BIN, ...args], { cwd });
export const tsc = (args, cwd) => node([join(ROOT, "node_modules/typescript/bin/tsc"), ...args], { cwd });

export const FREE_PORTS = ["--http-addr", "127.0.0.1:0", "--grpc-addr", "127.0.0.1:0"];

/** Runs Node until the test ends, and waits for the ready line. */
export async function launch(args, options = {}) {
  const child = spawn(process.execPath, args, options);
  const exited = once(child, "close").then(([code]) => code);
  onTestFinished(() => void child.kill("SIGKILL"));
  const server = { child, exited, output: "", url: "", grpcAddress: "" };
  await new Promise((resolve, reject) => {
    const read = (chunk) => {
      server.output += chunk;
      const ready = /^specmock ready http=(\S+)(?: grpc=(\S+))?\n/m.exec(server.output);
      if (ready) resolve(Object.assign(server, { url: ready[1], grpcAddress: ready[2] }));
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    exited.then(() => reject(new Error(`it ended before it was ready:\n${server.output}`)));
  });
  return server;
}
