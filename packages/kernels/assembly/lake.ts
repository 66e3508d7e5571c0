function gainPair(energy: usize, cost: usize, price: v128, share: v128): v128 {
  return f64x2.mul(share, f64x2.sub(f64x2.mul(price, v128.load(energy)), v128.load(cost)));
}

function choose(
  expected: usize,
  choices: usize,
  cells: usize,
  starts: usize,
  energy: usize,
  cost: usize,
  rows: i32,
  prices: usize,
  weights: usize,
  outcomes: i32,
  width: i32,
  share: f64,
  gains: usize,
  varies: bool,
  from: i32,
  to: i32,
): void {
  memory.fill(expected + (from << 3), 0, (to - from) << 3);
  const shares = f64x2.splat(share);
  for (let outcome = 0; outcome < outcomes; outcome++) {
    const price = load<f64>(prices + (outcome << 3));
    const priced = f64x2.splat(price);
    const weight = f64x2.splat(load<f64>(weights + (outcome << 3)));
    for (let row = 0; row < rows && !varies; row++) {
      store<f64>(gains + (row << 3), share * (price * load<f64>(energy + (row << 3)) - load<f64>(cost + (row << 3))));
    }
    // Eight positions stay in registers while every row passes over them.
    for (let position = from; position < to; position += 8) {
      let best0 = f64x2.splat(-Infinity);
      let best1 = best0;
      let best2 = best0;
      let best3 = best0;
      let low = i32x4.splat(0);
      let high = low;
      const base = cells + (position << 3);
      for (let row = 0; row < rows; row++) {
        const at = base + (load<i32>(starts + (row << 2)) << 3);
        const gain = v128.load64_splat(gains + (row << 3));
        const made = energy + ((row * width + position) << 3);
        const paid = cost + ((row * width + position) << 3);
        const value0 = f64x2.add(v128.load(at), varies ? inline.always(gainPair(made, paid, priced, shares)) : gain);
        const value1 = f64x2.add(
          v128.load(at, 16),
          varies ? inline.always(gainPair(made + 16, paid + 16, priced, shares)) : gain,
        );
        const value2 = f64x2.add(
          v128.load(at, 32),
          varies ? inline.always(gainPair(made + 32, paid + 32, priced, shares)) : gain,
        );
        const value3 = f64x2.add(
          v128.load(at, 48),
          varies ? inline.always(gainPair(made + 48, paid + 48, priced, shares)) : gain,
        );
        const index = i32x4.splat(row);
        // Rows ascend, so the larger index is the later improvement.
        const lowWins = v128.shuffle<i32>(f64x2.lt(best0, value0), f64x2.lt(best1, value1), 0, 2, 4, 6);
        const highWins = v128.shuffle<i32>(f64x2.lt(best2, value2), f64x2.lt(best3, value3), 0, 2, 4, 6);
        low = i32x4.max_s(low, v128.and(lowWins, index));
        high = i32x4.max_s(high, v128.and(highWins, index));
        best0 = f64x2.pmax(best0, value0);
        best1 = f64x2.pmax(best1, value1);
        best2 = f64x2.pmax(best2, value2);
        best3 = f64x2.pmax(best3, value3);
      }
      const out = expected + (position << 3);
      v128.store(out, f64x2.add(v128.load(out), f64x2.mul(weight, best0)));
      v128.store(out, f64x2.add(v128.load(out, 16), f64x2.mul(weight, best1)), 16);
      v128.store(out, f64x2.add(v128.load(out, 32), f64x2.mul(weight, best2)), 32);
      v128.store(out, f64x2.add(v128.load(out, 48), f64x2.mul(weight, best3)), 48);
      v128.store(choices + ((outcome * width + position) << 1), i16x8.narrow_i32x4_u(low, high));
    }
  }
}

export function chooseReleases(
  expected: usize,
  choices: usize,
  cells: usize,
  starts: usize,
  energy: usize,
  cost: usize,
  rows: i32,
  prices: usize,
  weights: usize,
  outcomes: i32,
  width: i32,
  share: f64,
  gains: usize,
  varies: bool,
  from: i32,
  to: i32,
): void {
  // Each copy of the loop is compiled without the other's branch.
  if (varies)
    inline.always(
      choose(
        expected,
        choices,
        cells,
        starts,
        energy,
        cost,
        rows,
        prices,
        weights,
        outcomes,
        width,
        share,
        gains,
        true,
        from,
        to,
      ),
    );
  else
    inline.always(
      choose(
        expected,
        choices,
        cells,
        starts,
        energy,
        cost,
        rows,
        prices,
        weights,
        outcomes,
        width,
        share,
        gains,
        false,
        from,
        to,
      ),
    );
}

export function spreadMass(
  cells: usize,
  mass: usize,
  choices: usize,
  starts: usize,
  energy: usize,
  cost: usize,
  prices: usize,
  weights: usize,
  outcomes: i32,
  width: i32,
  varies: bool,
): f64 {
  let gain: f64 = 0;
  for (let outcome = 0; outcome < outcomes; outcome++) {
    const price = load<f64>(prices + (outcome << 3));
    const weight = load<f64>(weights + (outcome << 3));
    for (let position = 0; position < width; position++) {
      const moved = weight * load<f64>(mass + (position << 3));
      if (moved === 0) continue;
      const row = <i32>load<u16>(choices + ((outcome * width + position) << 1));
      const cell = cells + ((load<i32>(starts + (row << 2)) + position) << 3);
      store<f64>(cell, load<f64>(cell) + moved);
      const entry = (varies ? row * width + position : row) << 3;
      gain += moved * (price * load<f64>(energy + entry) - load<f64>(cost + entry));
    }
  }
  return gain;
}

export function addScaled(out: usize, source: usize, factor: f64, count: i32): void {
  const factors = f64x2.splat(factor);
  let index = 0;
  for (; index + 2 <= count; index += 2) {
    const at = out + (index << 3);
    v128.store(at, f64x2.add(v128.load(at), f64x2.mul(factors, v128.load(source + (index << 3)))));
  }
  if (index < count) {
    const at = out + (index << 3);
    store<f64>(at, load<f64>(at) + factor * load<f64>(source + (index << 3)));
  }
}
