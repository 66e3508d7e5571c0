import { expect, test } from "vitest";
import { example } from "../../../test/support";

const damWith = (...set) => example("tourist", ...set).problem.dams[0];

test("a curve is linear between its points, and starts from the origin", () => {
  const { production } = damWith("dams.0.production={use: curve, points: [[10, 100], [40, 160]]}");
  expect([0, 5, 10, 25, 40].map(production)).toEqual([0, 50, 100, 130, 160]);
});

test("a curve must rise in release and reach the largest one", () => {
  expect(() => damWith("dams.0.production={use: curve, points: [[20, 1], [20, 2], [40, 3]]}")).toThrow(
    /points\[1\].*rising release/,
  );
  expect(() => damWith("dams.0.production={use: curve, points: [[30, 1]]}")).toThrow(
    /ends at 30 hm3, short of release.max/,
  );
});

test("a shortfall is penalised, and a surplus earns nothing", () => {
  expect([30, 40, 70].map(damWith().finalValue)).toEqual([-50_000, 0, 0]);
});
