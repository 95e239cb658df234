import type { CommandModule } from "yargs";
import { mockOptionsIn, withMockOptions } from "./options.js";

export const serveCommand: CommandModule = {
  command: "serve",
  describe: "Build and run a mock, and rebuild it when an input changes",
  builder: (argv) => withMockOptions(argv, "Run options:"),
  handler: async (args) => (await import("../compiler/serve.js")).serve(mockOptionsIn(args)),
};
