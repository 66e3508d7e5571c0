import { defineMarket, type MarketPlugin } from "@headrace/core";

export const price: MarketPlugin = defineMarket({
  name: "price",
  yields: true,
  description: "All energy is sold at the price, and pumps buy at it. This is the default.",
  create: () => ({ gain: (sale) => sale.price * sale.energy, breaks: () => [], atPrice: true }),
});

export default price;
