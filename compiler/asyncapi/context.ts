import type { SchemaPipeline } from "../schema/pipeline.js";
import type { Cursor } from "../source/cursor.js";
import type { References } from "../source/references.js";
import type { Messages } from "./messages.js";

export interface Context {
  root: Cursor;
  references: References;
  schemas: SchemaPipeline;
  messages: Messages;
  isFlipped: boolean;
}
