// The pipeline. CDK deploys this definition, and the embedded run interprets it.
import { NO_INPUTS } from "../functions/base/deployment.ts";
import type { FanOutName } from "../functions/pipeline/state.ts";
import type { StepName } from "../functions/pipeline/step-table.ts";
import type { Catcher, ChoiceState, Machine, MapState, Retrier, TaskState, Test } from "./language.ts";

const BACK_OFF = { IntervalSeconds: 1, BackoffRate: 2, JitterStrategy: "FULL" } as const;

const RETRIES: Retrier[] = [
  // The same task would end the same way. "Diagnose" decides what to do about these.
  { ErrorEquals: ["BadInput", "RunFailed", "DamagedFile", "Runtime.OutOfMemory"], MaxAttempts: 0 },
  // With other runs in the account, a task may have to wait for the whole of another's 15 minutes.
  { ErrorEquals: ["Lambda.TooManyRequestsException"], MaxAttempts: 70, MaxDelaySeconds: 30, ...BACK_OFF },
  // Once may be a stalled connection; twice, the task is too large.
  { ErrorEquals: ["Sandbox.Timedout", "States.Timeout"], MaxAttempts: 1, ...BACK_OFF },
  { ErrorEquals: ["States.ALL"], MaxAttempts: 5, ...BACK_OFF },
];

function catching(what: StepName | "tasks", next: string): Catcher[] {
  return [{ ErrorEquals: ["States.ALL"], ResultPath: `$.caught.${what}`, Next: next }];
}

function choice(otherwise: string, ...choices: [Test, string][]): ChoiceState {
  return { Type: "Choice", Choices: choices.map(([test, Next]) => ({ ...test, Next })), Default: otherwise };
}

function is(flag: string): Test {
  return { Variable: `$.${flag}`, BooleanEquals: true };
}

function none(fan: FanOutName): Test {
  return { Variable: `$.fanOuts.${fan}.count`, NumericEquals: 0 };
}

/** `resourceOf` gives the ARN of the function that runs a step. */
export function definition(resourceOf: (step: StepName) => string): Machine {
  function call(step: StepName, next: string): TaskState {
    return {
      Type: "Task",
      Resource: resourceOf(step),
      Parameters: { step, "state.$": "$" },
      Retry: RETRIES,
      Next: next,
    };
  }

  function single(step: StepName, next: string, onError = "Diagnose"): TaskState {
    return { ...call(step, next), Catch: catching(step, onError) };
  }

  /** Each item is an execution with a history of its own, so the parent's grows by a few events for a whole Map. */
  function distributed(fan: FanOutName, item: MapState["ItemSelector"], machine: Machine, next: string): MapState {
    return {
      Type: "Map",
      ItemsPath: `$.fanOuts.${fan}.items`,
      ItemSelector: { "work.$": "$.work", "shrinks.$": "$.shrinks", "pass.$": "$.pass", "round.$": "$.round", ...item },
      MaxConcurrencyPath: `$.fanOuts.${fan}.concurrency`,
      ItemProcessor: { ProcessorConfig: { Mode: "DISTRIBUTED", ExecutionType: "STANDARD" }, ...machine },
      ResultPath: null,
      Next: next,
    };
  }

  /** A Distributed Map reports only that an item failed, so the item first leaves the cause in the store. */
  function failing(what: string): Machine["States"] {
    return {
      [`Note why ${what} failed`]: call("note", `Give up ${what}`),
      [`Give up ${what}`]: { Type: "Fail", Error: "TaskFailed" },
    };
  }

  function tasks(step: StepName, fan: FanOutName, next: string): MapState {
    const States: Machine["States"] = {
      [`Run ${step}`]: single(step, `More to ${step}?`, `Note why ${step} failed`),
      [`More to ${step}?`]: choice(`Done with ${step}`, [is("again"), `Run ${step}`]),
      [`Done with ${step}`]: { Type: "Succeed", OutputPath: "$.again" },
      ...failing(step),
    };
    const item = { "task.$": "$$.Map.Item.Value", "count.$": `$.fanOuts.${fan}.count` };
    return distributed(fan, item, { StartAt: `Run ${step}`, States }, next);
  }

  function diagnosed(map: MapState): MapState {
    return { ...map, Catch: catching("tasks", "Diagnose") };
  }

  const each = (step: StepName, fan: FanOutName, next: string): MapState => diagnosed(tasks(step, fan, next));

  // "Check round" ends this execution before its history fills up, and the parent starts another.
  const rounds: Machine = {
    StartAt: "Map shards",
    States: {
      "Map shards": tasks("map", "shards", "Reduce shards"),
      "Reduce shards": tasks("reduce", "shards", "Check round"),
      "Check round": single("check", "Another round?", "Note why check failed"),
      "Another round?": choice("Done with rounds", [is("again"), "Map shards"]),
      "Done with rounds": { Type: "Succeed", OutputPath: "$.again" },
      ...failing("check"),
    },
  };

  return {
    Comment: "dumprank: from a dump to its PageRank",
    StartAt: "Any inputs?",
    States: {
      // A Catch can put an error only into an object, and an execution may be started with any JSON.
      "Any inputs?": choice("No inputs", [{ Variable: "$.inputs", IsPresent: true }, "Survey inputs"]),
      "No inputs": { Type: "Fail", Error: "BadInput", Cause: NO_INPUTS },
      "Survey inputs": {
        ...single("survey", "Anything to unpack?"),
        Parameters: { step: "survey", "state.$": "$", "execution.$": "$$.Execution.Name" },
      },
      "Anything to unpack?": choice(
        "Unpack streams",
        [{ Variable: "$.request", IsPresent: true }, "Fetch dumps"],
        [is("stored"), "Choose shards"],
        [none("streams"), "Plan splits"],
      ),
      "Fetch dumps": single("fetch", "All fetched?"),
      "All fetched?": choice("Survey inputs", [{ Variable: "$.seconds", IsPresent: true }, "Wait for a turn"]),
      "Wait for a turn": { Type: "Wait", SecondsPath: "$.seconds", Next: "Fetch dumps" },
      "Unpack streams": each("unpack", "streams", "Plan splits"),
      "Plan splits": single("plan", "Parse splits"),
      "Parse splits": each("parse", "splits", "Gather splits"),
      "Gather splits": single("gather", "All gathered?"),
      "All gathered?": choice("Resolve titles", [is("again"), "Gather splits"]),
      "Resolve titles": each("resolve", "partitions", "Follow redirects"),
      "Follow redirects": single("follow", "Number pages"),
      "Number pages": each("number", "partitions", "Choose shards"),
      "Choose shards": single("shard", "Route links"),
      "Route links": each("route", "routes", "Build blocks"),
      "Build blocks": each("build", "builds", "Dangling mode?"),
      "Dangling mode?": choice(
        "Weigh pages",
        [{ Variable: "$.dangling", StringEquals: "prune" }, "Prune pages"],
        [{ Variable: "$.dangling", StringEquals: "backlink" }, "Amend blocks"],
      ),
      "Prune pages": single("prune", "All pruned?"),
      "All pruned?": choice("Amend blocks", [is("again"), "Prune pages"]),
      "Amend blocks": each("amend", "builds", "Weigh pages"),
      "Weigh pages": each("weigh", "shards", "Count graph"),
      "Count graph": single("count", "Locate last round"),
      "Locate last round": single("locate", "Converged?"),
      "Converged?": choice("Solve in memory", [is("converged"), "Sort ranks"], [is("sharded"), "Run rounds"]),
      "Solve in memory": single("solve", "Locate last round"),
      "Run rounds": diagnosed(
        distributed("one", { fanOuts: { "shards.$": "$.fanOuts.shards" } }, rounds, "Locate last round"),
      ),
      "Sort ranks": each("sort", "partitions", "Merge ranks"),
      "Merge ranks": single("merge", "Anything to export?"),
      "Anything to export?": choice("Write exports", [none("exports"), "Publish"]),
      "Write exports": each("export", "exports", "Publish"),
      Publish: single("publish", "All published?"),
      "All published?": choice("Published", [is("again"), "Publish"]),
      Published: { Type: "Succeed" },

      // Finished tasks have left their files, so going back to the start repeats only what was lost or cut smaller.
      Diagnose: call("diagnose", "Mended?"),
      "Mended?": choice(
        "Failed",
        [{ Variable: "$.failure", IsPresent: false }, "Anything to unpack?"],
        [{ Variable: "$.failure.name", StringEquals: "BadInput" }, "Bad input"],
      ),
      "Bad input": { Type: "Fail", Error: "BadInput", CausePath: "$.failure.message" },
      Failed: { Type: "Fail", Error: "RunFailed", CausePath: "$.failure.message" },
    },
  };
}
