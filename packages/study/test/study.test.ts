import { createRegistry, defineProduction } from "@headrace/core";
import { parseStudy, solveStudy, studySchema } from "@headrace/study";
import { Ajv } from "ajv";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { example, exampleText, refusal, registry } from "../../../test/support";

const text = exampleText("tourist");
const read = (content) => parseStudy(content, { registry, file: "study.yaml" });

describe("the same study is read from", () => {
  const utf16 = Buffer.from(`\uFEFF${text}`, "utf16le");
  test.each([
    ["a byte-order mark and CRLF", Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`)],
    ["UTF-16", utf16],
    ["big-endian UTF-16", Buffer.from(utf16).swap16()],
    ["UTF-16 without a mark", utf16.subarray(2)],
    ["a comment in an old code page", Buffer.from(`# d\xe9bit\n${text}`, "latin1")],
    ["JSON with tabs", JSON.stringify(parse(text), null, "\t")],
  ])("%s", (_, content) => expect(read(content).definition).toEqual(read(text).definition));
});

test("every fault is reported at once, with its line", async () => {
  const broken = text
    .replace("initial: 40", "initial: 90")
    .replace("wearCost", "wearcost")
    .replace("[6, 7]", "[6, 12]")
    .replace("[48, 31,", "[48, .nan,");
  const lineOf = (part) => broken.slice(0, broken.indexOf(part)).split("\n").length;
  expect((await refusal(() => read(broken))).message.split("\n")).toEqual([
    `study.yaml:${lineOf("initial")}:42  dams[0].storage.initial is 90 hm3, above storage.max (80 hm3). The lake must start between its bounds.`,
    expect.stringMatching(`^study.yaml:${lineOf("wearcost")}:.*Did you mean "wearCost"`),
    expect.stringMatching(`^study.yaml:${lineOf("[6, 12]")}:.*at\\[1\\] is 12, but instants run from 0 to 11`),
    expect.stringMatching(`^study.yaml:${lineOf(".nan")}:.*prices.values\\[0\\]\\[1\\] is NaN, which is not a number`),
  ]);
});

const tenths = (last) => `inflows.weights=${JSON.stringify(new Array(11).fill([...new Array(9).fill(0.1), last]))}`;

test.each([
  ["constraints.0.use=turist", /--set constraints.0.use=turist .*Did you mean "tourist"/],
  ["constraints.0.minimum=3", /minimum is not a known key/],
  ["constraints.0.probability=90", /at most 1. Write 90% as 0.9/],
  ["constraints.0.probability=null", /probability is missing/],
  ["constraints.0.at=null", /has no instants/],
  ["constraints.0.during={from: 1, to: 2}", /both `at` and `during`/],
  ["constraints.0.dam=lac", /names the dam "lac"/],
  ["constraints.5.min=1", /list of 1/],
  ["version=3", /reads version 1 and 2/],
  ["steps=12", /11 rows for 12 steps/],
  ["steps=2.5", /whole number/],
  ["steps.x=1", /single value/],
  ["grid", /path.to.key=value/],
  ["grid=0", /must be above 0/],
  ["dams=[]", /at least 1/],
  ["dams.0=7", /dams\[0\] is 7/],
  ["dams.0.storage.min=81", /above storage.max/],
  ["dams.0.release.max=[1, 2]", /2 values for 11 steps/],
  ["dams.0.production='6,6'", /decimal point/],
  ["dams.0.downstream=lake", /loop: lake -> lake/],
  ["dams.0.finalValue=shortfall", /write \{use: shortfall\}/],
  ["inflows.values={lakes: 0}", /Did you mean "lake"/],
  ["inflows.values={}", /values.lake is missing/],
  ["inflows=3", /inflows is 3/],
  ["prices=null", /prices is missing/],
  ["prices.paired=true", /has 20 entries, and inflows.values.lake\[0\] has 10/],
  [tenths(0), /sums to 0.9/],
  ["solver.step=3", /only to `method: uzawa`/],
  ["solver.randomise=true", /Did you mean "randomize"/],
  ["solver=exact", /write \{use: exact\}/],
  ["__proto__.polluted=1", /__proto__ is not a known key/],
])("--set %s is refused", async (setting, message) => {
  expect((await refusal(() => example("tourist", setting))).message).toMatch(message);
});

test.each([
  ["", /file is empty/],
  [Buffer.from("version: 1\nname: d\xe9bit", "latin1"), /study.yaml:2:7 .*Save the file as UTF-8/],
  ["just words", /not a study/],
  ["a: [1, 2\nb: 3", /study.yaml:2:1 .*not valid YAML/],
  [`${text}steps: 3\n`, /given twice/],
  ["a: &a [*a]", /contains itself/],
  [new Uint8Array([0x50, 0x4b, 3, 4, 0, 0]), /not a text file/],
])("a file that is no study is refused (%#)", async (content, message) => {
  expect((await refusal(() => read(content))).message).toMatch(message);
});

test("rounding noise is accepted", () => {
  const { problem } = example(
    "tourist",
    tenths(0.1000000000000002),
    "dams.0.storage={min: 1.35, max: 80, initial: 1.3499999999999999}",
  );
  expect(problem.dams[0].storage.initial).toBe(1.35);
  expect(problem.outcomes[0][0].inflows.reduce((sum, { weight }) => sum + weight, 0)).toBeCloseTo(1, 15);
});

test("a default grid holds every volume where it can, and is reported", () => {
  expect(example("tourist", "grid=null")).toMatchObject({ chosen: ["grid", "solver"], problem: { grid: 0.5 } });
  expect(example("tourist", "grid=null", "dams.0.storage.initial=40.1234").problem.grid).toBe(0.5);
});

test("an override changes one use of a YAML alias, not all", () => {
  const aliased = text
    .replace("at: [6, 7]", "at: &summer [6, 7]")
    .replace("inflows:", "  - {use: tourist, min: 9, at: *summer, probability: 0.5}\ninflows:");
  const { problem } = parseStudy(aliased, { registry, set: ["constraints.1.at.0=2"] });
  expect(problem.constraints.map(({ instants }) => instants)).toEqual([
    [6, 7],
    [2, 7],
  ]);
});

test("the published schema is valid, and holds a third party's options", () => {
  const validate = new Ajv({ strict: false }).compile(studySchema(registry));
  const withOptions = (options) => ({
    ...parse(text),
    constraints: [{ use: "dry-spells", probability: 0.5, ...options }],
  });
  expect([{ min: 3, tolerated: 1 }, { min: 3 }].map((options) => validate(withOptions(options)))).toEqual([
    true,
    false,
  ]);
});

test.each([
  [() => () => Number.NaN, /production plugin "odd" gave NaN for 0 hm3/],
  [() => () => JSON.parse("{"), /production plugin "odd" failed/],
  [() => 3, /production plugin "odd" must return a function/],
])("a plugin that misbehaves is named (%#)", async (create, message) => {
  const extended = createRegistry([
    ...registry.plugins,
    defineProduction({ name: "odd", description: "Odd.", create }),
  ]);
  const error = await refusal(() =>
    solveStudy(parseStudy(text, { registry: extended, set: ["dams.0.production={use: odd}"] })),
  );
  expect(error.message).toMatch(message);
});
