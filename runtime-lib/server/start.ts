import type { MockDefinition } from "../definition.js";
import type { Options } from "../options/table.js";
import { Listener } from "./listener.js";
import { Mock } from "./mock.js";
import { readTls } from "./tls.js";

export interface Server {
  readonly mock: Mock;
  readonly url: string;
  /** Undefined where the mock has no protos. */
  readonly grpcAddress: string | undefined;
  close(graceMs: number): Promise<void>;
}

export async function startServer(definition: MockDefinition, options: Options): Promise<Server> {
  const tls = readTls(options);
  const mock = await Mock.start(definition, options);
  const listeners: Listener[] = [];
  const open = (address: Options["httpAddr"], flag: string): Promise<string> => {
    const listener = new Listener(mock, tls);
    listeners.push(listener);
    return listener.listen(address, flag);
  };
  const close = async (graceMs: number): Promise<void> => {
    mock.drain();
    await Promise.all(listeners.map((listener) => listener.close(graceMs)));
    await mock.close();
  };
  try {
    const url = `${tls?.ca === undefined ? "http" : "https"}://${await open(options.httpAddr, "--port")}`;
    const grpcAddress = definition.grpc && (await open(options.grpcAddr, "--grpc-addr"));
    mock.ready = true;
    return { mock, url, grpcAddress, close };
  } catch (error) {
    await close(0);
    throw error;
  }
}
