import { resolve } from "node:path";
import { stringify } from "yaml";
import { toList } from "../runtime-lib/data/values.js";
import type { ReadFile } from "../runtime-lib/stubs/checking.js";
import { compileStub } from "../runtime-lib/stubs/compile.js";
import { describeFault } from "../runtime-lib/stubs/files.js";
import { repliesOf, type Stub, StubError, within } from "../runtime-lib/stubs/format.js";
import { checkStructure } from "../runtime-lib/stubs/structure.js";
import { compile } from "./compile.js";
import { type Diagnostic, Diagnostics } from "./diagnostics/diagnostics.js";
import type { Inputs } from "./inputs.js";
import { displayName, Sources } from "./source/sources.js";
import { placeOf, readStubs } from "./stubs/read.js";

/** A stub with its body files inside it, since the result may be saved anywhere. */
function withFiles(stub: Stub, readFile: ReadFile): Stub {
  const replies = repliesOf(stub).map(({ file, ...reply }) => {
    if (file === undefined) return reply;
    const { type, ...read } = within(["file"], () => readFile(file));
    const headers = { ...(type && { "content-type": type }), ...read.headers, ...reply.headers };
    return { ...read, ...reply, ...(Object.keys(headers).length > 0 && { headers }) };
  });
  return { ...stub, ...(stub.replies ? { replies } : { reply: replies[0] }) };
}

/** The stubs under a path, checked as far as that is possible without a spec. */
async function stubsAlone(path: string, sources: Sources): Promise<Stub[]> {
  const { diagnostics } = sources;
  const liquid = await import("../runtime-lib/stubs/templates.js");
  const { drafts, skipped } = readStubs([path], [], sources);
  const [ids, bodyFiles] = [new Set<string>(), new Set<string>()];
  const stubs = drafts.flatMap((draft) => {
    try {
      checkStructure(draft.value);
      const stub = withFiles(draft.value, (name) => {
        bodyFiles.add(resolve(draft.file.path, "..", name));
        return (draft.readFile as ReadFile)(name);
      });
      const id = `${stub.id ?? draft.name}`;
      compileStub(stub, { id, origin: "build", rank: 0 }, liquid);
      if (ids.size === ids.add(id).size) throw new StubError(`another stub has the id "${id}"`, ["id"]);
      return [stub];
    } catch (error) {
      if (!(error instanceof StubError)) throw error;
      if (draft.tool) diagnostics.report("stub-left-out", placeOf(draft), draft.tool, describeFault(error));
      else diagnostics.report("bad-stub", placeOf(draft, error.path), describeFault(error));
      return [];
    }
  });
  for (const file of skipped)
    if (!bodyFiles.has(file)) diagnostics.report("not-a-stub-file", { file: displayName(file) });
  return stubs;
}

/** Another tool's stubs as native YAML. With protos, names are looked up and every stub is checked. */
export async function convert(
  path: string,
  inputs: Pick<Inputs, "proto" | "protoPath">,
): Promise<{ yaml: string; diagnostics: readonly Diagnostic[] }> {
  const sources = new Sources(new Diagnostics());
  const { diagnostics } = sources;
  const hasProtos = toList(inputs.proto).length > 0;
  const stubs = hasProtos
    ? (await compile({ ...inputs, stubs: path }, sources, {})).stubs
    : await stubsAlone(path, sources);
  diagnostics.stopOnErrors();
  return { yaml: stringify(stubs, { lineWidth: 0, aliasDuplicateObjects: false }), diagnostics: diagnostics.all };
}
