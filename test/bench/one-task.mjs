// Runs one task in a process of its own, as a cold Lambda would, and prints its answer with the peak memory.
import { once } from "node:events";
import { Worker } from "node:worker_threads";

const { setting, message } = JSON.parse(process.argv[2]);
const worker = new Worker(new URL("../../dist/worker.cjs", import.meta.url));
worker.postMessage(setting);
worker.postMessage(message);
let reply;
do [reply] = await once(worker, "message");
while (reply.progress);
console.log(JSON.stringify({ ...reply, bytes: 1024 * process.resourceUsage().maxRSS }));
await worker.terminate();
