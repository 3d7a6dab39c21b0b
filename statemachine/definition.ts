// The pipeline, as a Step Functions state machine. The CDK deploys this definition, and an embedded run interprets it.
// Start reading at the list of states at the end of the file.

import { NO_INPUTS_MESSAGE } from "../functions/base/deployment.ts";
import type { FanOutName } from "../functions/pipeline/fan-out.ts";
import { fanOutNameOf, type MapStepName, type StepName } from "../functions/pipeline/step-table.ts";
import type { Catcher, ChoiceState, Machine, MapState, Retrier, TaskState, Test } from "./language.ts";

const BACK_OFF = { IntervalSeconds: 1, BackoffRate: 2, JitterStrategy: "FULL" } as const;

const RETRIES: Retrier[] = [
  // A retry would fail in the same way, so these go straight to "Diagnose".
  { ErrorEquals: ["BadInput", "RunFailed", "DamagedFile", "Runtime.OutOfMemory"], MaxAttempts: 0 },
  // Other runs in the account may hold every Lambda slot for a full 15 minutes.
  { ErrorEquals: ["Lambda.TooManyRequestsException"], MaxAttempts: 70, MaxDelaySeconds: 30, ...BACK_OFF },
  // One time-out may be a stalled connection. A second one means that the task is too large.
  { ErrorEquals: ["Sandbox.Timedout", "States.Timeout"], MaxAttempts: 1, ...BACK_OFF },
  { ErrorEquals: ["States.ALL"], MaxAttempts: 5, ...BACK_OFF },
];

/** Catches any error, and adds it to the state as `Caught` in functions/pipeline/state.ts describes. */
function catching(what: StepName | "tasks", next: string): Catcher[] {
  return [{ ErrorEquals: ["States.ALL"], ResultPath: `$.caught.${what}`, Next: next }];
}

function choice(otherwise: string, ...choices: [Test, string][]): ChoiceState {
  return { Type: "Choice", Choices: choices.map(([test, Next]) => ({ ...test, Next })), Default: otherwise };
}

function is(flag: string): Test {
  return { Variable: `$.${flag}`, BooleanEquals: true };
}

function hasNo(fanOut: FanOutName): Test {
  return { Variable: `$.fanOuts.${fanOut}.count`, NumericEquals: 0 };
}

/** Builds the definition. `resourceOf` gives the ARN of the Lambda that runs a step. */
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

  /** A step with a single task, whose errors are caught. */
  function single(step: StepName, next: string, onError = "Diagnose"): TaskState {
    return { ...call(step, next), Catch: catching(step, onError) };
  }

  /**
   * A Distributed Map. Each item runs as a child execution, so a whole Map adds only a few events to the parent's
   * history.
   */
  function distributed(fanOut: FanOutName, item: MapState["ItemSelector"], machine: Machine, next: string): MapState {
    return {
      Type: "Map",
      ItemsPath: `$.fanOuts.${fanOut}.items`,
      ItemSelector: { "work.$": "$.work", "shrinks.$": "$.shrinks", "pass.$": "$.pass", "round.$": "$.round", ...item },
      MaxConcurrencyPath: `$.fanOuts.${fanOut}.concurrency`,
      ItemProcessor: { ProcessorConfig: { Mode: "DISTRIBUTED", ExecutionType: "STANDARD" }, ...machine },
      ResultPath: null,
      Next: next,
    };
  }

  /**
   * The states that end a failed item. The Map would not report the cause, so the item first writes it to the store.
   */
  function noteAndFail(what: string): Machine["States"] {
    return {
      [`Note why ${what} failed`]: call("note", `Give up ${what}`),
      [`Give up ${what}`]: { Type: "Fail", Error: "TaskFailed" },
    };
  }

  /** A Map over the tasks of a step. An item calls the step again while its task has paused or it has further tasks. */
  function tasks(step: MapStepName, next: string): MapState {
    const fanOut = fanOutNameOf(step);
    const States: Machine["States"] = {
      [`Run ${step}`]: single(step, `More to ${step}?`, `Note why ${step} failed`),
      [`More to ${step}?`]: choice(`Done with ${step}`, [is("again"), `Run ${step}`]),
      [`Done with ${step}`]: { Type: "Succeed", OutputPath: "$.again" },
      ...noteAndFail(step),
    };
    const item = { "task.$": "$$.Map.Item.Value", "count.$": `$.fanOuts.${fanOut}.count` };
    return distributed(fanOut, item, { StartAt: `Run ${step}`, States }, next);
  }

  function withDiagnosis(map: MapState): MapState {
    return { ...map, Catch: catching("tasks", "Diagnose") };
  }

  const mapOver = (step: MapStepName, next: string): MapState => withDiagnosis(tasks(step, next));

  // The rounds of the sharded loop run in a child execution. "Check round" ends it before its history fills up, and the
  // parent then starts another.
  const rounds: Machine = {
    StartAt: "Map shards",
    States: {
      "Map shards": tasks("map", "Reduce shards"),
      "Reduce shards": tasks("reduce", "Check round"),
      "Check round": single("check", "Another round?", "Note why check failed"),
      "Another round?": choice("Done with rounds", [is("again"), "Map shards"]),
      "Done with rounds": { Type: "Succeed", OutputPath: "$.again" },
      ...noteAndFail("check"),
    },
  };

  return {
    Comment: "dumprank: from a dump to its PageRank",
    StartAt: "Any inputs?",
    States: {
      // A Catch can put an error only into an object, and an execution may be started with any JSON.
      "Any inputs?": choice("No inputs", [{ Variable: "$.inputs", IsPresent: true }, "Survey inputs"]),
      "No inputs": { Type: "Fail", Error: "BadInput", Cause: NO_INPUTS_MESSAGE },
      "Survey inputs": {
        ...single("survey", "Anything to unpack?"),
        Parameters: { step: "survey", "state.$": "$", "execution.$": "$$.Execution.Name" },
      },
      "Anything to unpack?": choice(
        "Unpack streams",
        [{ Variable: "$.request", IsPresent: true }, "Fetch dumps"],
        [is("stored"), "Choose shards"],
        [hasNo("streams"), "Plan splits"],
      ),
      "Fetch dumps": single("fetch", "All fetched?"),
      "All fetched?": choice("Survey inputs", [{ Variable: "$.seconds", IsPresent: true }, "Wait for a turn"]),
      "Wait for a turn": { Type: "Wait", SecondsPath: "$.seconds", Next: "Fetch dumps" },
      "Unpack streams": mapOver("unpack", "Plan splits"),
      "Plan splits": single("plan", "How to parse?"),
      "How to parse?": choice("Join tables", [is("expands"), "Collect templates"], [hasNo("batches"), "Parse splits"]),
      "Join tables": mapOver("join", "Only joining?"),
      "Only joining?": choice("Combine wikis", [is("joinOnly"), "Joined"]),
      Joined: { Type: "Succeed" },
      "Combine wikis": single("combine", "Label pages"),
      "Label pages": mapOver("label", "Choose shards"),
      "Collect templates": mapOver("collect", "Catalog pages"),
      "Catalog pages": single("catalog", "All catalogued?"),
      "All catalogued?": choice("Parse splits", [is("again"), "Catalog pages"]),
      "Parse splits": mapOver("parse", "Gather splits"),
      "Gather splits": single("gather", "All gathered?"),
      "All gathered?": choice("Resolve titles", [is("again"), "Gather splits"], [is("numbered"), "Label pages"]),
      "Resolve titles": mapOver("resolve", "Count titles"),
      "Count titles": single("tally", "Is every title a page?"),
      "Is every title a page?": choice("Count pages", [is("declaresPages"), "Scatter redirects"]),
      "Scatter redirects": mapOver("scatter", "Forward titles"),
      "Forward titles": mapOver("forward", "Count pages"),
      "Count pages": single("follow", "Number pages"),
      "Number pages": mapOver("number", "Choose shards"),
      "Choose shards": single("shard", "Route links"),
      "Route links": mapOver("route", "Build blocks"),
      "Build blocks": mapOver("build", "Dangling mode?"),
      "Dangling mode?": choice(
        "Weigh pages",
        [{ Variable: "$.dangling", StringEquals: "prune" }, "Prune pages"],
        [{ Variable: "$.dangling", StringEquals: "backlink" }, "Amend blocks"],
      ),
      "Prune pages": single("prune", "All pruned?"),
      "All pruned?": choice("Amend blocks", [is("again"), "Prune pages"]),
      "Amend blocks": mapOver("amend", "Weigh pages"),
      "Weigh pages": mapOver("weigh", "Count graph"),
      "Count graph": single("count", "Locate last round"),
      "Locate last round": single("locate", "Converged?"),
      "Converged?": choice("Solve in memory", [is("converged"), "Sort ranks"], [is("sharded"), "Run rounds"]),
      "Solve in memory": single("solve", "Locate last round"),
      "Run rounds": withDiagnosis(
        distributed("one", { fanOuts: { "shards.$": "$.fanOuts.shards" } }, rounds, "Locate last round"),
      ),
      "Sort ranks": mapOver("sort", "Merge ranks"),
      "Merge ranks": mapOver("merge", "Anything to export?"),
      "Anything to export?": choice("Write exports", [hasNo("exports"), "Publish"]),
      "Write exports": mapOver("export", "Publish"),
      Publish: single("publish", "All published?"),
      "All published?": choice("Published", [is("again"), "Publish"]),
      Published: { Type: "Succeed" },

      // Finished tasks have left their receipts, so going back to the start repeats only what was deleted or shrunk.
      Diagnose: call("diagnose", "Recovered?"),
      "Recovered?": choice(
        "Failed",
        [{ Variable: "$.failure", IsPresent: false }, "Anything to unpack?"],
        [{ Variable: "$.failure.name", StringEquals: "BadInput" }, "Bad input"],
      ),
      "Bad input": { Type: "Fail", Error: "BadInput", CausePath: "$.failure.message" },
      Failed: { Type: "Fail", Error: "RunFailed", CausePath: "$.failure.message" },
    },
  };
}
