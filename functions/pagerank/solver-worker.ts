// The entry point of a `ParallelSolver` worker thread. It is built as dist/solver.js.

import { workerData } from "node:worker_threads";
import { runSolverThread, type SharedState } from "./parallel-solver.ts";

runSolverThread(workerData as SharedState);
