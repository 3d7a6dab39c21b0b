// Provides what all charts share: their colours, a container that follows the page's width, and logarithmic axes.
import * as Plot from "@observablehq/plot";
import { element } from "./dom.ts";
import { formatPowerOfTen } from "./numbers.ts";

export const PRIMARY_COLOUR = "var(--accent)";
export const SECONDARY_COLOUR = "var(--second)";

/** Creates a chart. It is redrawn, not scaled, whenever its width changes, so that its text keeps its size. */
export function chart(label: string, height: number, optionsAt: (width: number) => Plot.PlotOptions): HTMLElement {
  const frame = element("div", { class: "chart", role: "img", "aria-label": label, style: `height:${height}px` });
  const margins = { marginTop: 26, marginRight: 16, marginBottom: 40, marginLeft: 44 };
  let drawnWidth = 0;
  new ResizeObserver(() => {
    const width = frame.clientWidth;
    if (width === drawnWidth || width === 0) return;
    drawnWidth = width;
    frame.replaceChildren(Plot.plot({ width, height, ...margins, style: { fontSize: "12px" }, ...optionsAt(width) }));
  }).observe(frame);
  return frame;
}

/**
 * Returns a logarithmic axis with about `tickCount` ticks. Values are given as base-10 exponents, because the edge of a
 * tiny score's bin may underflow a double. A narrow range is widened, so that at least two powers of ten get a tick.
 */
export function logAxis(label: string, exponents: readonly number[], tickCount: number): Plot.ScaleOptions {
  let low = exponents.reduce((a, b) => Math.min(a, b));
  let high = exponents.reduce((a, b) => Math.max(a, b));
  if (high - low < 2) [low, high] = [Math.floor(low), Math.max(Math.ceil(high), Math.floor(low) + 1)];
  const stride = [1, 2, 5, 10, 20, 50].find((powers) => powers * tickCount >= high - low) ?? 100;
  const ticks: number[] = [];
  // Adding 0 turns -0 into 0.
  for (let tick = stride * Math.ceil(low / stride); tick <= high; tick += stride) ticks.push(tick + 0);
  return {
    type: "linear",
    label,
    labelArrow: "none",
    domain: [low, high],
    ticks,
    tickFormat: formatPowerOfTen,
    tickSize: 0,
    tickPadding: 7,
  };
}
