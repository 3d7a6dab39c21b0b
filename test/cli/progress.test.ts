import { expect, onTestFinished, test, vi } from "vitest";
import { details, ProgressDisplay } from "../../cli/progress.ts";

test("parsing shows its share, its rate and the time left", () => {
  const progress = { step: "parse", done: 10, total: 40, bytes: 8e9 };
  expect(details(progress, 50)).toEqual(["25% of 8.0 GB", "40.0 MB/s", "3 min left"]);
});

test("a terminal has one line that is drawn again, and a log has plain lines", () => {
  const drawn = (isTTY) => {
    let text = "";
    const display = new ProgressDisplay({ isTTY, columns: 80, write: (more) => (text += more) });
    display.show({ step: "plan", done: 0, total: 1 });
    display.show({ step: "solve", done: 0, total: 1, round: 4, errorBound: 0.02 });
    display.clear();
    return text;
  };
  vi.stubEnv("TERM", "xterm");
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(drawn(false)).toBe("Reading the input\nRanking: round 4, error at most 2.0e-2\n");
  expect(drawn(true)).toBe("\r\x1b[KReading the input\r\x1b[KRanking: round 4, error at most 2.0e-2\r\x1b[K");
});
