function raise(best: v128, at: usize, gain: v128): v128 {
  // With the running maximum second, pmax is one instruction that writes in place.
  return f64x2.pmax(f64x2.add(v128.load(at), gain), best);
}

function bestOfBlock(out: usize, source: usize, offsets: usize, gains: usize, begin: i32, end: i32): void {
  let best0 = f64x2.splat(-Infinity);
  let best1 = best0;
  let best2 = best0;
  let best3 = best0;
  let best4 = best0;
  let best5 = best0;
  let best6 = best0;
  let best7 = best0;
  for (let option = begin; option < end; option++) {
    const at = source + (load<i32>(offsets + (option << 2)) << 3);
    const gain = v128.load64_splat(gains + (option << 3));
    best0 = inline.always(raise(best0, at, gain));
    best1 = inline.always(raise(best1, at + 16, gain));
    best2 = inline.always(raise(best2, at + 32, gain));
    best3 = inline.always(raise(best3, at + 48, gain));
    best4 = inline.always(raise(best4, at + 64, gain));
    best5 = inline.always(raise(best5, at + 80, gain));
    best6 = inline.always(raise(best6, at + 96, gain));
    best7 = inline.always(raise(best7, at + 112, gain));
  }
  v128.store(out, best0);
  v128.store(out, best1, 16);
  v128.store(out, best2, 32);
  v128.store(out, best3, 48);
  v128.store(out, best4, 64);
  v128.store(out, best5, 80);
  v128.store(out, best6, 96);
  v128.store(out, best7, 112);
}

function bestOfLane(out: usize, source: usize, offsets: usize, gains: usize, begin: i32, end: i32): void {
  let best: f64 = -Infinity;
  for (let option = begin; option < end; option++) {
    const value = load<f64>(source + (load<i32>(offsets + (option << 2)) << 3)) + load<f64>(gains + (option << 3));
    if (value > best) best = value;
  }
  store<f64>(out, best);
}

export function maximiseStage(
  out: usize,
  source: usize,
  targets: usize,
  bounds: usize,
  jobs: i32,
  offsets: usize,
  gains: usize,
  repeats: i32,
  length: i32,
): void {
  const wide = length >= 16;
  for (let next = 0; next < length; next += wide ? 16 : 1) {
    // A last block overlaps the one before it, and so needs no tail.
    const lane = wide ? min(next, length - 16) : next;
    // More water here with less below reads nearly the same entries, so diagonals stay in the nearest cache.
    for (let diagonal = 0; diagonal < jobs + repeats - 1; diagonal++) {
      for (let job = max(0, diagonal - repeats + 1), last = min(diagonal, jobs - 1); job <= last; job++) {
        const shift = ((diagonal - job) * length + lane) << 3;
        const target = out + shift + (load<i32>(targets + (job << 2)) << 3);
        const begin = load<i32>(bounds + (job << 2));
        const end = load<i32>(bounds + (job << 2), 4);
        if (wide) bestOfBlock(target, source + shift, offsets, gains, begin, end);
        else bestOfLane(target, source + shift, offsets, gains, begin, end);
      }
    }
  }
}

function carryBlock(
  out: usize,
  payload: usize,
  source: usize,
  offsets: usize,
  gains: usize,
  earnings: usize,
  share: f64,
  begin: i32,
  end: i32,
  lanes: i32,
): void {
  let best0 = f64x2.splat(-Infinity);
  let best1 = best0;
  let chosen = i32x4.splat(0);
  for (let option = begin; option < end; option++) {
    const at = source + (load<i32>(offsets + (option << 2)) << 3);
    const gain = v128.load64_splat(gains + (option << 3));
    const value0 = f64x2.add(v128.load(at), gain);
    const value1 = f64x2.add(v128.load(at, 16), gain);
    const wins = v128.shuffle<i32>(f64x2.lt(best0, value0), f64x2.lt(best1, value1), 0, 2, 4, 6);
    chosen = i32x4.max_s(chosen, v128.and(wins, i32x4.splat(option)));
    best0 = f64x2.pmax(best0, value0);
    best1 = f64x2.pmax(best1, value1);
  }
  for (let lane = 0; lane < lanes; lane++) {
    const option = i32x4.extract_lane(chosen, 0);
    const carried = load<f64>(payload + ((load<i32>(offsets + (option << 2)) + lane) << 3));
    store<f64>(out + (lane << 3), carried + share * load<f64>(earnings + (option << 3)));
    chosen = v128.shuffle<i32>(chosen, chosen, 1, 2, 3, 0);
  }
}

export function carryStage(
  out: usize,
  payload: usize,
  source: usize,
  targets: usize,
  bounds: usize,
  jobs: i32,
  offsets: usize,
  gains: usize,
  earnings: usize,
  share: f64,
  count: i32,
): void {
  for (let job = 0; job < jobs; job++) {
    const target = out + (load<i32>(targets + (job << 2)) << 3);
    const begin = load<i32>(bounds + (job << 2));
    const end = load<i32>(bounds + (job << 2), 4);
    for (let lane = 0; lane < count; lane += 4) {
      const shift = lane << 3;
      carryBlock(
        target + shift,
        payload + shift,
        source + shift,
        offsets,
        gains,
        earnings,
        share,
        begin,
        end,
        min(4, count - lane),
      );
    }
  }
}

export function transpose(out: usize, source: usize, rows: i32, columns: i32): void {
  const tall = rows & ~1;
  const broad = columns & ~1;
  for (let row = 0; row < tall; row += 2) {
    const from = source + ((row * columns) << 3);
    for (let column = 0; column < broad; column += 2) {
      const upper = v128.load(from + (column << 3));
      const lower = v128.load(from + ((columns + column) << 3));
      const to = out + ((column * rows + row) << 3);
      v128.store(to, v128.shuffle<f64>(upper, lower, 0, 2));
      v128.store(to + (rows << 3), v128.shuffle<f64>(upper, lower, 1, 3));
    }
  }
  for (let row = 0; row < rows; row++) {
    for (let column = row < tall ? broad : 0; column < columns; column++) {
      store<f64>(out + ((column * rows + row) << 3), load<f64>(source + ((row * columns + column) << 3)));
    }
  }
}

export function addTaps(
  out: usize,
  source: usize,
  starts: usize,
  rows: i32,
  length: i32,
  offsets: usize,
  weights: usize,
  taps: i32,
): void {
  for (let row = 0; row < rows; row++) {
    const from = source + (load<i32>(starts + (row << 2)) << 3);
    const to = out + ((row * length) << 3);
    let lane = 0;
    for (; lane + 8 <= length; lane += 8) {
      const here = to + (lane << 3);
      let sum0 = v128.load(here);
      let sum1 = v128.load(here, 16);
      let sum2 = v128.load(here, 32);
      let sum3 = v128.load(here, 48);
      for (let tap = 0; tap < taps; tap++) {
        const at = from + ((load<i32>(offsets + (tap << 2)) + lane) << 3);
        const weight = v128.load64_splat(weights + (tap << 3));
        sum0 = f64x2.add(sum0, f64x2.mul(weight, v128.load(at)));
        sum1 = f64x2.add(sum1, f64x2.mul(weight, v128.load(at, 16)));
        sum2 = f64x2.add(sum2, f64x2.mul(weight, v128.load(at, 32)));
        sum3 = f64x2.add(sum3, f64x2.mul(weight, v128.load(at, 48)));
      }
      v128.store(here, sum0);
      v128.store(here, sum1, 16);
      v128.store(here, sum2, 32);
      v128.store(here, sum3, 48);
    }
    for (; lane < length; lane++) {
      let sum = load<f64>(to + (lane << 3));
      for (let tap = 0; tap < taps; tap++) {
        sum += load<f64>(weights + (tap << 3)) * load<f64>(from + ((load<i32>(offsets + (tap << 2)) + lane) << 3));
      }
      store<f64>(to + (lane << 3), sum);
    }
  }
}

export function clear(out: usize, count: i32): void {
  memory.fill(out, 0, (<usize>count) << 3);
}
