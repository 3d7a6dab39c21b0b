// Draws the state machine for docs/architecture.md, in Mermaid, and lists its retries.
import { definition } from "../statemachine/definition.ts";
import type { Machine, MapState, Retrier, State, TaskState, Test } from "../statemachine/language.ts";

function idOf(name: string): string {
  return name.replace(/\W+/g, "_");
}

function firstOf(machine: Machine): State {
  return machine.States[machine.StartAt];
}

/** Returns the step that a Map's items run, or undefined if they run several. */
function stepOf(map: MapState): string | undefined {
  const first = firstOf(map.ItemProcessor);
  return first.Type === "Task" ? first.Resource : undefined;
}

function conditionOf(test: Test): string {
  const field = test.Variable.replace(/^\$\.(fanOuts\.)?/, "");
  if ("IsPresent" in test) return test.IsPresent ? field : `no ${field}`;
  if ("BooleanEquals" in test) return test.BooleanEquals ? field : `not ${field}`;
  return `${field} = ${"NumericEquals" in test ? test.NumericEquals : test.StringEquals}`;
}

function shapeOf(name: string, state: State): string[] {
  const id = idOf(name);
  if (state.Type === "Task") return [`${id}["${name}<br><i>${state.Resource}</i>"]`];
  if (state.Type === "Choice") return [`${id}{{"${name}"}}`];
  if (state.Type !== "Map") return [`${id}(["${name}"])`];
  const step = stepOf(state);
  if (step) return [`${id}[["${name}<br><i>${step} × ${state.ItemsPath.split(".").at(-2)}</i>"]]`];
  return [`subgraph ${id} ["${name}"]`, ...linesOf(state.ItemProcessor).map((line) => `  ${line}`), "end"];
}

/** Every top-level state has the same Catch, so `withCatch` is set only inside a Map. */
function arrowsOf(name: string, state: State, withCatch: boolean): string[] {
  const arrow = (shaft: string, next: string): string => `${idOf(name)} ${shaft} ${idOf(next)}`;
  if (state.Type === "Choice") {
    return [
      ...state.Choices.map((test) => arrow(`-- "${conditionOf(test)}" -->`, test.Next)),
      arrow("-->", state.Default),
    ];
  }
  if (!("Next" in state)) return [];
  const caught = withCatch && state.Type !== "Wait" ? (state.Catch ?? []) : [];
  return [arrow("-->", state.Next), ...caught.map(({ Next }) => arrow("-. error .->", Next))];
}

function linesOf(machine: Machine, withCatch = true): string[] {
  const states = Object.entries(machine.States);
  return [
    ...states.flatMap(([name, state]) => shapeOf(name, state)),
    ...states.flatMap(([name, state]) => arrowsOf(name, state, withCatch)),
  ];
}

function chart(lines: string[]): string {
  return ["```mermaid", "flowchart TD", ...lines.map((line) => `  ${line}`), "```"].join("\n");
}

function rowOf({
  ErrorEquals,
  MaxAttempts,
  IntervalSeconds,
  BackoffRate,
  MaxDelaySeconds,
  JitterStrategy,
}: Retrier): string {
  const wait = [
    `${IntervalSeconds} s, × ${BackoffRate} each time`,
    MaxDelaySeconds && `at most ${MaxDelaySeconds} s`,
    JitterStrategy && "with full jitter",
  ];
  const errors = ErrorEquals.map((name) => `\`${name}\``).join(", ");
  return `| ${errors} | ${MaxAttempts} | ${MaxAttempts > 0 ? wait.filter(Boolean).join(", ") : ""} |`;
}

const MACHINE = definition((step) => step);

export function machineDiagram(): string {
  return chart(linesOf(MACHINE, false));
}

export function mapItemDiagram(): string {
  return chart(linesOf((MACHINE.States["Parse splits"] as MapState).ItemProcessor));
}

export function retryTable(): string {
  const rows = (MACHINE.States.Diagnose as TaskState).Retry.map(rowOf);
  return ["| Error | Retries | Wait |", "| --- | --- | --- |", ...rows].join("\n");
}
