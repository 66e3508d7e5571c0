export function addScaled32(out: usize, source: usize, factor: f32, count: i32): void {
  const factors = f32x4.splat(factor);
  for (let index = 0; index < count; index += 4) {
    const at = out + (index << 2);
    v128.store(at, f32x4.add(v128.load(at), f32x4.mul(factors, v128.load(source + (index << 2)))));
  }
}

function accumulate(out: usize, weight: v128, best: v128): void {
  v128.store(out, f32x4.add(v128.load(out), f32x4.mul(weight, best)));
}

export function chooseByNeed(
  expected: usize,
  table: usize,
  offsets: usize,
  rows: i32,
  weights: usize,
  outcomes: i32,
  from: i32,
  to: i32,
): void {
  for (let node = from; node < to; node += 32) {
    const out = expected + (node << 2);
    const base = table + (node << 2);
    memory.fill(out, 0, 128);
    for (let outcome = 0; outcome < outcomes; outcome++) {
      let best0 = f32x4.splat(0);
      let best1 = best0;
      let best2 = best0;
      let best3 = best0;
      let best4 = best0;
      let best5 = best0;
      let best6 = best0;
      let best7 = best0;
      // Floats that are not negative order as their bits do, and an integer maximum is one instruction.
      for (let move = outcome * rows, end = move + rows; move < end; move++) {
        const at = base + (load<i32>(offsets + (move << 2)) << 2);
        best0 = i32x4.max_s(best0, v128.load(at));
        best1 = i32x4.max_s(best1, v128.load(at, 16));
        best2 = i32x4.max_s(best2, v128.load(at, 32));
        best3 = i32x4.max_s(best3, v128.load(at, 48));
        best4 = i32x4.max_s(best4, v128.load(at, 64));
        best5 = i32x4.max_s(best5, v128.load(at, 80));
        best6 = i32x4.max_s(best6, v128.load(at, 96));
        best7 = i32x4.max_s(best7, v128.load(at, 112));
      }
      const weight = f32x4.splat(<f32>load<f64>(weights + (outcome << 3)));
      inline.always(accumulate(out, weight, best0));
      inline.always(accumulate(out + 16, weight, best1));
      inline.always(accumulate(out + 32, weight, best2));
      inline.always(accumulate(out + 48, weight, best3));
      inline.always(accumulate(out + 64, weight, best4));
      inline.always(accumulate(out + 80, weight, best5));
      inline.always(accumulate(out + 96, weight, best6));
      inline.always(accumulate(out + 112, weight, best7));
    }
  }
}

/** Moves one node's mass along a move, and returns the gain that it earns. */
function send(landed: usize, mass: usize, offsets: usize, gains: usize, node: i32, move: i32, weight: f64): f64 {
  const moved = weight * load<f64>(mass + (node << 3));
  const to = landed + ((load<i32>(offsets + (move << 2)) + node) << 3);
  store<f64>(to, load<f64>(to) + moved);
  return moved * load<f64>(gains + (move << 3));
}

export function spreadByNeed(
  landed: usize,
  mass: usize,
  table: usize,
  offsets: usize,
  gains: usize,
  rows: i32,
  weights: usize,
  outcomes: i32,
  count: i32,
): f64 {
  let total: f64 = 0;
  for (let node = 0; node < count; node += 8) {
    const here = mass + (node << 3);
    const some = v128.or(
      v128.or(v128.load(here), v128.load(here, 16)),
      v128.or(v128.load(here, 32), v128.load(here, 48)),
    );
    if (!v128.any_true(some)) continue;
    for (let outcome = 0; outcome < outcomes; outcome++) {
      let best0 = i32x4.splat(-1);
      let best1 = best0;
      let low = i32x4.splat(0);
      let high = low;
      for (let move = outcome * rows, end = move + rows; move < end; move++) {
        const at = table + ((load<i32>(offsets + (move << 2)) + node) << 2);
        const value0 = v128.load(at);
        const value1 = v128.load(at, 16);
        const index = i32x4.splat(move);
        low = i32x4.max_s(low, v128.and(i32x4.gt_s(value0, best0), index));
        high = i32x4.max_s(high, v128.and(i32x4.gt_s(value1, best1), index));
        best0 = i32x4.max_s(best0, value0);
        best1 = i32x4.max_s(best1, value1);
      }
      const weight = load<f64>(weights + (outcome << 3));
      let gain: f64 = 0;
      for (let half = node; half < node + 8; half += 4) {
        gain += inline.always(send(landed, mass, offsets, gains, half, i32x4.extract_lane(low, 0), weight));
        gain += inline.always(send(landed, mass, offsets, gains, half + 1, i32x4.extract_lane(low, 1), weight));
        gain += inline.always(send(landed, mass, offsets, gains, half + 2, i32x4.extract_lane(low, 2), weight));
        gain += inline.always(send(landed, mass, offsets, gains, half + 3, i32x4.extract_lane(low, 3), weight));
        low = high;
      }
      total += gain;
    }
  }
  return total;
}
