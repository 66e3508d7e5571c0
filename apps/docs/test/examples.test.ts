import { chartsOf } from "@headrace/report";
import { expect, test } from "vitest";
import { examples } from "../src/examples";
import { solveJob } from "../src/solve-job";

test.each(["pumped-storage.yaml", "thermal-valley.yaml"])(
  "the playground offers %s, and draws its network",
  async (name) => {
    const { text } = examples.find(({ file }) => file === name);
    const { data } = await solveJob({ text, files: [] }, {});
    expect(chartsOf(structuredClone(data)).map(({ id }) => id)).toEqual(
      expect.arrayContaining(["network", "energy", "limits"]),
    );
  },
);
