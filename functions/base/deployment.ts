// What a stack, its functions and its client agree on.

/** The folders of a stack's bucket whose files expire. */
export const FOLDERS = { work: "work/", uploads: "uploads/" } as const;

/** Work files and uploads expire after this many days. */
export const KEPT_DAYS = 7;

/** The keys of a stack's outputs contain these names. */
export const OUTPUTS = { bucket: "ResultsBucket", stateMachine: "RankingMachine" } as const;

export const NO_INPUTS = 'the execution was given no list of inputs.\nStart it with {"inputs": ["s3://bucket/key"]}.';

export const METRICS_NAMESPACE = "DumpRank";

/** The environment of each function. */
export interface FunctionEnvironment {
  DUMPRANK_BUCKET: string;
  /** Of the large functions, in MiB. */
  DUMPRANK_MEMORY: string;
  DUMPRANK_CONCURRENCY: string;
  /** The name in logs and metrics. */
  DUMPRANK_STACK: string;
}

/** Of the functions that reach the dump server: what holds unless an execution's input says otherwise. */
export interface MirrorEnvironment {
  DUMPRANK_MIRROR?: string;
  DUMPRANK_CONTACT?: string;
}
