// Node loads this file with --require into every thread of the real command. It logs each file that the run finishes.
// If `strike` names a step, it also makes that step's task exit, throw, hang or fill its heap, and logs "struck".
const fs = require("node:fs");
const { parentPort } = require("node:worker_threads");

const { log, strike } = JSON.parse(process.env.INJECTED_FAULT);

const { renameSync } = fs;
fs.renameSync = (from, to) => {
  renameSync(from, to);
  fs.appendFileSync(log, `${to.replace(/.*\.dumprank\//, "")}\n`);
};

const nap = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);

const STRIKES = {
  exit: () => process.exit(3),
  throw() {
    throw new Error("thrown outside any task");
  },
  fillHeap() {
    for (const kept = []; ; ) kept.push(Array(1e5).fill(0.5));
  },
  block() {
    for (;;) nap();
  },
  waitForNothing() {
    const { all } = Promise;
    Promise.all = () => {
      Promise.all = all;
      return new Promise(() => {});
    };
  },
  /** Until the test makes the file `LOG.go`. */
  hold() {
    while (!fs.existsSync(`${log}.go`)) nap();
  },
};

function isDue({ step, state }) {
  const struck = fs.readFileSync(log, "utf8").match(/^struck$/gm)?.length ?? 0;
  return step === strike.step && (state.task ?? 0) === (strike.task ?? 0) && struck < (strike.times ?? 1);
}

if (parentPort && strike) {
  const on = parentPort.on.bind(parentPort);
  parentPort.on = (event, listener) =>
    on(event, (message) => {
      if (event === "message" && isDue(message)) {
        fs.appendFileSync(log, "struck\n");
        STRIKES[strike.how]();
      }
      listener(message);
    });
}
