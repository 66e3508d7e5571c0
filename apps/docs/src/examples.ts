/// <reference types="vite/client" />
const studies = import.meta.glob<string>("../../../examples/*.yaml", { query: "?raw", import: "default", eager: true });
const records = import.meta.glob<string>("../../../examples/*.csv", { query: "?raw", import: "default" });

const nameOf = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

export const FIRST = "tourist.yaml";

export const examples: { file: string; title: string; text: string }[] = Object.entries(studies)
  .map(([path, text]) => ({ file: nameOf(path), title: /^name: (.*)/m.exec(text)?.[1] ?? nameOf(path), text }))
  .sort((a, b) => Number(b.file === FIRST) - Number(a.file === FIRST) || a.title.localeCompare(b.title));

/** The examples' records that a study mentions. They are fetched only then. */
export function exampleRecords(text: string): Promise<File[]> {
  const mentioned = Object.entries(records).filter(([path]) => text.includes(nameOf(path)));
  return Promise.all(mentioned.map(async ([path, load]) => new File([await load()], nameOf(path))));
}
