// Two months of `wikis=all` on a stack of its own. DUMPRANK_TEST_WIKIS=300 runs it with about as many wikis as there are.
import { GetExecutionHistoryCommand } from "@aws-sdk/client-sfn";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { readJson } from "../../functions/store/json.ts";
import { listExecutions, stopExecution } from "../../library/remote/executions.ts";
import { type Stack, withStack } from "../../library/remote/stack.ts";
import { deploy } from "../../scripts/localstack/deploy.ts";
import { itemGraphOf, LoopbackMirror, wikisWithItems } from "../dumps/loopback-mirror.ts";
import { all } from "../store/contract.ts";
import { behindProxy, dumprank, lambdaCalls, localStack, withFaults } from "./harness.ts";
import { logsOf } from "./iam.ts";

const STACK = "AllWikipedias";
const COUNT = Number(process.env.DUMPRANK_TEST_WIKIS ?? 6);
const PATIENCE = { timeout: 500_000 + 5000 * COUNT, interval: 300 };
const JANUARY = wikisWithItems(COUNT);
const FEBRUARY = JANUARY.with(1, wikisWithItems(2, { seed: 2 })[1]);

behindProxy("a stack that ranks all Wikipedias", { timeout: 2 * PATIENCE.timeout }, () => {
  const server = new LoopbackMirror();
  let stack: Stack;

  const command = (...args) => dumprank([...args, "--stack", STACK]);
  const copied = () => server.downloads().flatMap(({ path }) => (path.startsWith("metawiki/") ? [] : path));
  const graphs = async () => (await all(stack.store.list("wikis/"))).map((entry) => JSON.stringify(entry));

  /** Waits until the run of a date has no execution, and returns it. */
  function ended(date) {
    return vi.waitUntil(async () => {
      const run = (await readJson(stack.store, "history/all.json")).runs.find((one) => one.date === date);
      return run.state !== "running" && run;
    }, PATIENCE);
  }

  async function expectPublished(date, wikis) {
    const { items, links } = itemGraphOf(wikis);
    const run = await ended(date);
    expect(run, run.problem).toMatchObject({ state: "published", pages: items.size, links: links.size });
    const rows = Buffer.from(await stack.store.read("ranks/all/latest.tsv"))
      .toString()
      .trim()
      .split("\n")
      .slice(1);
    expect(new Map(rows.map((row) => row.split("\t")).map((cells) => [cells[1], Number(cells[6])]))).toEqual(items);
    return run;
  }

  beforeAll(async () => {
    await server.start();
    server.addWikipedias(JANUARY, "20260101");
    await deploy(localStack.endpoint, {
      stackName: STACK,
      wikis: "all",
      contact: "ops@example.org",
      mirror: server.address,
    });
    stack = await withStack(STACK, async (found) => found);
  }, 900_000);

  afterAll(() => server.stop());

  test("a run outlasts a cancellation while it copies and a Lambda's death while it parses, and copies each file once", async () => {
    // The server refuses the last wiki until the execution has been cancelled.
    const last = JANUARY.at(-1).name;
    server.fault = ({ path }) => (path.startsWith(`${last}/`) ? { status: 503, retryAfter: 3 } : undefined);
    expect((await command("check")).stdout).toBe("all: 20260101, running\n");
    await vi.waitUntil(() => copied().some((path) => path.startsWith(`${last}/`)), PATIENCE);
    await stopExecution(stack, (await listExecutions(stack, 1))[0].name);
    expect(await ended("20260101")).toMatchObject({ state: "failed", problem: "the execution was cancelled." });
    server.fault = () => undefined;

    const { result, made } = await withFaults(
      [{ fault: "kill", request: "^PUT /[^/]+/wikis/", every: 3, times: 1 }],
      async () => {
        expect((await command("retry", "all")).stdout).toBe("all: 20260101, running\n");
        return expectPublished("20260101", JANUARY);
      },
    );
    expect(made).toEqual([1]);
    expect(copied().filter((path) => !path.startsWith(`${last}/`))).toHaveLength(5 * (COUNT - 1));
    expect(server.mostOpen).toBeLessThanOrEqual(server.allowed);

    const executionArn = `${stack.stateMachineArn.replace(":stateMachine:", ":execution:")}:${result.execution}`;
    const { events } = await stack.stepFunctions.send(
      new GetExecutionHistoryCommand({ executionArn, maxResults: 1000 }),
    );
    const tasks = await logsOf({ ...localStack, stack: STACK });
    expect(events.length).toBeLessThan(500);
    expect(tasks.length).toBeLessThan(60);
  });

  test("in the next month, only the wiki that has changed is copied and parsed", async () => {
    const [before, { denied }] = await Promise.all([graphs(), lambdaCalls()]);
    expect(before).toHaveLength(COUNT);
    // The bucket would have expired the copied dumps by now, so no other wiki can be parsed.
    await stack.store.delete((await all(stack.store.list("work/.dumps/"))).map(({ key }) => key));
    server.requests = [];
    server.addWikis([FEBRUARY[1]], "20260201");
    await command("check");
    await expectPublished("20260201", FEBRUARY);
    expect(copied()).toEqual(Array(5).fill(expect.stringMatching(/^dewiki\/20260201\//)));
    expect((await graphs()).filter((graph) => !before.includes(graph))).toEqual([
      expect.stringContaining("wikis/dewiki/20260201"),
    ]);
    expect(await listExecutions(stack, 10)).toHaveLength(3);
    expect((await lambdaCalls()).denied).toEqual(denied);
  });
});
