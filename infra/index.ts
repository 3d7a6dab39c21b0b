// The entry point for CDK users, imported as "dumprank/cdk".
export { DumpRank, type DumpRankProps } from "./dumprank.ts";
export { DumpRankStack } from "./stack.ts";
