import { studySchema } from "@headrace/study";
import { expect, test } from "vitest";
import { registry } from "../../../test/support";
import { moreRegimes } from "../src/promises";

test("more regimes are advised up to the most that a study may fit", () => {
  const { maximum } = studySchema(registry).properties.regimes.properties.fit;
  const advice = (count) => moreRegimes({ regimes: { names: new Array(count), limits: [] } });
  expect(advice(maximum - 1)).toContain(`{fit: ${maximum}}`);
  expect(advice(maximum)).toBeUndefined();
});
