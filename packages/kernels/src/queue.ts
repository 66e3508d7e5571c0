// Kernel calls on shared memory, taken by several threads. One thread writes the calls of a few pieces of work into a
// queue. Each thread, that one too, then claims whole pieces until none is left. A helper that is late claims none.

export type Exports = Record<string, (...numbers: number[]) => number>;

/** All that another thread needs to help. It can be sent as a message. */
export interface Assignment {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  queue: SharedArrayBuffer;
}

export interface Helpers {
  /** Threads besides the caller's. */
  readonly count: number;
  /** Has each of them call `assist`, without waiting for it. */
  invite(assignment: Assignment): void;
}

export const MOST_PIECES = 32;

/** `NEXT`, `DONE` and `END` count pieces from the queue's first, and `BASE` is the first of the present work. */
const [NEXT, DONE, END, BASE, INVITED, STARTS] = [0, 16, 32, 33, 34, 40];
const HEADER_BYTES = 512;
const CAPACITY = 1 << 21;

/** Sleeping costs more than most waits last, so a thread looks this many times before it does. */
const SPINS = 200_000;
const IDLE_MS = 200;

function reader({ queue }: Assignment, exports: Exports): { state: Int32Array; calls: Float64Array; drain(): void } {
  const state = new Int32Array(queue, 0, HEADER_BYTES / 4);
  const calls = new Float64Array(queue, HEADER_BYTES);
  const kernels = Object.values(exports);
  function drain(): void {
    for (let next = Atomics.load(state, NEXT); next < Atomics.load(state, END); next = Atomics.load(state, NEXT)) {
      if (Atomics.compareExchange(state, NEXT, next, next + 1) !== next) continue;
      const piece = STARTS + next - state[BASE];
      for (let at = state[piece]; at < state[piece + 1]; at += 2 + calls[at + 1]) {
        Reflect.apply(kernels[calls[at]], undefined, calls.subarray(at + 2, at + 2 + calls[at + 1]));
      }
      Atomics.add(state, DONE, 1);
      Atomics.notify(state, DONE);
    }
  }
  return { state, calls, drain };
}

function awaitChange(state: Int32Array, index: number, from: number): boolean {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(state, index) !== from) return true;
  return Atomics.wait(state, index, from, IDLE_MS) !== "timed-out";
}

export const instantiate = ({ module, memory }: Omit<Assignment, "queue">): Exports =>
  new WebAssembly.Instance(module, { env: { memory } }).exports as Exports;

/** Takes pieces of another thread's work, and returns once none has come for a while. */
export function assist(assignment: Assignment): void {
  const { state, drain } = reader(assignment, instantiate(assignment));
  for (let end = Atomics.load(state, END); ; end = Atomics.load(state, END)) {
    drain();
    if (!awaitChange(state, END, end)) break;
  }
  Atomics.sub(state, INVITED, 1);
}

/** Kernels that run at once, or that are queued while `split` is gathering its pieces. */
export function createQueue(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  helpers: Helpers,
): { exports: Exports; split(pieces: number, run: (piece: number) => void): void } {
  const assignment = { module, memory, queue: new SharedArrayBuffer(HEADER_BYTES + 8 * CAPACITY) };
  const direct = instantiate(assignment);
  const { state, calls, drain } = reader(assignment, direct);
  let written = -1;
  const queued = Object.entries(direct).map(([name, kernel], index) => [
    name,
    (...numbers: number[]): number => {
      if (written < 0) return kernel(...numbers);
      if (written + 2 + numbers.length <= CAPACITY) calls.set([index, numbers.length, ...numbers], written);
      written += 2 + numbers.length;
      return 0;
    },
  ]);

  function split(pieces: number, run: (piece: number) => void): void {
    written = 0;
    for (let piece = 0; piece < pieces; piece++) {
      run(piece);
      state[STARTS + piece + 1] = written;
    }
    const fits = written <= CAPACITY;
    written = -1;
    for (let piece = 0; piece < pieces && !fits; piece++) run(piece);
    if (!fits) return;
    if (Atomics.compareExchange(state, INVITED, 0, helpers.count) === 0) helpers.invite(assignment);
    state[BASE] = state[END];
    const end = Atomics.add(state, END, pieces) + pieces;
    Atomics.notify(state, END);
    drain();
    for (let done = Atomics.load(state, DONE); done < end; done = Atomics.load(state, DONE))
      awaitChange(state, DONE, done);
  }
  return { exports: Object.fromEntries(queued), split };
}
