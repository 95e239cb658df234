export type MediaKind = "json" | "xml" | "form" | "multipart" | "text" | "binary";

/** A media type without its parameters, in lower case. */
export function essenceOf(type: string): string {
  const end = type.indexOf(";");
  return (end === -1 ? type : type.slice(0, end)).trim().toLowerCase();
}

export function charsetOf(type: string): string | undefined {
  return type.includes(";") ? /;\s*charset\s*=\s*"?([^\s;"]+)/i.exec(type)?.[1]?.toLowerCase() : undefined;
}

export function kindOf(type: string): MediaKind {
  if (type === "application/json") return "json";
  const essence = essenceOf(type);
  if (/[/+]json$|\/x-amz-json-/.test(essence)) return "json";
  if (/[/+]xml$/.test(essence)) return "xml";
  if (essence === "application/x-www-form-urlencoded") return "form";
  if (essence.startsWith("multipart/")) return "multipart";
  return /^text\/|[/+-](?:yaml|javascript|graphql|jwt|ndjson|jsonl)$/.test(essence) ? "text" : "binary";
}

/** How closely a range such as `image/*` describes a type: 0 not at all, up to 4 exactly. Both are essences. */
export function closeness(range: string, type: string): number {
  if (range === type) return 4;
  if (range === "*/*" || range === "*") return 1;
  const [before = "", after] = range.split("*");
  if (after === undefined || !type.startsWith(before) || !type.endsWith(after)) return 0;
  return after === "" ? 2 : 3;
}

/** The declared content that describes a `Content-Type` most closely. */
export function contentFor<T extends { type: string }>(declared: readonly T[], type: string): T | undefined {
  for (const content of declared) if (content.type === type) return content;
  const essence = essenceOf(type);
  const scores = declared.map((content) => closeness(essenceOf(content.type), essence));
  const best = Math.max(0, ...scores);
  return best === 0 ? undefined : declared[scores.indexOf(best)];
}
