// The numbers inside an automaton's state, which is any JSON value.
import { tidy } from "../../model/volume";

/** The state with each number replaced. */
function mapNumbers(state: unknown, change: (value: number) => number): unknown {
  if (typeof state === "number") return change(state);
  if (typeof state !== "object" || state === null) return state;
  if (Array.isArray(state)) return state.map((each) => mapNumbers(each, change));
  return Object.fromEntries(Object.entries(state).map(([key, each]) => [key, mapNumbers(each, change)]));
}

/** Adds a state's numbers to `numbers`. What it returns is the same for states that differ in nothing else. */
export function shapeOf(state: unknown, numbers: number[]): string {
  if (typeof state === "number") {
    numbers.push(state);
    return "#";
  }
  if (typeof state !== "object" || state === null) return String(JSON.stringify(state));
  let shape = "{";
  for (const key in state) shape += `${key}:${shapeOf((state as Record<string, unknown>)[key], numbers)},`;
  return `${shape}}`;
}

export function numbersIn(state: unknown): number[] {
  const numbers: number[] = [];
  shapeOf(state, numbers);
  return numbers;
}

/** The nearest state on a grid. A whole number may be a count, so it stays. */
export const roundedTo = (grid: number, state: unknown): unknown =>
  mapNumbers(state, (value) =>
    Number.isInteger(value) || !Number.isFinite(value) ? value : tidy(grid * Math.round(value / grid)) + 0,
  );
