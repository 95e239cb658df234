import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { LIMITS } from "../limits.js";

/** A file that cannot be read as what it should be. `offset` counts characters of `text`. */
export class FileError extends Error {
  constructor(
    message: string,
    readonly text = "",
    readonly offset = 0,
  ) {
    super(message);
  }
}

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of its path is not a folder",
  EROFS: "the file system is read-only",
};

/** Why a file operation failed, without the path that Node puts into its messages. */
export function reasonOf(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return REASONS[code ?? ""] ?? message;
}

export function readText(path: string): string {
  let bytes: Buffer;
  try {
    if (statSync(path).size > LIMITS.fileBytes) throw new Error(`it is larger than ${LIMITS.fileBytes / 2 ** 20} MiB`);
    bytes = readFileSync(path);
  } catch (error) {
    throw new FileError(reasonOf(error));
  }
  return decodeText(bytes);
}

/** Text as editors save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, with any line ends. */
export function decodeText(bytes: Buffer): string {
  const text = decodeUnicode(bytes).replace(/^\ufeff+/, "");
  // DOS tools end a file with Ctrl-Z.
  return (text.endsWith("\x1a") ? text.slice(0, -1) : text).replace(/\r+\n|\r/g, "\n");
}

function decodeUnicode(bytes: Buffer): string {
  const head = bytes.toString("hex", 0, 4);
  if (/^(?:fffe0000|..000000|0000....)$/.test(head) && bytes.length % 4 === 0) {
    const read = (at: number): number => (head.startsWith("0000") ? bytes.readUInt32BE(at) : bytes.readUInt32LE(at));
    return Array.from({ length: bytes.length / 4 }, (_, at) =>
      String.fromCodePoint(Math.min(read(at * 4), 0x10ffff)),
    ).join("");
  }
  if (/^(?:fffe|..00)/.test(head)) return bytes.toString("utf16le");
  if (/^(?:feff|00)/.test(head) && bytes.length % 2 === 0) return Buffer.from(bytes).swap16().toString("utf16le");
  const text = bytes.toString("utf8");
  if (isUtf8(bytes)) return text;
  throw new FileError("it is not UTF-8 or UTF-16; save it as UTF-8", text, text.indexOf("\ufffd"));
}

export interface Position {
  line: number;
  column: number;
  /** The whole line. */
  source: string;
}

export function positionAt(text: string, offset: number): Position {
  let [line, start] = [1, 0];
  for (let end = text.indexOf("\n"); end !== -1 && end < offset; end = text.indexOf("\n", start))
    [line, start] = [line + 1, end + 1];
  const end = text.indexOf("\n", start);
  return { line, column: offset - start + 1, source: text.slice(start, end === -1 ? undefined : end) };
}
