// Turns AJV's standalone module into one expression. Every pattern here starts at the start of a line, and strings
// in the code hold no line breaks, so none can match text from a spec.

const EXPORTS = /^(?:"use strict";|export .*)\n/gm;
const HELPER = /^(const \w+ = )require\("ajv\/dist\/runtime\/(\w+)"\)\.default;$/gm;
const SIGNATURE = /^function validate0\(data, .*$/m;
const PUSH =
  /^const (err\d+) = (.*);\nif\(vErrors === null\)\{\nvErrors = \[\1\];\n\}\nelse \{\nvErrors\.push\(\1\);\n\}$/gm;
const SCHEMA = /^const schema0 = .*\n/m;

export function tidy(module: string): string {
  let text = module
    // AJV escapes these two as well; this does not rest on it.
    .replace(/[\u2028\u2029]/g, (char) => `\\u${char.charCodeAt(0).toString(16)}`)
    .replace(EXPORTS, "")
    .replace(HELPER, (_, start: string, name: string) => `${start}rules.${name === "ucs2length" ? "length" : name};`)
    .replace(SIGNATURE, 'function validate0(data, {instancePath = ""} = {}){')
    .replace(PUSH, "vErrors = rules.fail(vErrors, $2);");
  const withoutSchema = text.replace(SCHEMA, "");
  if (!withoutSchema.includes("schema0")) text = withoutSchema;
  text = text.trim();
  return indented(
    text.startsWith("function") && text.endsWith("\n}") ? text : `(() => {\n${text}\nreturn validate0;\n})()`,
  );
}

function indented(text: string): string {
  let depth = 0;
  const lines = text.split("\n").filter((line) => line !== "");
  return lines
    .map((line) => {
      if (line.startsWith("}")) depth--;
      return "  ".repeat(Math.max(0, line.endsWith("{") ? depth++ : depth)) + line;
    })
    .join("\n");
}
