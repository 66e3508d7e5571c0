import { defineCriterion } from "@headrace/core";

const share = { type: "number", minimum: 0, maximum: 1 } as const;

export default defineCriterion({
  name: "forfeit",
  description: "The mean gain, where each constraint that is missed forfeits a share of the year's gains.",
  options: {
    type: "object",
    required: ["earlier"],
    properties: {
      earlier: { ...share, description: "The share lost of the gains before the constraint's last instant." },
      later: { ...share, default: 0, description: "The share lost of the gains after it, and of the final value." },
    },
  },
  create: ({ earlier, later }) => ({ onMiss: () => ({ earlier: 1 - earlier, later: 1 - later }) }),
});
