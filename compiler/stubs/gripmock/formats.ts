// Go's time layouts and `printf`, as Liquid filters.
import { notInTemplates } from "../front-end.js";
import type { Scope } from "./scope.js";

/** Each part of Go's reference time, with a longer part before its own beginning. Times are in UTC. */
const LAYOUT: ReadonlyMap<string, string> = new Map(
  `2006=%Y January=%B Jan=%b Monday=%A Mon=%a MST=UTC Z07:00=Z Z0700=Z -07:00=+00:00 -0700=+0000
   .000000000=.%9N .000000=.%6N .000=.%L .999999999=.%L .999999=.%L .999=.%L 002=%j 01=%m 02=%d 03=%I 04=%M 05=%S
   06=%y 15=%H _2=%e 1=%-m 2=%-d 3=%-I 4=%-M 5=%-S PM=%p pm=%P %=%%`
    .split(/\s+/)
    .map((pair) => pair.split("=") as [string, string]),
);
const LAYOUT_PART = new RegExp([...LAYOUT.keys()].join("|").replaceAll(".", "\\."), "g");

function textOf(literal: string): string {
  if (!literal.startsWith('"')) throw notInTemplates("computed format");
  return JSON.parse(literal) as string;
}

export function formatTime(time: string, layout: string): string {
  return `${time} | date: ${JSON.stringify(textOf(layout).replace(LAYOUT_PART, (part) => LAYOUT.get(part) ?? part))}`;
}

function padded(value: string, width: number, scope: Scope): string {
  const text = scope.plain(`${value} | append: ""`);
  return scope.choose(
    `${text}.size < ${width}`,
    `${text} | prepend: "${"0".repeat(width)}" | slice: -${width}, ${width}`,
    text,
  );
}

function fixed(value: string, places: number, scope: Scope): string {
  if (places === 0) return `${value} | round`;
  const digits = padded(`${value} | abs | times: ${10 ** places} | round`, places + 1, scope);
  const sign = scope.choose(`${value} < 0`, '"-"', '""');
  const point = scope.plain(`${digits}.size | minus: ${places}`);
  const fraction = scope.plain(`${digits} | slice: ${point}, ${places}`);
  return `${digits} | slice: 0, ${point} | prepend: ${sign} | append: "." | append: ${fraction}`;
}

export function printf([format = "", ...args]: readonly string[], scope: Scope): string {
  const pieces = textOf(format)
    .split(/(%[\d.+#-]*.?)/)
    .map((piece, at) => {
      if (at % 2 === 0 || piece === "%%") return JSON.stringify(at % 2 === 0 ? piece : "%");
      const [verb, width, places] = /^%(?:[sdvt]|0(\d)d|(?:\.(\d))?f)$/.exec(piece) ?? [];
      const value = args.shift();
      if (verb === undefined || value === undefined) throw notInTemplates(piece);
      if (verb.endsWith("f")) return scope.plain(fixed(value, Number(places ?? 6), scope));
      return width === undefined ? value : padded(value, Number(width), scope);
    });
  return pieces.join(" | append: ");
}
