import type { IncomingMessage, ServerResponse } from "node:http";
import { messageOf } from "../data/values.js";
import type { MockDefinition } from "../definition.js";
import { Engine } from "../engine/engine.js";
import { handlerStep } from "../engine/handler-step.js";
import { Log } from "../engine/log.js";
import { HttpAdapter } from "../http/adapter.js";
import { Cors } from "../http/cors.js";
import { problemReply } from "../http/problem.js";
import { HttpRoutes } from "../http/routes.js";
import { LimitError } from "../limits.js";
import type { Options } from "../options/table.js";
import { loadHandlers, traceToSource } from "./handlers.js";
import type { Service } from "./listener.js";

const PROBE = /^\/__specmock\/(health|ready)(?:\?|$)/;

/** One definition with its options: the engine, and the adapters that feed it. */
export class Mock implements Service {
  readonly log: Log;
  readonly engine: Engine;
  readonly routes: HttpRoutes;
  readonly #http: HttpAdapter;
  /** False until every listener is up, and again while they drain. */
  ready = false;

  constructor(
    readonly definition: MockDefinition,
    readonly options: Options,
  ) {
    this.log = new Log(options.log, (stack) => traceToSource(stack, definition));
    this.engine = new Engine(options, this.log);
    this.routes = new HttpRoutes(definition.routes ?? [], options);
    this.#http = new HttpAdapter(this.routes, this.engine, new Cors(options.cors ?? ["*"]));
    if (definition.handlers) this.engine.use("handler", handlerStep(loadHandlers(definition, this.log), this.engine));
  }

  request(request: IncomingMessage, response: ServerResponse): void {
    const { url = "/" } = request;
    // A client that takes the mock for a proxy sends a whole URL. Its host is never used.
    const target = url[0] === "/" ? url : url.replace(/^(?:\w+:\/\/[^/?]*)?\/?/, "/");
    try {
      if (target.startsWith("/__specmock") && PROBE.test(target)) this.#probe(target, response);
      else this.#http.serve(request, response, target);
    } catch (error) {
      const { status, headers, payload } = problemReply(
        { status: error instanceof LimitError ? 400 : 500, detail: messageOf(error) },
        "decode",
      );
      if (status === 500) this.log.error(`${request.method} ${target.split("?")[0]} failed`, error);
      response.writeHead(status, headers).end(payload);
    }
  }

  #probe(target: string, response: ServerResponse): void {
    const isUp = this.ready || PROBE.exec(target)?.[1] === "health";
    response
      .writeHead(isUp ? 200 : 503, { "content-type": "application/json" })
      .end(JSON.stringify({ status: isUp ? "ok" : "unavailable" }));
  }
}
