// AJV, set up to print one self-contained function for each schema.
import { _, type CodeKeywordDefinition, type KeywordCxt, Name, str } from "ajv";
import { Ajv2020 } from "ajv/dist/2020.js";
import { strConcat } from "ajv/dist/compile/codegen/index.js";
import { ValueScope } from "ajv/dist/compile/codegen/scope.js";
import { mergeEvaluated } from "ajv/dist/compile/util.js";
import standalone from "ajv/dist/standalone/index.js";
import { INTEGER_RANGES } from "./json-schema.js";
import { tidy } from "./tidy.js";

const rules = new Name("rules");
const [errorList, errorCount, instancePath] = [new Name("vErrors"), new Name("errors"), new Name("instancePath")];

/** Calls another validator of the project by its name. */
function call(cxt: KeywordCxt): void {
  const { gen, it, data } = cxt;
  const callee = new Name(cxt.schema);
  const keepEvaluated = (): void => {
    if (!it.opts.unevaluated) return;
    const props = _`${callee}.evaluated.props`;
    if (it.props !== true)
      it.props = mergeEvaluated.props(gen, gen.var("props", _`${props} === true || {...${props}}`), it.props, Name);
    if (it.items !== true)
      it.items = mergeEvaluated.items(gen, gen.var("items", _`${callee}.evaluated.items ?? 0`), it.items, Name);
  };
  cxt.result(_`${callee}(${data}, {instancePath: ${strConcat(instancePath, it.errorPath)}})`, keepEvaluated, () => {
    gen.assign(errorList, _`${rules}.nest(${errorList}, ${callee}.errors, ${it.errSchemaPath})`);
    gen.assign(errorCount, _`${errorList}.length`);
  });
}

/** AJV's own versions of these use binary arithmetic, take quadratic time, or need its formats at run time. */
const KEYWORDS: readonly CodeKeywordDefinition[] = [
  { keyword: "$call", code: call, before: "not" },
  {
    keyword: "multipleOf",
    type: "number",
    error: { message: ({ schema }) => str`must be multiple of ${schema}` },
    code: (cxt) => cxt.pass(_`${rules}.isMultipleOf(${cxt.data}, ${cxt.schema})`),
  },
  {
    keyword: "uniqueItems",
    type: "array",
    error: { message: "must NOT have duplicate items" },
    code: (cxt) => cxt.pass(_`${rules}.isUnique(${cxt.data})`),
  },
  {
    keyword: "format",
    type: ["string", "number"],
    error: { message: ({ schema }) => str`must match format "${schema}"` },
    code(cxt) {
      const { data, schema } = cxt;
      const range = INTEGER_RANGES[schema];
      cxt.fail(
        range
          ? _`${data} < ${range[0]} || ${data} > ${range[1]}`
          : _`typeof ${data} === "string" && !${rules}.formats[${schema}](${data})`,
      );
    },
  },
];

export class AjvPrinter {
  readonly #ajv: Ajv2020;

  /** Tracking what was evaluated makes every validator larger, so it is on only for documents that ask about it. */
  constructor(tracksEvaluated: boolean) {
    // The code is only printed here. It is parsed if and when something runs it.
    const process = (): string => "return function () {}";
    const regExp = Object.assign((source: string) => ({ test: () => false, toString: () => source }), {
      code: "rules.pattern",
    });
    this.#ajv = new Ajv2020({
      allErrors: true,
      meta: false,
      validateSchema: false,
      strict: false,
      unicodeRegExp: false,
      addUsedSchema: false,
      loopEnum: 20,
      code: { source: true, esm: true, lines: true, process, regExp },
    });
    Object.assign(this.#ajv.opts, { unevaluated: tracksEvaluated, dynamicRef: false });
    for (const definition of KEYWORDS) this.#ajv.removeKeyword(definition.keyword as string).addKeyword(definition);
  }

  /** An expression for the validator of a schema. */
  print(schema: object, ownProperties: boolean): string {
    const ajv = this.#ajv;
    // A new scope starts the numbering of names again, so that one schema's code never depends on another's.
    Object.assign(ajv, { scope: new ValueScope({ scope: {}, lines: true }) });
    ajv.opts.ownProperties = ownProperties;
    const text = standalone.default(ajv, ajv.compile(schema));
    ajv.removeSchema(schema);
    return tidy(text);
  }
}
