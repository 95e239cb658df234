import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { LIMITS } from "../limits.js";
import type { Address } from "../options/readers.js";

/** The mock cannot start, for a reason that its user can mend. */
export class StartError extends Error {}

/** What a listener hands its traffic to. */
export interface Service {
  request(request: IncomingMessage, response: ServerResponse): void;
}

const REASONS: Readonly<Record<string, string>> = {
  EADDRINUSE: "the port is in use",
  EACCES: "permission denied",
  EADDRNOTAVAIL: "that is not an address of this machine",
  ENOTFOUND: "the host is unknown",
};

/** One port. */
export class Listener {
  readonly #server: Server;

  constructor(service: Service) {
    this.#server = createServer(
      {
        maxHeaderSize: LIMITS.headerBytes,
        headersTimeout: LIMITS.headersTimeoutMs,
        requestTimeout: LIMITS.requestTimeoutMs,
        keepAliveTimeout: LIMITS.keepAliveMs,
        connectionsCheckingInterval: 5000,
      },
      (request, response) => service.request(request, response),
    );
    this.#server.maxConnections = LIMITS.connections;
  }

  /** Resolves with `host:port` as bound. `option` is the flag that would change it. */
  listen({ host, port }: Address, option: string): Promise<string> {
    const name = host.includes(":") ? `[${host}]` : host;
    return new Promise((resolve, reject) => {
      this.#server.on("error", ({ code = "", message }: NodeJS.ErrnoException) => {
        reject(
          new StartError(
            `cannot listen on ${name}:${port}: ${REASONS[code] ?? message}; ${option} picks another address`,
          ),
        );
      });
      this.#server.listen(port, host, () => resolve(`${name}:${(this.#server.address() as AddressInfo).port}`));
    });
  }

  /** Stops accepting, gives calls in flight `graceMs` to finish, then cuts what is left. */
  async close(graceMs: number): Promise<void> {
    const sweep = setInterval(() => this.#server.closeIdleConnections(), 10);
    const deadline = setTimeout(() => this.#server.closeAllConnections(), graceMs);
    await new Promise((resolve) => this.#server.close(resolve));
    clearInterval(sweep);
    clearTimeout(deadline);
  }
}
