import { HeadraceError } from "@headrace/core";

function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return "utf-8";
}

/** Text from UTF-8, UTF-16 or Windows-1252, without a byte-order mark and with plain line ends. */
export function decodeText(content: string | Uint8Array, file?: string): string {
  let text: string;
  try {
    text =
      typeof content === "string" ? content : new TextDecoder(encodingOf(content), { fatal: true }).decode(content);
  } catch {
    text = new TextDecoder("windows-1252").decode(content as Uint8Array);
  }
  if (text.includes("\0")) {
    throw new HeadraceError("invalid", [
      { file, message: "This is not a text file. Save it as plain text, in UTF-8 or UTF-16." },
    ]);
  }
  return text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
}
