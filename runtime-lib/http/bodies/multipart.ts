import busboy from "busboy";
import { flatten, itemShape, propertyShape, type Shape } from "../../data/shape.js";
import { appendOwn, type Fields } from "../../data/values.js";
import { LIMITS, LimitError } from "../../limits.js";
import type { ContentSpec } from "../spec.js";
import { readForm } from "./form.js";

/** Reads a multipart body. A file is bytes, unless its schema asks for something else. */
export async function readMultipart(
  bytes: Buffer,
  type: string,
  shape: Shape,
  encoding: ContentSpec["encoding"],
): Promise<Fields> {
  const values = new Map<string, string[]>();
  const files: [string, Buffer][] = [];
  for (const [name, part, isFile] of await partsOf(bytes, type)) {
    const member = propertyShape(shape, name);
    const { binary, types } = flatten(flatten(member).items ? itemShape(member) : member);
    if (binary || (isFile && types === undefined)) files.push([name, part]);
    else if (values.get(name)?.push(part.toString()) === undefined) values.set(name, [part.toString()]);
  }
  const fields = readForm({ values, decode: (text) => text }, shape, encoding);
  for (const [name, file] of files) appendOwn(fields, name, file);
  return fields;
}

function partsOf(bytes: Buffer, type: string): Promise<[name: string, part: Buffer, isFile: boolean][]> {
  return new Promise((resolve, reject) => {
    const parts: { name: string; chunks: Buffer[]; isFile: boolean }[] = [];
    const headers = { "content-type": type.replace(/^[^;]*/, "multipart/form-data") };
    busboy({ headers, defParamCharset: "utf8", limits: { parts: LIMITS.fields + 1, fieldSize: bytes.length + 1 } })
      .on("field", (name, text) => parts.push({ name, chunks: [Buffer.from(text ?? "")], isFile: false }))
      .on("file", (name, stream) => {
        const chunks: Buffer[] = [];
        parts.push({ name, chunks, isFile: true });
        stream.on("data", (chunk: Buffer) => chunks.push(chunk)).on("error", reject);
      })
      .on("partsLimit", () => reject(new LimitError(`more than ${LIMITS.fields} parts`)))
      .on("error", reject)
      .on("close", () => resolve(parts.map(({ name = "", chunks, isFile }) => [name, Buffer.concat(chunks), isFile])))
      .end(bytes);
  });
}
