import { HeadraceError } from "@headrace/core";

function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return "utf-8";
}

/** Text from UTF-8 or UTF-16, without a byte-order mark and with plain line ends. Other bytes become U+FFFD. */
export function decodeText(content: string | Uint8Array, file?: string): string {
  const text = typeof content === "string" ? content : new TextDecoder(encodingOf(content)).decode(content);
  if (text.includes("\0")) {
    throw new HeadraceError("invalid", [
      { file, message: "This is not a text file. Save it as plain text, in UTF-8 or UTF-16." },
    ]);
  }
  return text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
}
