// GripMock's Go templates, as Liquid. Liquid has no nested calls, so an inner result is assigned to a variable first.
import { getOwn } from "../../runtime-lib/data/values.js";
import { StubError } from "../../runtime-lib/stubs/format.js";
import { verbatim } from "./front-end.js";

const TOKEN = /"(?:\\.|[^"\\])*"|`[^`]*`|\)(?:\.\w+)*|[(|]|[^\s()|]+/g;
const FIELDS: Readonly<Record<string, string>> = {
  Request: "body",
  Requests: "messages",
  Headers: "headers",
  MessageIndex: "index",
  RequestTime: "now",
  Timestamp: "now",
};
const FAKES: Readonly<Record<string, string>> = {
  FirstName: "firstName",
  LastName: "lastName",
  Name: "name",
  Email: "email",
  Phone: "phone",
  Username: "username",
  URL: "url",
  City: "city",
  Country: "country",
  Latitude: "latitude",
  Longitude: "longitude",
  IPv4: "ip",
  UUID: "uuid",
  Company: "company",
  Word: "word",
  Sentence: "sentence",
};
const FILTERS: Readonly<Record<string, string>> = {
  len: "size",
  upper: "upcase",
  lower: "downcase",
  title: "capitalize",
  json: "json",
  str: 'append: ""',
  int: "floor",
  int64: "floor",
  float: "plus: 0",
  decimal: "plus: 0",
  round: "round",
  floor: "floor",
  ceil: "ceil",
  unix: 'date: "%s"',
  string2base64: "base64_encode",
};
const FOLDS: Readonly<Record<string, string>> = {
  add: "plus",
  sum: "plus",
  sub: "minus",
  mul: "times",
  div: "divided_by",
  mod: "modulo",
  min: "at_most",
  max: "at_least",
};
const COMPARISONS: Readonly<Record<string, string>> = {
  eq: "==",
  ne: "!=",
  gt: ">",
  gte: ">=",
  ge: ">=",
  lt: "<",
  lte: "<=",
  le: "<=",
};
const LAYOUT: Readonly<Record<string, string>> = {
  2006: "%Y",
  "01": "%m",
  "02": "%d",
  15: "%H",
  "04": "%M",
  "05": "%S",
  ".000": ".%L",
  "Z07:00": "Z",
};

const unsupported = (what: string): StubError => new StubError(`the template's ${what} has no counterpart`);
const isLiteral = (value: string): boolean => /^["\d-]/.test(value);

class Action {
  /** The tags that must run before its value is used. */
  before = "";

  constructor(
    readonly tokens: string[],
    readonly counter: { value: number },
  ) {}

  pipeline(): string {
    let value = this.#command();
    while (this.tokens[0] === "|" && this.tokens.shift()) value = this.#command(value);
    return value;
  }

  #command(piped?: string): string {
    const name =
      /^[a-z]\w*$/.test(this.tokens[0] ?? "") && !/^(?:true|false)$/.test(this.tokens[0] ?? "")
        ? this.tokens.shift()
        : undefined;
    const args: string[] = [];
    while (this.tokens.length > 0 && !/^[|)]/.test(this.tokens[0] as string)) args.push(this.#operand());
    if (piped !== undefined) args.push(piped);
    if (name === undefined && args.length !== 1) throw unsupported("pipeline");
    return name === undefined
      ? (args[0] as string)
      : this.#call(
          name,
          args.map((arg) => this.#plain(arg)),
        );
  }

  #operand(): string {
    const token = this.tokens.shift() as string;
    if (token === "(") {
      const [value, fields] = [this.pipeline(), this.tokens.shift()?.slice(1) ?? ""];
      return fields === "" ? value : this.#plain(value) + fields;
    }
    if (/^["`]/.test(token)) return JSON.stringify(token.startsWith("`") ? token.slice(1, -1) : JSON.parse(token));
    if (/^(?:-?[\d.]*\d|true|false|now)$/.test(token)) return token;
    const [first, root = "", ...rest] = token.split(".");
    const mapped =
      first === ""
        ? getOwn(FIELDS, root)
        : first === "faker" && getOwn(FAKES, rest[0] ?? "")
          ? `fake.${FAKES[rest.shift() as string]}`
          : undefined;
    if (mapped === undefined) throw unsupported(token);
    return [mapped, ...rest].join(".");
  }

  /** A value without filters, as an argument must be. */
  #plain(value: string): string {
    if (!/ (?:\||[=!<>]=?) /.test(value.replace(/"(?:\\.|[^"\\])*"/g, ""))) return value;
    const name = `v${++this.counter.value}`;
    this.before += `{% assign ${name} = ${value} %}`;
    return name;
  }

  #call(name: string, args: string[]): string {
    const [first = "", ...rest] = args;
    // GripMock's manual pipes the subject in last, and its functions take it first. A literal is never the subject.
    const [subject, option] = isLiteral(first) && rest.length === 1 ? [rest[0], first] : [first, rest[0]];
    if (name === "now" || name === "uuid") return name === "now" ? "now" : "fake.uuid";
    if (getOwn(FILTERS, name) && args.length === 1) return `${first} | ${FILTERS[name]}`;
    if (getOwn(COMPARISONS, name) && args.length === 2) return `${first} ${COMPARISONS[name]} ${rest[0]}`;
    if (name === "index")
      return rest.length === 1 ? `${subject}[${option}]` : first + rest.map((key) => `[${key}]`).join("");
    if (name === "extract" || name === "split" || name === "join")
      return `${subject} | ${name === "extract" ? "map" : name}: ${option}`;
    if (name === "format")
      return `${subject} | date: ${option?.replace(/2006|\.000|Z07:00|0[1245]|15/g, (part) => LAYOUT[part] as string)}`;
    if (name === "avg")
      return rest.length === 0
        ? `${first} | sum | divided_by: ${first}.size`
        : `${this.#call("sum", args)} | divided_by: ${args.length}`;
    if (/^s?printf$/.test(name) && /^"(?:[^%]|%[sdv])*"$/.test(first))
      return first
        .slice(1, -1)
        .split(/%[sdv]/)
        .map((text, at) => (at === 0 ? `"${text}"` : `append: ${rest[at - 1]} | append: "${text}"`))
        .join(" | ");
    if (getOwn(FOLDS, name) && rest.length > 0)
      return [first, ...rest.map((arg) => `${FOLDS[name]}: ${arg}`)].join(" | ");
    if (name === "sum" || name === "min" || name === "max") return `${first} | ${name}`;
    if (name !== "mul") throw unsupported(`function ${name}`);
    const product = `v${++this.counter.value}`;
    this.before += `{% assign ${product} = 1 %}{% for factor in ${first} %}{% assign ${product} = ${product} | times: factor %}{% endfor %}`;
    return product;
  }
}

export function fromGoTemplate(text: string): string {
  const counter = { value: 0 };
  const pieces = text.split(/\s*\{\{- (.*?)\s*-?\}\}|\{\{\s*(.*?)\s*-?\}\}/s);
  const translated = pieces.map((piece = "", at) => {
    if (at % 3 === 0 || piece === "") return verbatim(piece);
    if (piece === "else" || piece === "end") return piece === "else" ? "{% else %}" : "{% endif %}";
    const [keyword = ""] = /^(?:else if|if) /.exec(piece) ?? [];
    const action = new Action(piece.slice(keyword.length).match(TOKEN) ?? [], counter);
    const value = action.pipeline();
    if (action.tokens.length > 0 || (keyword === "else if " && action.before !== "")) throw unsupported(piece);
    if (keyword === "") return `${action.before}{{ ${value} }}`;
    // Go counts zero and empty text as false, and Liquid does not.
    const condition = / [=!<>]=? /.test(value) ? value : `${value} and ${value} != 0 and ${value} != empty`;
    if (condition.includes(" | ")) throw unsupported(piece);
    return `${action.before}{% ${keyword === "if " ? "if" : "elsif"} ${condition} %}`;
  });
  return translated.join("");
}

/** GripMock runs these over a file's text before it parses it, so they may stand where no string can. */
export function runStaticTemplates(text: string): string {
  return text.replace(
    /\{\{\s*(uuid2base64|uuid2int64|string2base64|bytes)\s+\\?["`]([^"`\\]*)\\?["`]\s*(\|\s*bytes2base64\s*)?\}\}/g,
    (whole, name: string, given: string, piped?: string) => {
      const bytes = name.startsWith("uuid") ? Buffer.from(given.replaceAll("-", ""), "hex") : Buffer.from(given);
      if ((name.startsWith("uuid") && bytes.length !== 16) || (name === "bytes") !== (piped !== undefined))
        return whole;
      return name === "uuid2int64"
        ? `{"high": ${bytes.readBigInt64LE(0)}, "low": ${bytes.readBigInt64LE(8)}}`
        : bytes.toString("base64");
    },
  );
}
