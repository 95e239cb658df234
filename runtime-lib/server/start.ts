import type { MockDefinition } from "../definition.js";
import type { Options } from "../options/table.js";
import { Listener } from "./listener.js";
import { Mock } from "./mock.js";

export interface Server {
  readonly mock: Mock;
  readonly url: string;
  close(graceMs: number): Promise<void>;
}

export async function startServer(definition: MockDefinition, options: Options): Promise<Server> {
  const mock = new Mock(definition, options);
  const listener = new Listener(mock);
  const url = `http://${await listener.listen(options.httpAddr, "--port")}`;
  mock.ready = true;
  return {
    mock,
    url,
    async close(graceMs) {
      mock.ready = false;
      await listener.close(graceMs);
    },
  };
}
