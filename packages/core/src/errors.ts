/** Keys and list indices that lead to a value in a study. */
export type Path = readonly (string | number)[];

/** One thing wrong. The message is a whole sentence; the rest says where to look. */
export interface Fault {
  message: string;
  path?: Path;
  file?: string;
  line?: number;
  column?: number;
}

/** `infeasible` means that the input is sound, but no policy meets its constraints. */
export type ErrorCode = "invalid" | "too-large" | "plugin" | "infeasible";

const BRAND = Symbol.for("headrace.error");

function describe({ message, file, line, column }: Fault): string {
  const place = [file, line, column].filter((part) => part !== undefined).join(":");
  return place ? `${place}  ${message}` : message;
}

/** An error that the user can mend. Its message is fit to print as it is. */
export class HeadraceError extends Error {
  override readonly name: string = "HeadraceError";
  readonly code: ErrorCode;
  readonly faults: readonly Fault[];

  constructor(code: ErrorCode, faults: string | readonly Fault[], options?: ErrorOptions) {
    const list = typeof faults === "string" ? [{ message: faults }] : faults;
    super(list.map(describe).join("\n"), options);
    this.code = code;
    this.faults = list;
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** A plugin may bring its own copy of core, whose errors count as well. */
  static override [Symbol.hasInstance](value: unknown): value is HeadraceError {
    return typeof value === "object" && value !== null && BRAND in value;
  }
}
