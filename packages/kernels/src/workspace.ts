import type { Kernels } from "./kernels";
import * as gain from "./plain/gain";
import * as lake from "./plain/lake";
import * as valley from "./plain/valley";
import * as viability from "./plain/viability";
import { createQueue, type Helpers, instantiate, MOST_PIECES } from "./queue";
import { simdKernels, simdModule } from "./simd";

/** Hands out arrays that the kernels can reach: zeroes for a length, a copy for a list. */
export interface Allocator {
  f64(content: number | ArrayLike<number>): Float64Array;
  f32(content: number | ArrayLike<number>): Float32Array;
  i32(content: number | ArrayLike<number>): Int32Array;
  u16(content: number | ArrayLike<number>): Uint16Array;
}

/** Asks for every array at once. It runs twice, first to be measured, so it must not read or fill them. */
export type Layout<Arrays> = (allocate: Allocator) => Arrays;

export interface Workspace<Arrays> {
  arrays: Arrays;
  kernels: Kernels;
  /**
   * Calls `run` for each piece from 0, which other threads may then take at the same time. A piece may only call
   * kernels that return nothing, and may not write what another piece reads or writes.
   */
  split(pieces: number, run: (piece: number) => void): void;
}

interface ArrayType<View> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): View;
  BYTES_PER_ELEMENT: number;
}

const PAGE_BYTES = 65536;
const ALIGNMENT = 64;
const plainKernels: Kernels = { name: "plain", ...lake, ...gain, ...viability, ...valley };

function lay<Arrays>(layout: Layout<Arrays>, buffer?: ArrayBufferLike): { arrays: Arrays; bytes: number } {
  let bytes = 0;
  const taker = <View extends { set(list: ArrayLike<number>): void }>(type: ArrayType<View>) => {
    const nothing = new type(new ArrayBuffer(0), 0, 0);
    return (content: number | ArrayLike<number>): View => {
      const length = typeof content === "number" ? content : content.length;
      const view = buffer ? new type(buffer, bytes, length) : nothing;
      if (buffer && typeof content !== "number") view.set(content);
      bytes += Math.ceil((length * type.BYTES_PER_ELEMENT) / ALIGNMENT) * ALIGNMENT;
      return view;
    };
  };
  const arrays = layout({
    f64: taker<Float64Array>(Float64Array),
    f32: taker<Float32Array>(Float32Array),
    i32: taker<Int32Array>(Int32Array),
    u16: taker<Uint16Array>(Uint16Array),
  });
  return { arrays, bytes };
}

/** The memory that a layout would take, without taking it. */
export function workspaceBytes(layout: Layout<unknown>): number {
  return lay(layout).bytes;
}

/** How many pieces to split work into, so that threads of uneven speed end together. */
export const piecesFor = (helpers?: Helpers): number => (helpers ? Math.min(MOST_PIECES, 4 * (helpers.count + 1)) : 1);

function inTurn(pieces: number, run: (piece: number) => void): void {
  for (let piece = 0; piece < pieces; piece++) run(piece);
}

/**
 * One block of memory that never moves, with the SIMD kernels where they run and their plain twins elsewhere.
 * With `helpers` the memory is shared with them.
 */
export function createWorkspace<Arrays>(
  layout: Layout<Arrays>,
  prefer: Kernels["name"] = "simd",
  helpers?: Helpers,
): Workspace<Arrays> {
  const bytes = workspaceBytes(layout);
  const module = prefer === "simd" ? simdModule(helpers ? "shared" : "own") : null;
  if (!module) return { arrays: lay(layout, new ArrayBuffer(bytes)).arrays, kernels: plainKernels, split: inTurn };
  // The spare page is for loops that read a few entries past the last array, and discard them.
  const pages = Math.ceil(bytes / PAGE_BYTES) + 1;
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: helpers !== undefined });
  const { exports, split } = helpers
    ? createQueue(module, memory, helpers)
    : { exports: instantiate({ module, memory }), split: inTurn };
  return { arrays: lay(layout, memory.buffer).arrays, kernels: simdKernels(exports), split };
}
