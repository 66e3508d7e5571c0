export { type JobQueue, openQueue } from "./client";
export type { QueueOptions } from "./redis";
export { type ServeOptions, serveQueue } from "./serve";
