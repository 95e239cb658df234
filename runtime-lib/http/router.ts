import { setOwn } from "../data/values.js";
import { percentDecode } from "./percent.js";

export interface Match<T> {
  value: T;
  /** The variables, still percent-encoded, since their styles split before they decode. */
  params: Record<string, string>;
}

interface Leaf<T> {
  value: T;
  names: readonly string[];
}

class Node<T> {
  literals: Map<string, Node<T>> | undefined;
  /** Segments with variables, by the literal text around them. Those with the most literal text come first. */
  patterns: { parts: readonly string[]; node: Node<T> }[] | undefined;
  /** `{name+}`, which takes one segment or more. */
  rest: Node<T> | undefined;
  leaves: Leaf<T>[] = [];
}

const VARIABLE = /\{([^{}]*)\}/g;

/** Finds path templates in a tree of segments, so that the time does not grow with their number. Literals win. */
export class Router<T> {
  readonly #root = new Node<T>();

  add(template: string, value: T): void {
    const names: string[] = [];
    let node = this.#root;
    for (const segment of template.split("/").slice(1)) {
      const pieces = segment.includes("{") ? segment.split(VARIABLE) : [segment];
      const parts = pieces.filter((_, at) => at % 2 === 0).map(percentDecode);
      names.push(...pieces.filter((_, at) => at % 2 === 1).map((name) => name.replace(/\+$/, "")));
      node =
        parts.length === 1
          ? literalChild(node, parts[0] as string)
          : variableChild(node, parts, /^\{[^{}]*\+\}$/.test(segment));
    }
    node.leaves.push({ value, names });
  }

  /** The best match that `accepts` agrees to. A trailing slash counts only where both spellings exist. */
  find(path: string, accepts: (value: T) => boolean): Match<T> | undefined {
    return (
      search(this.#root, path, 1, [], accepts) ??
      search(this.#root, path.endsWith("/") ? path.slice(0, -1) : `${path}/`, 1, [], accepts)
    );
  }

  findAll(path: string): T[] {
    const found = new Set<T>();
    this.find(path, (value) => !found.add(value));
    return [...found];
  }
}

function literalChild<T>(parent: Node<T>, text: string): Node<T> {
  parent.literals ??= new Map();
  const node = parent.literals.get(text) ?? new Node<T>();
  parent.literals.set(text, node);
  return node;
}

function variableChild<T>(parent: Node<T>, parts: readonly string[], isRest: boolean): Node<T> {
  if (isRest) {
    parent.rest ??= new Node();
    return parent.rest;
  }
  parent.patterns ??= [];
  const known = parent.patterns.find((each) => each.parts.join("{}") === parts.join("{}"));
  if (known !== undefined) return known.node;
  const node = new Node<T>();
  parent.patterns.push({ parts, node });
  parent.patterns.sort((a, b) => b.parts.join("").length - a.parts.join("").length);
  return node;
}

function search<T>(
  node: Node<T>,
  path: string,
  start: number,
  values: readonly string[],
  accepts: (value: T) => boolean,
): Match<T> | undefined {
  if (start > path.length) return arrive(node, values, accepts);
  const endOf = (from: number): number => (path.includes("/", from) ? path.indexOf("/", from) : path.length);
  const end = endOf(start);
  const segment = path.slice(start, end);
  const literal = node.literals?.get(percentDecode(segment));
  let match = literal && search(literal, path, end + 1, values, accepts);
  if (match !== undefined || segment === "") return match;
  for (const { parts, node: child } of node.patterns ?? []) {
    const captured =
      capture(parts, segment) ??
      (segment.includes("%")
        ? capture(parts, percentDecode(segment))?.map((value) => value.replaceAll("%", "%25"))
        : undefined);
    match = captured && search(child, path, end + 1, [...values, ...captured], accepts);
    if (match !== undefined) return match;
  }
  for (let stop = end; node.rest !== undefined && match === undefined; stop = endOf(stop + 1)) {
    match = search(node.rest, path, stop + 1, [...values, path.slice(start, stop)], accepts);
    if (stop === path.length) break;
  }
  return match;
}

function arrive<T>(node: Node<T>, values: readonly string[], accepts: (value: T) => boolean): Match<T> | undefined {
  for (const { value, names } of node.leaves) {
    if (!accepts(value)) continue;
    const params: Record<string, string> = {};
    for (let at = 0; at < names.length; at++) setOwn(params, names[at] as string, values[at] as string);
    return { value, params };
  }
  return undefined;
}

/** Cuts from the right, so that `{name}.{ext}` reads `a.b.json` as `a.b` and `json`. No value is empty. */
function capture(parts: readonly string[], segment: string): string[] | undefined {
  const [prefix, suffix] = [parts[0] as string, parts[parts.length - 1] as string];
  if (!segment.startsWith(prefix) || !segment.endsWith(suffix)) return undefined;
  let end = segment.length - suffix.length;
  const values: string[] = [];
  for (let at = parts.length - 2; at > 0; at--) {
    const separator = parts[at] as string;
    const cut = segment.lastIndexOf(separator, end - separator.length - 1);
    if (cut <= prefix.length) return undefined;
    values.unshift(segment.slice(cut + separator.length, end));
    end = cut;
  }
  return end > prefix.length ? [segment.slice(prefix.length, end), ...values] : undefined;
}
