import { expect, test } from "vitest";
import { gridOf } from "../src/cases";
import { runJob, sweep } from "../src/index";

const upTo = (count) => Array.from({ length: count }, (_, index) => index);

test("a grid is in the order of nested loops", () => {
  const { count, at } = gridOf(
    ["p", "q"],
    [
      { path: "a", values: upTo(3) },
      { path: "b", values: upTo(4) },
    ],
  );
  const loops = ["p", "q"].flatMap((file) => upTo(3).flatMap((a) => upTo(4).map((b) => ({ file, values: { a, b } }))));
  expect(upTo(count).map(at)).toEqual(loops);
});

test("a path varied twice, or too large a grid, is refused", () => {
  const over =
    (...paths) =>
    () =>
      gridOf(
        ["p"],
        paths.map((path) => ({ path, values: upTo(1000) })),
      );
  expect(over("a.0", "a[0]")).toThrow("varied twice");
  expect(over("a", "b", "c")).toThrow("1,000,000,000 studies");
});

test("thousands of studies are read only as there is room, and rows keep their order", async () => {
  let [read, ended, most] = [0, 0, 0];
  const crew = {
    threads: 3,
    async load({ set }) {
      most = Math.max(most, ++read - ended);
      return { definition: { name: set[0] }, plugins: [], modules: [], warnings: [] };
    },
    async solve({ definition }) {
      const objective = Number(definition.name.slice(2));
      for (const _ of upTo(objective % 5)) await new Promise(setImmediate);
      return { summary: { objective, constraints: [] } };
    },
  };
  const rows = await sweep(["p"], { crew, vary: [{ path: "a", values: upTo(5000) }], onRow: () => ended++ });
  expect(rows.map(({ objective }) => objective)).toEqual(upTo(5000));
  expect(most).toBe(3);
});

test("a job from another version is not solved", async () => {
  const outcome = await runJob({ version: "1.0.0" }, { version: "2.0.0" });
  expect(outcome).toEqual({ status: "failed", message: expect.stringContaining("1.0.0, and the worker 2.0.0") });
});
