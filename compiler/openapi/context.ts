import type { Diagnostics } from "../diagnostics/diagnostics.js";
import type { SchemaPipeline } from "../schema/pipeline.js";
import type { Cursor } from "../source/cursor.js";
import type { References } from "../source/references.js";

/** What every part of lowering one document needs. */
export interface Context {
  readonly root: Cursor;
  readonly isSwagger: boolean;
  readonly references: References;
  readonly schemas: SchemaPipeline;
  readonly diagnostics: Diagnostics;
}
