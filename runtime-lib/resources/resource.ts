import { splitPointer } from "../data/pointer.js";
import { accepts, type Violation, violationsOf } from "../data/validation.js";
import { type Fields, getOwn, isRecord } from "../data/values.js";
import { Fake } from "../fake/fake.js";
import { hash } from "../fake/random.js";
import type { HttpOperation } from "../http/operation.js";
import { Parameter } from "../http/parameters.js";
import type { Mock } from "../server/mock.js";
import type { ItemSpec, ResourceOperation, ResourceSpec } from "./spec.js";

export type Items = Map<string, Fields>;

const pick = (fields: Fields, keep: (name: string) => boolean): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([name]) => keep(name)));

/** The path of a collection, from its template and the values of its variables in order. */
export function fill(template: string, values: readonly unknown[]): string {
  const left = [...values];
  return template.replace(/\{[^{}]*\}/g, () => encodeURIComponent(`${left.shift()}`));
}

/** The rules for the items of one kind of collection. */
export class Resource {
  /** An item as it is read on its own. */
  readonly item: ItemSpec;
  /** What clients may write. Every other property is the server's. */
  readonly #writable: ReadonlySet<string>;
  readonly #declared: ReadonlySet<string>;
  readonly #read: ResourceOperation;

  constructor(
    readonly spec: ResourceSpec,
    readonly mock: Mock,
  ) {
    const { operations } = spec;
    this.#read = operations.find(({ role }) => role === "read") as ResourceOperation;
    this.item = this.#read.item as ItemSpec;
    this.#writable = new Set(operations.flatMap(({ input }) => input?.fields ?? []));
    this.#declared = new Set([...this.#writable, ...operations.flatMap(({ item }) => item?.fields ?? [])]);
  }

  generate(id: unknown, { faker }: ItemSpec = this.item): Fields {
    const value = faker()(new Fake(hash(`${this.mock.options.seed} ${this.spec.path} ${id}`), true));
    return isRecord(value) ? value : {};
  }

  /** An item from what a client gave, with its id and what else is the server's or is required. */
  complete(id: unknown, given: Fields, earlier: Fields = this.generate(id)): Fields {
    const kept = pick(earlier, (name) => !this.#writable.has(name) || this.item.required.includes(name));
    const { idField } = this.spec;
    const typed =
      typeof earlier[idField] === "string"
        ? `${id}`
        : typeof earlier[idField] === "number" && /^\d{1,15}$/.test(`${id}`)
          ? Number(id)
          : id;
    return { ...kept, ...given, [idField]: typed };
  }

  /** The properties of an item that are the server's. */
  ownedIn(item: Fields): Fields {
    return pick(item, (name) => !this.#writable.has(name));
  }

  /** What a client may set. A property that only answers declare is the server's, whatever a request says. */
  writableIn(given: Fields): Fields {
    return this.#writable.size === 0
      ? given
      : pick(given, (name) => this.#writable.has(name) || !this.#declared.has(name));
  }

  /** An unused id that is valid both as a property and in a path. */
  newId(items: Items, counter: number): unknown {
    const { idField, parameter: name } = this.spec;
    const declared = (this.mock.operation(this.#read.key) as HttpOperation).spec.parameters?.find(
      (each) => each.in === "path" && each.name === name,
    );
    const fitsPath = (id: unknown): boolean => {
      const found: Violation[] = [];
      if (declared !== undefined)
        new Parameter({ ...declared, style: undefined }).readFrom({ [name]: encodeURIComponent(`${id}`) }, found);
      return (
        found.length === 0 &&
        (typeof id === "string" || typeof id === "number") &&
        !/^\.*$|\//.test(`${id}`) &&
        !items.has(`${id}`)
      );
    };
    const sample = this.generate(counter);
    const fitsField = (id: unknown): boolean =>
      !this.violationsOf(this.complete(id, {}, sample)).some(
        ({ instance_pointer }) => splitPointer(instance_pointer)[0] === idField,
      );
    let fallback: unknown;
    for (let attempt = 0; attempt < 30; attempt++) {
      const drawn = [
        this.generate(`${counter} ${attempt}`)[idField],
        declared?.faker?.()(new Fake(hash(`${counter} ${attempt}`), true)),
      ];
      const numbered = counter + attempt;
      const candidates =
        typeof sample[idField] === "number"
          ? [numbered, ...drawn]
          : [
              drawn[0],
              ...(attempt > 2 ? [`${drawn[0]}-${numbered}`] : []),
              drawn[1],
              ...(attempt > 2 ? [numbered] : []),
            ];
      const usable = candidates.filter(fitsPath);
      fallback ??= usable[0];
      const found = usable.find(fitsField);
      if (found !== undefined) return found;
    }
    return fallback ?? counter;
  }

  violationsOf(item: Fields): readonly Violation[] {
    return violationsOf(this.item.validator(), this.#visible(item, this.item), "body");
  }

  /** An item as one answer shows it. Whatever that answer's schema refuses gives way to generated data. */
  present(item: Fields, view: ItemSpec): Fields {
    const validator = view.validator();
    const generated = this.generate(item[this.spec.idField], view);
    const filled = pick(
      generated,
      (name) => view.required.includes(name) || !(this.#writable.has(name) || this.item.fields.includes(name)),
    );
    const shown = { ...filled, ...this.#visible(item, view) };
    const refused = new Set(
      violationsOf(validator, shown, "").map(({ instance_pointer }) => splitPointer(instance_pointer)[0]),
    );
    if (refused.size === 0) return shown;
    const mended = { ...pick(generated, (name) => refused.has(name)), ...pick(shown, (name) => !refused.has(name)) };
    if (accepts(validator, mended)) return mended;
    return Object.keys(shown).reduce((valid, name) => withIfValid(valid, name, getOwn(shown, name), view), generated);
  }

  /** Leaves out what is declared elsewhere but not for this answer, such as a password. */
  #visible(item: Fields, { fields }: ItemSpec): Fields {
    return pick(item, (name) => fields.includes(name) || !this.#declared.has(name));
  }
}

function withIfValid(item: Fields, name: string, value: unknown, { validator }: ItemSpec): Fields {
  const changed = { ...item, [name]: value };
  return accepts(validator(), changed) ? changed : item;
}
