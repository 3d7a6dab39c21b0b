// Shows the download of `wiki:` inputs: its size before it starts, and then one line of progress for all wikis.
import { formatBytes, formatCount } from "../functions/base/wording.ts";
import type { DownloadEvent, DownloadPlan } from "../library/download/event.ts";
import type { ProgressDisplay } from "./progress.ts";

function announce(display: ProgressDisplay, { dump, folder, wikis }: DownloadEvent, plan: DownloadPlan): void {
  if (plan.bytes === 0) return;
  const subject = wikis && wikis.total > 1 ? `${dump} (${formatCount(wikis.total, "wiki")})` : dump;
  display.print(`${subject}: ${formatBytes(plan.bytes)} to download into ${folder}`);
}

export function showDownload(display: ProgressDisplay, event: DownloadEvent): void {
  const { dump, folder, copied, total, wikis, plan } = event;
  if (plan) announce(display, event, plan);
  const bytes = total ? `${formatBytes(copied)} of ${formatBytes(total)}` : formatBytes(copied);
  const share = (count: number): string => `${count} of ${formatCount(wikis?.total ?? 0, "wiki")}`;
  if (!wikis) display.say(`Downloading ${dump}`, [bytes, `into ${folder}`]);
  else if (wikis.found < wikis.total) display.say(`Finding the dumps of ${dump}`, [share(wikis.found)]);
  else if (wikis.downloaded === wikis.total) display.say(`Parsing ${dump}`, [share(wikis.parsed)]);
  else if (copied === total) display.say(`Verifying ${dump}`, [share(wikis.downloaded), `${wikis.parsed} parsed`]);
  else display.say(`Downloading ${dump}`, [bytes, share(wikis.downloaded), `${wikis.parsed} parsed`]);
}
