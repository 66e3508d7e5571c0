import { checkSize } from "../limits";
import type { Reader } from "../reader";
import type { Sheet } from "./sheet";
import { splitText } from "./text";

const begins = (bytes: Uint8Array, ...signature: number[]): boolean => signature.every((byte, k) => bytes[k] === byte);

/** What Windows-1252 has at 0x80 to 0x9F. Some versions of Node decode it as Latin-1, which loses the euro sign. */
const WINDOWS = "€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";

function decode(bytes: Uint8Array): string {
  const zeros = [0, 0];
  for (const [index, byte] of bytes.subarray(0, 200).entries()) if (byte === 0) zeros[index % 2]++;
  if (begins(bytes, 0xff, 0xfe) || zeros[1] > 4 + zeros[0]) return new TextDecoder("utf-16le").decode(bytes);
  if (begins(bytes, 0xfe, 0xff) || zeros[0] > 4 + zeros[1]) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: !begins(bytes, 0xef, 0xbb, 0xbf) }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes).replace(/[\x80-\x9f]/g, (c) => WINDOWS[c.charCodeAt(0) - 128]);
  }
}

/** Undoes the commonest results of reading UTF-8 as Windows-1252 and saving it again. */
const mend = (text: string): string =>
  text
    .replaceAll("â‚¬", "€")
    .replace(/[ÂÃ][\xa0-\xbf]/g, (pair) => String.fromCharCode(pair.charCodeAt(1) + (pair[0] === "Ã" ? 64 : 0)))
    .replace(/[０-９．，－]/g, (wide) => wide.normalize("NFKC"))
    .replace(/\uFEFF|ï»¿|\u200B/g, "");

export async function openSheets(content: Uint8Array | string, reader: Reader): Promise<Sheet[]> {
  checkSize(content.length, "bytes", reader.options.file);
  if (typeof content !== "string") {
    if (begins(content, 0x50, 0x4b, 3, 4)) return (await import("./workbook")).readWorkbook(content, reader);
    if (begins(content, 0xd0, 0xcf, 0x11, 0xe0))
      throw reader.refusal("This is an old or a password-protected Excel file. Save it as plain xlsx, or as CSV.");
    if (begins(content, 0x1f, 0x8b)) throw reader.refusal("This file is compressed. Unpack it first.");
  }
  const text = mend(typeof content === "string" ? content : decode(content));
  if (text.includes("\0") || text.startsWith("%PDF"))
    throw reader.refusal("This is neither text nor a workbook. Export the record as CSV or xlsx.");
  if (!/\S/.test(text)) throw reader.refusal("This file is empty. Export the record again.");
  if (/^\s*(<[!?a-z]|\{\s*"|\[\s*[{[])/i.test(text))
    throw reader.refusal("This is a web page, XML or JSON rather than a table. Export the record as CSV or xlsx.");
  return [await splitText(text, reader)];
}
