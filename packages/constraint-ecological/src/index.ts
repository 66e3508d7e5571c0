import { type Automaton, type ConstraintPlugin, defineConstraint, type Observation, schemas } from "@headrace/core";

/** `eggs` is the highest storage at spawning so far, where hatching must match it, and otherwise 0. */
interface Brood {
  alive: boolean;
  eggs: number;
}

export const ecological: ConstraintPlugin = defineConstraint({
  name: "ecological",
  description: "Storage is low enough at spawning and high enough at hatching, as one event.",
  season: "own",
  options: {
    type: "object",
    required: ["spawning", "hatching"],
    properties: {
      spawning: {
        type: "object",
        additionalProperties: false,
        properties: { ...schemas.season, max: schemas.volume },
        description: "{at, max}: storage is at most `max` hm3 at these instants.",
      },
      hatching: {
        type: "object",
        additionalProperties: false,
        required: ["min"],
        properties: { ...schemas.season, min: { type: ["number", "string"], minimum: 0 } },
        description: "{at, min}: storage is at least `min` hm3, or with `min: spawning` no lower than at spawning.",
      },
    },
  },
  create({ spawning, hatching }, { instantsOf, refuse }): Automaton<Brood> {
    const [laying, hatched] = [instantsOf(spawning, "spawning"), instantsOf(hatching, "hatching")];
    const { max = Infinity } = spawning;
    const fixed = typeof hatching.min === "number" ? hatching.min : undefined;
    if (fixed === undefined && hatching.min !== "spawning") {
      refuse(["hatching", "min"], `is "${hatching.min}". It must be a number of hm3, or the word spawning.`);
    }
    if (fixed !== undefined && max === Infinity) {
      refuse(["spawning", "max"], "is missing. Add it, or write `min: spawning` under `hatching`.");
    }
    if (fixed === undefined && Math.min(...hatched) <= Math.min(...laying)) {
      refuse("hatching", "starts no later than spawning, so there is no level to match yet. Move it later.");
    }

    const miss = ({ eggs }: Brood, { instant, storage }: Observation): number =>
      Math.max(0, laying.has(instant) ? storage - max : 0, hatched.has(instant) ? (fixed ?? eggs) - storage : 0);
    return {
      instants: [...laying, ...hatched],
      initial: { alive: true, eggs: 0 },
      next(brood, step) {
        const alive = brood.alive && miss(brood, step) === 0;
        const eggs = fixed === undefined && laying.has(step.instant) ? Math.max(brood.eggs, step.storage) : brood.eggs;
        return alive === brood.alive && eggs === brood.eggs ? brood : { alive, eggs };
      },
      holds: ({ alive }) => alive,
      miss,
      levels: [max, fixed ?? Infinity].filter(Number.isFinite),
    };
  },
});

export default ecological;
