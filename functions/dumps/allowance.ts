/** A limited amount of something, such as connections or bytes of disk, that callers get in the order of asking. */
export class Allowance {
  private taken = 0;
  private readonly waiting: { amount: number; resolve(): void }[] = [];

  constructor(private limit: number) {}

  /** Waits until `amount` is free. An amount above the limit is granted once nothing else is taken. */
  take(amount: number): Promise<void> {
    return new Promise((resolve) => {
      this.waiting.push({ amount, resolve });
      this.grant();
    });
  }

  giveBack(amount: number): void {
    this.taken -= amount;
    this.grant();
  }

  /** Ends every wait, now and later. */
  lift(): void {
    this.limit = Infinity;
    this.grant();
  }

  private grant(): void {
    while (this.waiting.length > 0 && (this.taken === 0 || this.taken + this.waiting[0].amount <= this.limit)) {
      const [{ amount, resolve }] = this.waiting.splice(0, 1);
      this.taken += amount;
      resolve();
    }
  }
}
