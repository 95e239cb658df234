import type { MockDefinition } from "../definition.js";
import { resolveOptions } from "../options/resolve.js";
import type { RunOptions } from "../options/table.js";
import { startServer } from "../server/start.js";

export interface RunningMock extends AsyncDisposable {
  readonly url: string;
  /** The same origin as `ws://`. Add a channel's address, or `/ws`. */
  readonly wsUrl: string;
  /** `host:port`. Without protos it is the address of `url`. */
  readonly grpcAddress: string;
  close(): Promise<void>;
}

/** Starts a mock in this process, on a free port unless the options name one. */
export async function startDefinition(definition: MockDefinition, options: RunOptions = {}): Promise<RunningMock> {
  const testing: RunOptions = { httpAddr: "127.0.0.1:0", grpcAddr: "127.0.0.1:0", log: "warn" };
  const server = await startServer(definition, resolveOptions(definition.defaults ?? {}, testing, options));
  const close = (): Promise<void> => server.close(0);
  return {
    url: server.url,
    wsUrl: server.url.replace("http", "ws"),
    grpcAddress: server.grpcAddress ?? new URL(server.url).host,
    close,
    [Symbol.asyncDispose]: close,
  };
}
