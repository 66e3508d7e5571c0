/** The row's value between two gain nodes, plus its bonus. */
function between(at: usize, fraction: v128, bonus: v128): v128 {
  const low = v128.load(at);
  return f64x2.add(f64x2.add(low, f64x2.mul(fraction, f64x2.sub(v128.load(at, 8), low))), bonus);
}

export function chooseByGain(
  expected: usize,
  table: usize,
  origins: usize,
  rows: i32,
  shifts: usize,
  fractions: usize,
  bonuses: usize,
  weights: usize,
  outcomes: i32,
  count: i32,
): void {
  memory.fill(expected, 0, count << 3);
  for (let outcome = 0; outcome < outcomes; outcome++) {
    const weight = v128.load64_splat(weights + (outcome << 3));
    for (let node = 0; node < count; node += 8) {
      let best0 = f64x2.splat(-Infinity);
      let best1 = best0;
      let best2 = best0;
      let best3 = best0;
      for (let row = 0; row < rows; row++) {
        const origin = load<i32>(origins + (row << 2));
        if (origin < 0) continue;
        const move = outcome * rows + row;
        const at = table + ((origin + load<i32>(shifts + (move << 2)) + node) << 3);
        const fraction = v128.load64_splat(fractions + (move << 3));
        const bonus = v128.load64_splat(bonuses + (move << 3));
        best0 = f64x2.pmax(best0, inline.always(between(at, fraction, bonus)));
        best1 = f64x2.pmax(best1, inline.always(between(at + 16, fraction, bonus)));
        best2 = f64x2.pmax(best2, inline.always(between(at + 32, fraction, bonus)));
        best3 = f64x2.pmax(best3, inline.always(between(at + 48, fraction, bonus)));
      }
      const out = expected + (node << 3);
      v128.store(out, f64x2.add(v128.load(out), f64x2.mul(weight, best0)));
      v128.store(out, f64x2.add(v128.load(out, 16), f64x2.mul(weight, best1)), 16);
      v128.store(out, f64x2.add(v128.load(out, 32), f64x2.mul(weight, best2)), 32);
      v128.store(out, f64x2.add(v128.load(out, 48), f64x2.mul(weight, best3)), 48);
    }
  }
}

export function spreadByGain(
  massOut: usize,
  earnedOut: usize,
  mass: usize,
  earned: usize,
  table: usize,
  origins: usize,
  rows: i32,
  shifts: usize,
  fractions: usize,
  bonuses: usize,
  gains: usize,
  weights: usize,
  outcomes: i32,
  count: i32,
  share: f64,
): f64 {
  let total: f64 = 0;
  for (let node = 0; node < count; node += 2) {
    if (!v128.any_true(v128.load(mass + (node << 3)))) continue;
    for (let outcome = 0; outcome < outcomes; outcome++) {
      const weight = load<f64>(weights + (outcome << 3));
      let best = f64x2.splat(-Infinity);
      let choice = i32x4.splat(0);
      for (let row = 0; row < rows; row++) {
        const origin = load<i32>(origins + (row << 2));
        if (origin < 0) continue;
        const move = outcome * rows + row;
        const at = table + ((origin + load<i32>(shifts + (move << 2)) + node) << 3);
        const value = inline.always(
          between(at, v128.load64_splat(fractions + (move << 3)), v128.load64_splat(bonuses + (move << 3))),
        );
        choice = i32x4.max_s(choice, v128.and(f64x2.lt(best, value), i32x4.splat(row)));
        best = f64x2.pmax(best, value);
      }
      for (let lane = 0; lane < 2; lane++) {
        const from = (node + lane) << 3;
        const moved = weight * load<f64>(mass + from);
        const row = lane === 0 ? i32x4.extract_lane(choice, 0) : i32x4.extract_lane(choice, 2);
        const move = outcome * rows + row;
        const nearest = load<i32>(shifts + (move << 2)) + <i32>(load<f64>(fractions + (move << 3)) >= 0.5);
        const to = ((load<i32>(origins + (row << 2)) + nearest) << 3) + from;
        const gain = moved * load<f64>(gains + (move << 3));
        store<f64>(massOut + to, load<f64>(massOut + to) + moved);
        store<f64>(earnedOut + to, load<f64>(earnedOut + to) + (weight * load<f64>(earned + from) + share * gain));
        total += gain;
      }
    }
  }
  return total;
}
