import { type Dam, HeadraceError, type Problem, suggest } from "@headrace/core";
import { decide, type PastStep } from "@headrace/simulator";
import { type Study, stepOn, storageIn, volumeInStep } from "@headrace/study";
import { readHistory } from "@headrace/study/node";
import { type Command, InvalidArgumentError, Option } from "commander";
import { openPolicy } from "../files";
import { type JsonFlag, type PluginFlags, parseNumber, wholeNumber, withJson, withPolicy } from "../options";
import { describeDecision } from "../print/decision";
import { describeWetness } from "../print/wetness";
import { print, printJson } from "../terminal";

/** In hm3, or as text in metres or per cent. */
type Storage = number | string;

function parseStorages(text: string): Storage[] {
  return text.split(",").map((part) => {
    if (/^\s*[-+]?(\d+\.?\d*|\.\d+)\s*(m|%)\s*$/.test(part)) return part.trim();
    try {
      return parseNumber(part);
    } catch {
      throw new InvalidArgumentError(
        "Give a number of hm3 with a decimal point and no unit, or such as '418 m' or 75%.",
      );
    }
  });
}

function inHm3(given: Storage, flag: string, dam: Dam | undefined): number {
  if (typeof given === "number") return given;
  if (dam) return storageIn(given, [flag], dam);
  throw new HeadraceError("invalid", `${flag} has "${given}" after the last dam. Give one storage for each dam.`);
}

interface DecideFlags extends PluginFlags, JsonFlag {
  step?: number;
  date?: string;
  storage: Storage[];
  inflow?: string;
  regime?: string;
  price?: number;
  past?: Storage[];
  history?: string;
  member?: number;
}

function stepOf({ step, date }: DecideFlags, problem: Problem): number {
  const found =
    step ?? (date === undefined ? "Say which step to decide, with --step or --date." : stepOn(problem, date));
  if (typeof found === "string") throw new HeadraceError("invalid", found);
  return found;
}

function inflowOf({ inflow }: DecideFlags, problem: Problem, step: number): number[] | undefined {
  const parts = inflow?.split(",");
  if (!parts) return undefined;
  const bare = parts.filter(
    (part) => /^[-+\d.e\s]+$/i.test(part) && Math.abs(Number(part.trim() || Number.NaN)) <= 1e15,
  );
  if (bare.length === parts.length) return parts.map(Number);
  if (bare.length === 0)
    return parts.map((part) => volumeInStep(part, "--inflow", problem, Math.min(step, problem.steps)));
  throw new HeadraceError(
    "invalid",
    `--inflow is "${inflow}". Give one number for each dam, with a decimal point, and a unit after each or after none.`,
  );
}

function regimeNamed({ regime }: DecideFlags, { regimes }: Problem): number | undefined {
  if (regime === undefined) return undefined;
  if (regimes?.names.includes(regime)) return regimes.names.indexOf(regime);
  const cure = regimes ? suggest(regime, regimes.names) : "This policy has none, so leave --regime out.";
  throw new HeadraceError("invalid", `There is no regime "${regime}". ${cure}`);
}

/** Any of the step's prices serves a market that ignores them. */
function idlePrice({ problem, registry }: Study, step: number): number | undefined {
  const ignored = problem.market && registry.find("market", problem.market.name)?.ignoresPrices;
  return ignored ? problem.outcomes[step]?.[0].prices[0].price : undefined;
}

async function pastOf({ past = [], history }: DecideFlags, problem: Problem, step: number): Promise<PastStep[]> {
  if (history !== undefined) return readHistory(history, problem, step);
  if (past.length > 0 && problem.dams.length > 1) {
    throw new HeadraceError("invalid", "--past serves one dam. For a valley, give the year so far with --history.");
  }
  return past.map((storage) => ({ storage: [inHm3(storage, "--past", problem.dams[0])] }));
}

export function addDecide(program: Command): void {
  withJson(withPolicy(program.command("decide")))
    .description("the releases, gates and links for one step, and why")
    .option("--step <number>", "the step to decide, counted from 0", wholeNumber(0))
    .addOption(new Option("--date <YYYY-MM-DD>", "in place of --step: any day of the step").conflicts("step"))
    .requiredOption(
      "--storage <hm3,...>",
      "at the start of the step, for each dam in the study's order; or as '418 m' or 75%",
      parseStorages,
    )
    .option(
      "--inflow <hm3,...>",
      "of the step, for each dam, or as '5 m3/s'; not needed if releases are chosen before it",
    )
    .option("--price <number>", "of the step, per MWh; not needed under a market that ignores it", parseNumber)
    .option("--regime <name>", "the latest regime that is known, unless the inflow tells it")
    .addOption(
      new Option("--past <hm3,...>", "storage at the instants just before, oldest first")
        .argParser(parseStorages)
        .conflicts("history"),
    )
    .option(
      "--history <csv>",
      "the year so far, with the columns step,dam,storage,inflow,release,price, and with delays spill,link,flow",
    )
    .option("--member <number>", "for a lottery: the member drawn this year", wholeNumber(0))
    .action(async (file: string, flags: DecideFlags) => {
      const { policy, study } = await openPolicy(file, flags);
      const { problem } = policy;
      const { member } = flags;
      const storage = flags.storage.map((given, dam) => inHm3(given, "--storage", problem.dams[dam]));
      const step = stepOf(flags, problem);
      const inflow = inflowOf(flags, problem, step);
      const price = flags.price ?? idlePrice(study, step);
      const past = await pastOf(flags, problem, step);
      const decision = decide(
        policy,
        { step, storage, inflow, price, regime: regimeNamed(flags, problem) },
        { past, member },
      );
      if (flags.json) return printJson(decision);
      const wetness = describeWetness(study, decision, { inflow, before: past.at(-1)?.inflow });
      print(describeDecision(decision, problem, inflow !== undefined, wetness));
    });
}
