// Paging and filters, by the names that APIs usually give them.

import { type Fields, getOwn, isRecord, toList } from "../data/values.js";
import { replaceIfValid } from "../http/echo.js";
import { isSame } from "../stubs/comparing.js";

const squash = (name: string): string => name.toLowerCase().replace(/[^a-z]/g, "");
const SIZE = /^(?:page)?(?:limit|size)$|^(?:perpage|top|maxresults|maxitems|count|take|first)$/;
const OFFSET = /^(?:page)?offset$|^(?:skip|start|startindex)$/;
const PAGE = /^page(?:number|no|index)?$/;
const CURSOR = /^(?:page)?(?:cursor|token|after)$|^(?:nexttoken|startingafter|continuationtoken)$/;
const USUAL_PAGE_SIZE = 20;

export interface Page {
  items: Fields[];
  total: number;
  offset: number;
  size?: number;
  number?: number;
  /** The id of its last item, where more follow. */
  next?: string;
}

/** `query` holds the declared parameters that were given. `firstPage` is 0 or 1. */
export function pageOf(
  all: readonly Fields[],
  query: Fields,
  fields: readonly string[],
  idField: string,
  firstPage: (name: string) => number,
): Page {
  const flat = Object.entries(query).flatMap(([name, value]): [string, unknown][] =>
    isRecord(value)
      ? Object.entries(value).map(([key, each]) => [`${name === "filter" ? "" : name}${key}`, each])
      : [[name, value]],
  );
  const named = (names: RegExp): [string, unknown] | undefined =>
    flat.find(([name]) => names.test(squash(name)) && !fields.includes(name));
  const count = (names: RegExp): number | undefined =>
    /^\d+$/.test(`${named(names)?.[1]}`) ? Number(named(names)?.[1]) : undefined;
  const filters = flat.flatMap(([name, wanted]) =>
    fields
      .filter((field) => squash(field) === squash(name.replace(/^filter\[/, "")))
      .map((field) => ({ field, wanted })),
  );
  const matching = all.filter((item) =>
    filters.every(({ field, wanted }) =>
      toList(wanted).some((one) => toList(getOwn(item, field)).some((value) => isSame(value, one))),
    ),
  );

  const [number, cursor] = [count(PAGE), named(CURSOR)?.[1]];
  const size = count(SIZE) ?? (number === undefined ? undefined : USUAL_PAGE_SIZE);
  const paged = number === undefined ? 0 : Math.max(0, number - firstPage(named(PAGE)?.[0] ?? "")) * (size ?? 0);
  const offset =
    count(OFFSET) ??
    (cursor === undefined ? paged : matching.findIndex((item) => `${item[idField]}` === `${cursor}`) + 1);
  const items = matching.slice(offset, size === undefined ? undefined : offset + size);
  return {
    items,
    total: matching.length,
    offset,
    size,
    number,
    next: offset + items.length < matching.length ? `${items.at(-1)?.[idField]}` : undefined,
  };
}

/** Makes the counts and cursors around a list true, as far as the schema lets them be. */
export function describePage(body: unknown, listPath: readonly string[], page: Page, isValid: () => boolean): void {
  const { total, offset, size, number, next, items } = page;
  const facts: [RegExp, unknown[]][] = [
    [/^(?:total(?:count|items|results|elements|size|records|entries)?|odatacount)$/, [total]],
    [/^count$/, [total]],
    [/^(?:totalpages|pagecount|pages)$/, [Math.max(1, Math.ceil(total / (size || total || 1)))]],
    [/^(?:hasmore|hasnext(?:page)?)$/, [next !== undefined]],
    [/^(?:limit|perpage|pagesize)$/, [size ?? items.length]],
    [/^(?:offset|skip)$/, [offset]],
    [/^(?:page|pagenumber|currentpage)$/, [number ?? 1]],
    [/^(?:next(?:page)?(?:cursor|token)|cursor)$/, next === undefined ? [] : [next]],
    [/^(?:odata)?(?:next|prev|previous)(?:page)?(?:link|url)?$/, []],
  ];
  const visit = (holder: unknown, path: readonly string[]): void => {
    if (!isRecord(holder) || path.length > 2) return;
    for (const [name, generated] of Object.entries(holder)) {
      const here = [...path, name];
      const values =
        here.join("/") === listPath.join("/") ? undefined : facts.find(([names]) => names.test(squash(name)))?.[1];
      if (values === undefined || (isRecord(generated) && values.length > 0)) visit(generated, here);
      else if (values.length > 0) replaceIfValid(body, here, values[0], isValid);
      else if (!takeOut(holder, name, isValid)) holder[name] = generated;
    }
  };
  visit(body, []);
}

/** A link to another page would lead nowhere, so it goes: it is left out, or else null or empty. */
function takeOut(holder: Fields, name: string, isValid: () => boolean): boolean {
  return [undefined, null, ""].some((nothing) => {
    if (nothing === undefined) delete holder[name];
    else holder[name] = nothing;
    return isValid();
  });
}
