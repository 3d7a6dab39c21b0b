import { workerData } from "node:worker_threads";
import { help, type Workshop } from "./parallel-solver.ts";

help(workerData as Workshop);
