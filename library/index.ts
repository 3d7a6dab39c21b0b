// The library's entry point, imported as "dumprank". Its exports must stay compatible, and test/library/surface.test.ts
// pins them. Its type declarations must not depend on Node's or AWS's types, so any other export of these modules that
// would pull those in is marked internal.
export { BadInput, RunFailed } from "../functions/base/errors.ts";
export type { Progress } from "../functions/base/progress.ts";
export type { Explanation } from "../functions/queries/explain.ts";
export type { FoundPage, UnknownTitle } from "../functions/queries/lookup.ts";
export type { Changes } from "../functions/results/changes.ts";
export type { RankedPage } from "../functions/results/columns.ts";
export type { Summary } from "../functions/results/summary.ts";
export { diff, explain, lookup, type QueryOptions, top } from "./queries.ts";
export { type Ranking, type RankOptions, rank } from "./rank.ts";
