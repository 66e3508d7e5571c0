import { afterEach, expect, test, vi } from "vitest";
import { createRunner } from "../src/runner";

afterEach(() => vi.useRealTimers());

/** A runner that is busy with the job "first". */
function busyRunner() {
  vi.useFakeTimers();
  const [workers, heard] = [[], []];
  const spawn = () => {
    const worker = {
      sent: [],
      postMessage: (message) => worker.sent.push(message),
      terminate: vi.fn(),
      say: (data) => worker.onmessage?.({ data }),
    };
    workers.push(worker);
    return worker;
  };
  const runner = createRunner(spawn, { onProgress: (each) => heard.push(each), onOutcome: (each) => heard.push(each) });
  runner.run("first");
  workers[0].say("idle");
  return { runner, workers, heard };
}

test("only the newest job is run and heard, in the same worker", () => {
  const { runner, workers, heard } = busyRunner();
  runner.run("second");
  runner.run("third");
  for (const reply of [{ solved: "first" }, "idle", { solved: "third" }]) workers[0].say(reply);
  vi.runAllTimers();
  expect(workers.map(({ sent }) => sent)).toEqual([["first", "stop", "third"]]);
  expect(heard).toEqual([{ solved: "third" }]);
  expect(workers[0].terminate).not.toHaveBeenCalled();
});

test("a worker that does not stop is terminated, and one that is only loading is not", () => {
  const { runner, workers } = busyRunner();
  runner.run("second");
  vi.runAllTimers();
  runner.run("third");
  vi.runAllTimers();
  workers[1].say("idle");
  expect(workers.map(({ terminate }) => terminate.mock.calls.length)).toEqual([1, 0]);
  expect(workers[1].sent).toEqual(["third"]);
});

test("a worker that fails is reported, and replaced at the next job", () => {
  const { runner, workers, heard } = busyRunner();
  workers[0].onerror();
  expect(heard[0].faults[0].message).toContain("could not run");
  runner.run("second");
  workers[1].say("idle");
  expect(workers[1].sent).toEqual(["second"]);
});
