#!/usr/bin/env node
import yargs from "yargs";
import { BuildError, packageVersion, StartError, UsageError } from "../compiler/command-line.js";
import { buildCommand } from "./build.js";
import { convertCommand } from "./convert.js";
import { mcpCommand } from "./mcp.js";
import { serveCommand } from "./serve.js";

const isBareSpec = (word: string, at: number, words: readonly string[]): boolean =>
  /^[^-].*\.(?:ya?ml|json|proto)$/.test(word) && !/^(?:-[^=]*|convert)$/.test(`${words[at - 1]}`);

try {
  await yargs(process.argv.slice(2))
    .scriptName("specmock")
    .locale("en")
    .usage("$0 <command>\n\nCompiles API specs into a typed project and one standalone mock server.")
    .parserConfiguration({ "greedy-arrays": false, "parse-numbers": false, "dot-notation": false })
    .command(buildCommand)
    .command(serveCommand)
    .command(convertCommand)
    .command(mcpCommand)
    .demandCommand(1, "name a command")
    .recommendCommands()
    .strict()
    .version(packageVersion())
    .alias("help", "h")
    .wrap(Math.min(120, process.stdout.columns ?? 120))
    .fail((message: string | null, error: Error | undefined) => {
      // Other mock servers take the spec with no flag.
      const hasBareSpec = /^(?:Unknown arg|Did you mean)/.test(`${message}`) && process.argv.some(isBareSpec);
      if (hasBareSpec) throw new UsageError("a spec is given with its flag, as in: specmock serve --openapi pets.yaml");
      throw message ? new UsageError(message) : error;
    })
    .parseAsync();
} catch (error) {
  if (error instanceof BuildError) process.stderr.write(`${error.message}\n`);
  else if (error instanceof UsageError)
    process.stderr.write(`specmock: ${error.message}\nRun specmock --help for the usage.\n`);
  else if (error instanceof StartError) process.stderr.write(`specmock: ${error.message}\n`);
  else throw error;
  process.exitCode = error instanceof UsageError ? 2 : 1;
}
