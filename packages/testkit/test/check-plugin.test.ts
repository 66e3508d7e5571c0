// The suite must catch plugins that are broken on purpose.
import { API_VERSION, HeadraceError } from "@headrace/core";
import { exact } from "@headrace/solver-exact";
import { checkPlugin } from "@headrace/testkit";
import { expect, test } from "vitest";
import { refusal, studyOf } from "../../../test/support";

const plugin = (kind, create, more = {}) => ({
  kind,
  apiVersion: API_VERSION,
  name: "broken",
  description: "On purpose.",
  create,
  ...more,
});
const constraint = (parts, more) =>
  plugin("constraint", () => ({ initial: 0, next: (state) => state, holds: () => true, ...parts }), more);
const withSchema = (schema) => constraint({}, { options: { type: "object", ...schema } });

/** A function that answers differently every time. */
function counter() {
  let calls = 0;
  return () => ++calls;
}
const drifting = (make) =>
  (
    (count) => () =>
      make(1 / count())
  )(counter());

/** The exact solver, with one part spoilt. */
const solver = (spoil, supports = []) =>
  plugin(
    "solver",
    (_, context) => {
      const sound = exact.create({ method: "cutting-planes" }, context);
      return { ...sound, ...spoil(sound) };
    },
    { supports },
  );
const reporting = (change, supports) =>
  solver(
    ({ solve }) => ({ solve: (...given) => solve(...given).then((result) => ({ ...result, ...change(result) })) }),
    supports,
  );
const ignoring = (changes, supports) =>
  solver(
    ({ solve }) => ({ solve: (problem, checkpoint) => solve({ ...problem, ...changes(problem) }, checkpoint) }),
    supports,
  );
const unrequired = ({ constraints }) => ({ constraints: constraints.map((each) => ({ ...each, probability: 0 })) });

const BROKEN = {
  "no plugin": [undefined, /well-formed/],
  "a list": [[constraint()], /one at a time/],
  "a built-in's name": [constraint({}, { name: "tourist" }), /well-formed.*name/s],
  "an unknown feature": [solver(() => ({}), ["valey"]), /"valey".*valley/],
  "a misspelt keyword": [withSchema({ properties: { min: { minimun: 0 } } }), /schema.*minimun/s],
  "a reserved option": [withSchema({ properties: { dam: {} } }), /`dam` is a key of the study's own/],
  "an unlisted option": [withSchema({ required: ["min"] }), /not among the `properties`/],
  "options that are not given": [withSchema({ required: ["min"], properties: { min: {} } }), /was refused.*min/],
  "a field that no step has": [
    constraint({ next: (_, step) => step.levl > 2 }),
    /only the fields that a step has.*levl/s,
  ],
  "a state that is changed": [constraint({ initial: [], next: (state) => state.push(1) && state }), /pure.*changed/s],
  "a state that is a set": [constraint({ next: () => new Set() }), /JSON values/],
  "a memory outside the state": [constraint({ next: counter() }), /pure/],
  "a verdict that is a number": [constraint({ holds: () => 1 }), /valid, finite.*verdict/s],
  "a share above 1": [plugin("criterion", () => ({ onMiss: () => ({ earlier: 2, later: 1 }) })), /valid, finite/],
  "drifting shares": [plugin("criterion", () => ({ onMiss: drifting((later) => ({ earlier: 1, later })) })), /pure/],
  "a production of NaN": [plugin("production", () => (release) => release / release), /valid, finite.*NaN/s],
  "a NaN in only some studies": [
    plugin(
      "production",
      (_, { dam }) =>
        (release) =>
          dam.storage.initial === 3 ? Number.NaN : release,
    ),
    /valid, finite.*"initial":3/s,
  ],
  "a drifting gain": [plugin("gain", counter), /pure/],
  "a negative evaporation": [plugin("evaporation", () => (storage) => storage - 2), /valid, finite/],
  "an infinite final value": [plugin("final-value", () => Math.log), /valid, finite.*-Infinity/s],
  "tails that do not sum to 1": [plugin("risk", () => [{ weight: 0.5, worst: 1 }]), /sum to 1/],
  "drifting tails": [
    plugin(
      "risk",
      drifting((worst) => [{ weight: 1, worst }]),
    ),
    /pure/,
  ],
  "a signal only for whole inflows": [
    plugin("information", () => ({ signal: (_step, _state, [inflow]) => Math.abs(inflow) })),
    /`signal` gave 0.5/,
  ],
  "a flattering objective": [reporting(({ objective }) => ({ objective: objective + 1 })), /figures.*`objective`/s],
  "a low bound": [reporting(({ bound }) => ({ bound: bound - 1 })), /not under the optimum/],
  "a false probability": [
    reporting(
      ({ constraints }) => ({ constraints: constraints.map((each) => ({ ...each, probability: 0.123 })) }),
      ["constraints"],
    ),
    /The probability of/,
  ],
  "constraints that are ignored": [ignoring(unrequired, ["constraints"]), /meets the constraints/],
  "a discount that is ignored": [
    ignoring(() => ({ discounts: undefined }), ["discount"]),
    /figures.*"discount": 0.75/s,
  ],
  "an impossible release": [
    solver(({ restore }) => ({ restore: (...given) => ({ ...restore(...given), decide: () => [9] }) })),
    /releases are possible/,
  ],
  "data that a file cannot hold": [
    solver(({ solve, restore }) => ({
      solve: (...given) => solve(...given).then((result) => ({ ...result, policy: new Map([[0, result.policy]]) })),
      restore: (problem, data) => restore(problem, data.get(0)),
    })),
    /survives a policy file/,
  ],
  "a false claim of infeasibility": [
    solver(() => ({ solve: () => Promise.reject(new HeadraceError("infeasible", "No.")) })),
    /called infeasible/,
  ],
};

test.each(Object.entries(BROKEN))("%s is caught", async (_, [broken, message]) => {
  expect((await refusal(() => checkPlugin(broken, { runs: broken?.supports?.length ? 12 : 4 }))).message).toMatch(
    message,
  );
});

test("the counter-example names the plugin, and is a study that has been made smaller", async () => {
  const broken = plugin(
    "gain",
    () =>
      ({ release }) =>
        release > 0 ? Number.NaN : 0,
  );
  const { message } = await refusal(() => checkPlugin(broken));
  expect(message).toMatch(/^The gain plugin "broken" breaks/);
  const study = JSON.parse(message.slice(message.indexOf("\n{")));
  expect(study.prices.values.flat()).toEqual([0, 0, 0, 0, 0, 0]);
  expect(study.dams[0].gains).toEqual([{ use: "broken" }]);
  expect(Math.max(...studyOf(study, { dams: [{ ...study.dams[0], gains: [] }] }).problem.dams[0].release.max)).toBe(1);
});

test("every set in a list of options is checked", async () => {
  const inverse = plugin(
    "final-value",
    ({ by }) =>
      () =>
        1 / by,
    { options: { type: "object", properties: { by: {} } } },
  );
  await checkPlugin(inverse, { options: [{ by: 1 }], runs: 1 });
  expect((await refusal(() => checkPlugin(inverse, { options: [{ by: 1 }, { by: 0 }], runs: 1 }))).message).toMatch(
    /"by":0/,
  );
});

test.each([{ runs: 0 }, { options: [] }])("%j would check nothing, and is refused", async (settings) => {
  expect((await refusal(() => checkPlugin(constraint(), settings))).code).toBe("invalid");
});
