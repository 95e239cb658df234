import { stringify } from "yaml";
import { toList } from "../runtime-lib/data/values.js";
import { describeFault } from "../runtime-lib/stubs/files.js";
import { repliesOf, type Stub, StubError, within } from "../runtime-lib/stubs/format.js";
import { checkStructure } from "../runtime-lib/stubs/structure.js";
import { compile } from "./compile.js";
import { type Diagnostic, Diagnostics } from "./diagnostics/diagnostics.js";
import type { Inputs } from "./inputs.js";
import { displayName, Sources } from "./source/sources.js";
import { type BuildDraft, placeOf, readStubs } from "./stubs/read.js";

/** A stub with its body files inside it, since the result may be saved anywhere. */
function withFiles({ value, readFile }: BuildDraft): Stub {
  const stub = value as Stub;
  const replies = repliesOf(stub).map(({ file, ...reply }) => {
    const { type, ...read } = (file === undefined ? undefined : within(["file"], () => readFile?.(file))) ?? {};
    return { ...read, ...(type && { headers: { "content-type": type } }), ...reply };
  });
  return { ...stub, ...(stub.replies ? { replies } : { reply: replies[0] }) };
}

/** Another tool's stubs as native YAML. With protos, names are looked up and every stub is checked. */
export async function convert(
  path: string,
  inputs: Pick<Inputs, "proto" | "protoPath">,
): Promise<{ yaml: string; diagnostics: readonly Diagnostic[] }> {
  const sources = new Sources(new Diagnostics());
  const { diagnostics } = sources;
  const stubs: Stub[] = [];
  if (toList(inputs.proto).length > 0) stubs.push(...(await compile({ ...inputs, stubs: path }, sources, {})).stubs);
  else {
    const { drafts, skipped } = readStubs([path], [], sources);
    for (const file of skipped) diagnostics.report("not-a-stub-file", { file: displayName(file) });
    for (const draft of drafts) {
      try {
        checkStructure(draft.value);
        stubs.push(withFiles(draft));
      } catch (error) {
        if (!(error instanceof StubError)) throw error;
        if (draft.tool) diagnostics.report("stub-left-out", placeOf(draft), draft.tool, describeFault(error));
        else diagnostics.report("bad-stub", placeOf(draft, error.path), describeFault(error));
      }
    }
  }
  diagnostics.stopOnErrors();
  return { yaml: stringify(stubs, { lineWidth: 0, aliasDuplicateObjects: false }), diagnostics: diagnostics.all };
}
