import { closeness, essenceOf } from "./media-type.js";

interface Range {
  essence: string;
  /** Parameters besides `q` and `charset`, which tell apart declared types with the same essence. */
  parameters: string[];
  q: number;
}

function parseRange(text: string): Range {
  const [essence = "", ...rest] = text
    .toLowerCase()
    .split(";")
    .map((part) => part.replace(/[\s"]/g, ""));
  const q = Number(rest.find((part) => part.startsWith("q="))?.slice(2) || 1);
  return { essence, parameters: rest.filter((part) => !/^(?:q|charset)=/.test(part)), q: Number.isNaN(q) ? 1 : q };
}

/**
 * The declared content that an `Accept` header likes best, and the type to send it as. Ties go to the more specific
 * range, then to the range named first, then to the content declared first.
 */
export function negotiate<T extends { type: string }>(
  declared: readonly T[],
  accept: string | undefined,
): { content: T; type: string } | undefined {
  const given = (accept ?? "")
    .split(",", 100)
    .map(parseRange)
    .filter(({ essence }) => essence.includes("/"));
  const ranges = given.length > 0 ? given : [parseRange("*/*")];
  let best: { content: T; type: string; score: number } | undefined;
  for (const content of declared) {
    for (const type of concreteTypes(content.type, ranges)) {
      const score = scoreOf(parseRange(type), ranges);
      if (score > (best?.score ?? 0)) best = { content, type, score };
    }
  }
  return best;
}

function scoreOf(type: Range, ranges: readonly Range[]): number {
  const fits = ranges.map(({ essence, parameters }) => {
    const fit = 3 * closeness(essence, type.essence);
    if (fit === 0 || parameters.length === 0) return fit;
    return fit + (parameters.every((parameter) => type.parameters.includes(parameter)) ? 1 : -1);
  });
  const fit = Math.max(...fits);
  const at = fits.indexOf(fit);
  const { q } = ranges[at] as Range;
  return fit === 0 || q <= 0 ? 0 : Math.min(q, 1) * 1e7 + fit * 100 - at;
}

export const concreteType = (declared: string): string => concreteTypes(declared, [])[0] ?? "application/octet-stream";

/** A response cannot be labelled with a range, so a declared one stands for the usual types and those asked for. */
function concreteTypes(declared: string, ranges: readonly Range[]): string[] {
  if (!declared.includes("*")) return [declared];
  const asked = ranges.map(({ essence }) => essence).filter((essence) => /^[\w.+-]+\/[\w.+-]+$/.test(essence));
  const range = essenceOf(declared);
  if (range.endsWith("*+json")) return ["application/json", ...asked.filter((type) => closeness(range, type) > 0)];
  const usual = [
    "application/json",
    "text/plain",
    "image/png",
    "audio/mpeg",
    "video/mp4",
    range.replace("*", "octet-stream"),
  ];
  return [...usual, ...asked].filter((type) => !type.includes("*") && closeness(range, type) > 0);
}
