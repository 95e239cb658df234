import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** One folder for all that a run writes, removed when it ends. */
export default function setup() {
  const folder = mkdtempSync(join(tmpdir(), "specmock-test-"));
  process.env.SPECMOCK_TEST_FOLDER = folder;
  process.env.SPECMOCK_CACHE = join(folder, "cache");
  return () => rmSync(folder, { recursive: true, force: true });
}
