import type { CommandModule } from "yargs";
import { lastOf } from "./options.js";

export const mcpCommand: CommandModule = {
  command: "mcp",
  describe: "Run an MCP server for a mock that is running",
  builder: {
    url: { type: "string", demandOption: true, requiresArg: true, describe: "The mock's URL" },
    port: { type: "string", requiresArg: true, describe: "Serve streamable HTTP on this loopback port, and not stdio" },
    "admin-token": {
      type: "string",
      requiresArg: true,
      describe: "The mock's token. Clients over HTTP must send it too",
    },
  },
  async handler(args) {
    const [url, port, token] = [args.url, args.port, args.adminToken].map((value) =>
      lastOf(value as string | undefined),
    );
    await (await import("../compiler/mcp/server.js")).serveMcp(
      url as string,
      port,
      token ?? process.env.SPECMOCK_ADMIN_TOKEN,
    );
  },
};
