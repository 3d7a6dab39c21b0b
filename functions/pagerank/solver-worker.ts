import { workerData } from "node:worker_threads";
import { runSolverThread, type SharedState } from "./parallel-solver.ts";

runSolverThread(workerData as SharedState);
