import type { Parameter } from "../../model.js";
import { conjuncts, type Schema } from "../../schema/schema.js";
import type { Validators } from "../validators/validators.js";

const PAST = "Mon, 06 Jan 2025 09:30:00 GMT";

/** Documents call these plain strings, yet clients parse them, so a generated word would not do. */
const STANDARD_VALUES: ReadonlyMap<string, string> = new Map([
  ["accept-ranges", "bytes"],
  ["allow", "GET, HEAD"],
  ["cache-control", "no-cache"],
  ["content-disposition", 'attachment; filename="download"'],
  ["content-language", "en"],
  ["content-location", "/items/1"],
  ["date", PAST],
  ["etag", '"5d8c72a5"'],
  ["expires", PAST],
  ["last-modified", PAST],
  ["link", '<https://example.com/docs>; rel="help"'],
  ["location", "/items/1"],
  ["retry-after", "1"],
  ["set-cookie", "session=5d8c72a5; Path=/"],
  ["sunset", "Tue, 01 Jan 2036 00:00:00 GMT"],
  ["vary", "Accept"],
  ["www-authenticate", 'Bearer realm="specmock"'],
]);

/** The schema that a response header's value is generated from. There is none where only an example describes it. */
export function fakedHeader({ name, schema: given, examples }: Parameter, validators: Validators): Schema | undefined {
  if (given === undefined && examples.length > 0) return undefined;
  const schema: Schema = given ?? { types: ["string"] };
  const standard = STANDARD_VALUES.get(name.toLowerCase());
  const sample = standard && [standard, [standard]].find((value) => validators.accepts(schema, value));
  if (!sample) return schema;
  const offered = conjuncts([schema]).flatMap((part) => part.examples ?? []);
  return { ...schema, name: undefined, examples: offered, samples: [sample] };
}
