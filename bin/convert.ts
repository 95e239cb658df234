import type { CommandModule } from "yargs";
import { renderAll } from "../compiler/command-line.js";
import { INPUTS } from "./options.js";

export const convertCommand: CommandModule = {
  command: "convert <path>",
  describe: "Print GripMock, Wishmock or stub-server stubs in specmock's format",
  builder: (argv) =>
    argv
      .positional("path", { type: "string", describe: "A stub file, or a folder of them" })
      .option("proto", INPUTS.proto)
      .option("proto-path", INPUTS.protoPath),
  async handler({ path, proto, protoPath }) {
    const { convert } = await import("../compiler/convert.js");
    const { yaml, diagnostics } = await convert(path as string, {
      proto: proto as string[],
      protoPath: protoPath as string[],
    });
    if (diagnostics.length > 0) process.stderr.write(`${renderAll(diagnostics)}\n`);
    process.stdout.write(yaml);
  },
};
