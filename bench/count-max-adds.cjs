// Preloaded into a solve on one thread, to count the max-adds that it asks of the kernels. A max-add is one candidate
// for one table entry: a gain added to a later value, and compared with the best so far.
const options = (memory, bounds, jobs) => {
  const ends = new Int32Array(memory.buffer, bounds, jobs + 1);
  return ends[jobs] - ends[0];
};

/** Each reads a call's arguments, in the order of packages/kernels/assembly. */
const counters = {
  chooseReleases: {
    arity: 16,
    count: (_, { 6: rows, 9: outcomes, 14: from, 15: to }) => rows * outcomes * (to - from),
  },
  maximiseStage: {
    arity: 9,
    count: (memory, { 3: bounds, 4: jobs, 7: repeats, 8: length }) => options(memory, bounds, jobs) * repeats * length,
  },
  carryStage: {
    arity: 11,
    count: (memory, { 4: bounds, 5: jobs, 10: lanes }) => options(memory, bounds, jobs) * lanes,
  },
};

const maxAdds = {};
const { Instance } = WebAssembly;
WebAssembly.Instance = class {
  constructor(module, imports) {
    this.exports = { ...new Instance(module, imports).exports };
    for (const [name, { arity, count }] of Object.entries(counters)) {
      const kernel = this.exports[name];
      if (kernel?.length !== arity) throw new Error(`${name} has changed: update bench/count-max-adds.cjs.`);
      this.exports[name] = (...args) => {
        maxAdds[name] = (maxAdds[name] ?? 0) + count(imports.env.memory, args);
        return kernel(...args);
      };
    }
  }
};
process.on("exit", () => require("node:fs").writeSync(3, JSON.stringify({ maxAdds })));
