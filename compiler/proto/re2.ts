/** RE2's own spellings, in ECMAScript's. Undefined where that does not compile. */
export function fromRe2(source: string): string | undefined {
  const CLASSES: Readonly<Record<string, string>> = {
    alpha: "a-zA-Z",
    digit: "0-9",
    alnum: "a-zA-Z0-9",
    upper: "A-Z",
    lower: "a-z",
    space: " ",
    word: "\\w",
    xdigit: "0-9a-fA-F",
  };
  const rewritten = source
    .replace(/^\(\?[imsU]+\)/, "")
    .replaceAll("(?P<", "(?<")
    .replaceAll("\\A", "^")
    .replaceAll("\\z", "$")
    .replace(/\\p([A-Z])/g, "\\p{$1}")
    .replace(/\[:(\w+):\]/g, (_, name: string) => CLASSES[name] ?? "a-z");
  try {
    return new RegExp(rewritten).source && rewritten;
  } catch {
    return undefined;
  }
}
