export const code = (text) => `\`${text}\``;
export const fenced = (language, text) => `\`\`\`\`${language}\n${text.trimEnd()}\n\`\`\`\``;
export const blocks = (...parts) => `${parts.flat(Infinity).filter(Boolean).join("\n\n")}\n`;

/** A description or a comment, whose signs outside code are not markup. */
export const prose = (text = "") => text.replace(/`[^`]*`|[<*$[]/g, (part) => (part.length > 1 ? part : `\\${part}`));

export function table(head, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|").replaceAll("\n", " ")).join(" | ")} |`;
  return rows.length > 0 && [head, head.map(() => "---"), ...rows].map(line).join("\n");
}
