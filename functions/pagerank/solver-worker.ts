// The entry point of a `ParallelSolver` worker thread. It is built as dist/solver.js.

import { parentPort } from "node:worker_threads";
import { runSolverThread } from "./parallel-solver.ts";

parentPort?.once("message", runSolverThread);
