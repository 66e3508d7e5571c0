import { readFileSync } from "node:fs";
import { decodePolicy } from "@headrace/study";
import { expect, test } from "vitest";
import { registry } from "../../../test/support";
import { isLoaded } from "../src/lp/load";

test("a stored policy decides before HiGHS is loaded, as it does after", async () => {
  const bytes = readFileSync(new URL("../../../test/fixtures/v2/sddp.headrace", import.meta.url));
  const { policy } = decodePolicy(bytes, { registry });
  const { dams, outcomes } = policy.problem;
  const decisions = () =>
    outcomes.flatMap(([{ inflows, prices }], step) =>
      policy.decide(0, {
        step,
        storage: dams.map(({ storage }) => storage.initial),
        inflow: inflows[0].volumes,
        price: prices[0].price,
      }),
    );
  const before = decisions();
  expect(isLoaded()).toBe(false);
  await policy.prepare();
  expect(decisions()).toEqual(before.map((release) => expect.closeTo(release, 5)));
  expect(Math.max(...before)).toBeGreaterThan(0);
});
