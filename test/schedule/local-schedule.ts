// Runs the schedule's handler without AWS. A folder stands in for the bucket and a loopback server for Wikimedia. An
// execution that the handler starts runs the real pipeline in this process, but only when the test asks for it.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { handle } from "../../functions/schedule/handle.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import { LoopbackMirror } from "../dumps/loopback-mirror.ts";
import { rankInProcess, scratch } from "../pipeline/in-process.ts";

export async function localSchedule(settings = {}) {
  const server = await new LoopbackMirror().start();
  onTestFinished(() => server.stop());
  const folder = scratch();
  const store = new FolderStore(folder);
  const executions = new Map();
  const notices = [];
  const staleCounts = [];
  let time = Date.parse("2026-01-05T00:00:00Z");
  let sequence = 0;

  const services = {
    store,
    bucket: "bucket",
    stack: "Stack",
    settings: { wikis: ["xwiki"], options: {}, keepResults: 12, holdBelow: 0.8, staleDays: 45, ...settings },
    mirror: { mirror: server.address, contact: "ops@example.org" },
    start: async (name, request) =>
      void (executions.has(name) || executions.set(name, { request, outcome: { status: "RUNNING" } })),
    outcomeOf: async (name) => executions.get(name)?.outcome,
    send: async (name, notice) => void notices.push({ name, ...notice }),
    measureStale: (count) => staleCounts.push(count),
    now: () => new Date(time),
    timeLeft: () => 900_000,
  };
  const call = (event) => handle(event, services);
  const text = (key) => (existsSync(join(folder, key)) ? readFileSync(join(folder, key), "utf8") : undefined);
  const json = (key) => JSON.parse(text(key) ?? "null");

  /** Runs the executions that have been started, and returns the events of their ends. */
  async function execute() {
    const events = [];
    for (const [name, execution] of [...executions].filter(([, { outcome }]) => outcome.status === "RUNNING")) {
      const request = { ...execution.request, mirror: server.address };
      execution.outcome = await rankInProcess([], {}, { folder, request }).then(
        () => ({ status: "SUCCEEDED" }),
        (error) => ({ status: "FAILED", error: error.name, cause: error.message }),
      );
      const detail = { name, input: JSON.stringify(execution.request), ...execution.outcome };
      events.push({ "detail-type": "Step Functions Execution Status Change", detail });
    }
    return events;
  }

  /** Runs executions and reports their ends to the handler, until it starts no more. */
  async function runUntilIdle() {
    for (let events = await execute(); events.length > 0; events = await execute())
      for (const event of events) await call(event);
  }

  const check = () => call({ "detail-type": "Scheduled Event", detail: {} });

  /** S3's event for a key that has just been put. */
  function eventOf(key) {
    time += 10;
    const object = {
      key: new URLSearchParams({ key }).toString().slice(4).replaceAll("%2F", "/"),
      sequencer: `${sequence++}`,
    };
    const Message = JSON.stringify({ Records: [{ eventTime: new Date(time).toISOString(), s3: { object } }] });
    return { Records: [{ Sns: { Message } }] };
  }

  const put = (key, content) => store.write(key, Buffer.from(content)).then(() => eventOf(key));

  return {
    eventOf,
    ...{
      server,
      folder,
      store,
      services,
      executions,
      notices,
      staleCounts,
      call,
      check,
      execute,
      runUntilIdle,
      put,
      text,
      json,
    },
    checkAndRun: () => check().then(runUntilIdle),
    pass: (days) => {
      time += days * 86_400_000;
    },
    latest: (name = "xwiki") => json(`ranks/${name}/latest.json`)?.date,
    states: (name = "xwiki") => json(`history/${name}.json`).runs.map(({ state }) => state),
    kinds: () => notices.map(({ kind }) => kind),
  };
}
