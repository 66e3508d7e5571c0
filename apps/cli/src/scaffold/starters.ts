// A working plugin of each kind. The code is both JavaScript and strict TypeScript, since its types are inferred.
import type { PluginKind } from "@headrace/core";

export interface Starter {
  /** What it imports from core. The first is the helper that defines it. */
  imports: string[];
  description: string;
  /** The `properties` of its options schema, a line each. */
  properties: string[];
  /** Options that suit the sample study. All are required. */
  options: Record<string, number | string>;
  /** Those that must differ in the testkit's studies, whose lakes hold 6 hm3 at most. */
  small?: Record<string, number>;
  /** The rest of the definition. */
  code: string;
  /** A call on `plugin` and `options`, and what it must give. */
  example?: { title: string; call: string; gives: string };
}

const share = (description: string): string =>
  `{ type: "number", minimum: 0, maximum: 1, description: "${description}" }`;
const positive = (description: string): string => `{ type: "number", minimum: 0, description: "${description}" }`;

export const STARTERS: Record<PluginKind, Starter> = {
  constraint: {
    imports: ["defineConstraint", "schemas"],
    description: "No more than `max` is released in any two steps running.",
    properties: ['max: { ...schemas.volume, description: "For a step and the one before it together." }'],
    options: { max: 40 },
    small: { max: 3 },
    code: `// The study's \`at\` or \`during\` names steps, and each step is known here by the instant at which it ends.
  counts: "steps",
  // Linear limits work in every solver. Write them on true numbers, with no rounding.
  create: ({ max }) => ({
    // Each limit weighs fields of the step, such as \`release\`, \`spill\`, \`inflow\`, \`storage\` or \`energy\`.
    limits: () => [{ of: { release: 1, remembered: 1 }, max }],
    // The one number that the next step finds as \`remembered\`.
    remember: () => ({ release: 1 }),
    // The first step has nothing remembered. This counts that as 0, where otherwise the limit would be waived.
    cumulative: true,
  }),`,
  },
  criterion: {
    imports: ["defineCriterion"],
    description: "The mean gain, of which only the share `kept` counts when a constraint is missed.",
    properties: [`kept: ${share("The share of the gain that a miss leaves.")}`],
    options: { kept: 0.5 },
    code: `// The shares of the gains before and after the constraint's last instant that count if it is missed.
  create: ({ kept }) => ({ onMiss: () => ({ earlier: kept, later: kept }) }),`,
    example: {
      title: "a miss leaves half of the gain",
      call: "plugin.create(options).onMiss()",
      gives: "{ earlier: 0.5, later: 0.5 }",
    },
  },
  production: {
    imports: ["defineProduction"],
    description: "Each hm3 yields less as the release grows.",
    properties: [
      `rate: ${positive("MWh for the first hm3.")}`,
      `friction: ${positive("How fast the yield falls, per hm3.")}`,
    ],
    options: { rate: 70, friction: 0.01 },
    code: `// From a release, in hm3, to MWh. A second argument has the step's \`storage\`, for a head that varies.
  create({ rate, friction }) {
    return (release) => (rate * release) / (1 + friction * release);
  },`,
    example: { title: "25 hm3 yield 1,400 MWh", call: "plugin.create(options)(25)", gives: "1400" },
  },
  gain: {
    imports: ["defineGain"],
    description: "Each hm3 that spills has a cost.",
    properties: [`cost: ${positive("For each hm3.")}`],
    options: { cost: 500 },
    code: `// From a step, with its \`instant\`, \`storage\`, \`before\`, \`release\` and \`spill\`, to what it earns.
  create({ cost }) {
    return ({ spill }) => -cost * spill;
  },`,
    example: { title: "a spill of 4 hm3 costs 2,000", call: "plugin.create(options)({ spill: 4 })", gives: "-2000" },
  },
  evaporation: {
    imports: ["defineEvaporation"],
    description: "The lake loses a share of its storage in each step, to the nearest hm3.",
    properties: [`share: ${share("Of the storage when the step starts.")}`],
    options: { share: 0.02 },
    small: { share: 0.2 },
    code: `// From the storage when a step starts to the hm3 lost. A second argument is the step's number.
  create({ share }) {
    // On a grid of 1 hm3, whole hm3 keep the results exact.
    return (storage) => Math.round(share * storage);
  },`,
    example: { title: "a lake of 50 hm3 loses 1", call: "plugin.create(options)(50, 0)", gives: "1" },
  },
  "final-value": {
    imports: ["defineFinalValue", "schemas"],
    description: "Each hm3 left at the end has a worth, up to the storage `upTo`.",
    properties: [`worth: ${positive("Of each hm3.")}`, "upTo: schemas.volume"],
    options: { worth: 4000, upTo: 60 },
    small: { worth: 10, upTo: 3 },
    code: `// From the storage at the last instant, in hm3, to what it is worth.
  create({ worth, upTo }) {
    return (storage) => worth * Math.min(storage, upTo);
  },`,
    example: { title: "water above 60 hm3 adds nothing", call: "plugin.create(options)(80)", gives: "240000" },
  },
  risk: {
    imports: ["defineRisk"],
    description: "In every step, the worse half of the outcomes counts for more.",
    properties: [`caution: ${share("0 takes the mean, and 1 the worse half alone.")}`],
    options: { caution: 0.25 },
    code: `// A mix of the means of the \`worst\` shares of the outcomes. The weights sum to 1.
  create: ({ caution }) => [
    { weight: 1 - caution, worst: 1 },
    { weight: caution, worst: 0.5 },
  ],`,
    example: {
      title: "the mean keeps three quarters of the weight",
      call: "plugin.create(options)[0]",
      gives: "{ weight: 0.75, worst: 1 }",
    },
  },
  solver: {
    imports: ["defineSolver", "createEngine", "PLANT_FEATURES"],
    description: "One backward sweep, for a study without constraints.",
    properties: ['kernel: { enum: ["simd", "plain"], description: "The inner loops to run." }'],
    options: { kernel: "simd" },
    code: `// A study with any other feature is refused before it reaches \`solve\`.
  supports: ["valley", "regimes", "discount", ...PLANT_FEATURES],
  create: ({ kernel }) => ({
    async solve(problem, checkpoint) {
      const engine = createEngine(problem, { kernel });
      const weights = { gain: 1, multipliers: [], toll: 0 };
      const { value, objective, expectedGain } = await engine.sweep(weights, (done) => checkpoint("sweep", done));
      const policy = engine.tables();
      return { policy, objective, expectedGain, bound: value, standardError: 0, iterations: 1, constraints: [] };
    },
    // Makes the policy from what \`solve\` gave as \`policy\`, which is what a policy file stores.
    restore: (problem, tables) => createEngine(problem, { kernel }).policy(tables),
  }),`,
  },
  information: {
    imports: ["defineInformation"],
    description: "Water between dams has one price in wet steps, and another in dry ones.",
    properties: [`wet: ${positive("A step is wet if its inflows sum to more hm3 than this.")}`],
    options: { wet: 15 },
    small: { wet: 3 },
    code: `// \`signal\` picks a price by a small whole number. It must not depend on releases.
  create: (_problem, _fitted, { wet }) => ({
    signal: (_step, _state, inflow) => (inflow.reduce((sum, volume) => sum + volume, 0) > wet ? 1 : 0),
  }),`,
    example: {
      title: "inflows of 12 and 6 hm3 make a wet step",
      call: "plugin.create(undefined, null, options).signal(0, 0, [12, 6], 50)",
      gives: "1",
    },
  },
  memory: {
    imports: ["defineMemory"],
    description:
      "A step is dry or wet as it is under or over its median, and is like the step before with the chance `stay`.",
    properties: [`stay: ${share("The chance that a dry step follows a dry one, and a wet step a wet one.")}`],
    options: { stay: 0.75 },
    code: `// A chain of regimes that the step's total tells. Each regime holds the recorded years that fell in it.
  create:
    ({ stay }) =>
    ({ steps }) => {
      const totals = steps.map((years) => years.map(({ values }) => values.reduce((sum, value) => sum + value)));
      const medians = totals.map((step) => [...step].sort((a, b) => a - b)[(step.length - 1) >> 1]);
      const halves = steps.map((years, step) =>
        [false, true].map((wet) => years.filter((_, year) => totals[step][year] > medians[step] === wet)),
      );
      // Without both halves in every step, the steps are left independent.
      if (halves.flat().some((half) => half.length === 0)) return undefined;
      return {
        names: ["dry", "wet"],
        limits: medians.map((median) => [median]),
        initial: [0.5, 0.5],
        transitions: steps.map(() => [
          [stay, 1 - stay],
          [1 - stay, stay],
        ]),
        outcomes: halves.map((step) => step.map((half) => half.map((year) => ({ ...year, weight: 1 / half.length })))),
      };
    },`,
  },
  market: {
    imports: ["defineMarket"],
    description: "The price falls as more energy is sold.",
    properties: [`slope: ${positive("What each MWh sold in a step takes off the price.")}`],
    options: { slope: 0.005 },
    small: { slope: 0.2 },
    code: `// From the valley's \`energy\` in one block of a step, in MWh, to its gain. The block has \`share\` of the step's hours.
  create: ({ slope }) => ({
    gain: ({ price, energy, share }) => (price - (slope * energy) / share) * energy,
    // The energies at which the gain turns between concave and convex. This one is concave throughout.
    breaks: () => [],
  }),`,
    example: {
      title: "1,000 MWh bring a price of 50 down to 45",
      call: "plugin.create(options).gain({ step: 0, share: 1, price: 50, energy: 1000 })",
      gives: "45000",
    },
  },
};

export function pluginSource(kind: PluginKind, name: string): string {
  const { imports, description, properties, options, code } = STARTERS[kind];
  const required = Object.keys(options).map((key) => `"${key}"`);
  return `import { ${imports.toSorted((a, b) => a.localeCompare(b, "en")).join(", ")} } from "@headrace/core";

export default ${imports[0]}({
  name: "${name}",
  description: "${description}",
  options: {
    type: "object",
    required: [${required.join(", ")}],
    properties: {
      ${properties.join(",\n      ")},
    },
  },
  ${code}
});
`;
}
