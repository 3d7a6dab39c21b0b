// The names and settings that the CDK stack, its Lambda functions and the command line must agree on, and the
// version of the work files.

/** The folders of a stack's bucket whose files expire. */
export const FOLDERS = { work: "work/", uploads: "uploads/", wikiGraphs: "wikis/" } as const;

/** Work files and uploads expire after this many days. */
export const RETENTION_DAYS = 7;

/** A wiki's graph expires after this many days, so that it lasts from one month's run to the next. */
export const WIKI_GRAPH_RETENTION_DAYS = 45;

/** A client finds a stack's outputs by looking for these names within their keys. */
export const OUTPUTS = { bucket: "ResultsBucket", stateMachine: "RankingMachine" } as const;

/** The error message for an execution that was started without inputs. */
export const NO_INPUTS_MESSAGE =
  'the execution was given no list of inputs.\nStart it with {"inputs": ["s3://bucket/key"]}.';

/** The CloudWatch namespace of dumprank's metrics. */
export const METRICS_NAMESPACE = "DumpRank";

/** The environment variables that the stack sets on each function. */
export interface FunctionEnvironment {
  DUMPRANK_BUCKET: string;
  /** The memory of the large functions, in MiB. */
  DUMPRANK_MEMORY: string;
  DUMPRANK_CONCURRENCY: string;
  /** The stack's name in logs and metrics. */
  DUMPRANK_STACK: string;
}

/** The environment variables of the functions that make web requests. An execution's input overrides them. */
export interface MirrorEnvironment {
  DUMPRANK_MIRROR?: string;
  DUMPRANK_CONTACT?: string;
}

/** Raise this whenever a work file changes its form, so that no run resumes into files that it would misread. */
export const WORK_VERSION = 7;
